package driver

const (
	// When a derived form has been solved and postsolve fails the test, the form's tolerance is multiplied by
	// tightening over the factor by which it failed, but by no less than leastTightening.
	tightening, leastTightening = 0.7, 0.01
	// finestTol, times the tolerance, is that at which such a form is given up.
	finestTol = 1e-6
	// rayRefinement is the pairs of products that a ray may take after postsolve.
	rayRefinement = 200
	// iisBudget bounds the work of making a conflict irreducible.
	iisBudget = 2_000_000_000
	// cancelled is a sum that is 0 but for rounding, relative to the sizes of its terms.
	cancelled = 1e-12
)
