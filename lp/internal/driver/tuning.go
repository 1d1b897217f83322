package driver

const (
	// The work of presolve and of loading a form, for each entry of a step.
	presolveWork, loadWork = 25, 15
	// rayRefinement is the pairs of products that a ray may take after postsolve.
	rayRefinement = 200
	// Making a conflict irreducible may take iisPasses over the model for each row and column, and at most iisBudget. On nearly
	// parallel columns the simplex method can go round in circles.
	iisPasses, iisBudget = 500, 2_000_000_000
	// Finding a conflict of fewer rows may take 1/iisSpare of the solve's work, and at least leastIISSpare.
	iisSpare, leastIISSpare = 4, 200_000
)
