package newton

const (
	// exact is the error at which a point solves the QP on its active set. A looser one can be far from the optimum:
	// where the multipliers are huge, violations of 1e-7 are worth a third of the objective.
	exact = 1e-12

	// σ starts at softest over the point's error, within softest and hardestFirst, so that a wrong active set does little
	// harm. Each step multiplies σ by growth and divides ρ by it, until rounding takes over.
	softest, hardestFirst, lastSigma = 1e-2, 1e3, 1e15
	firstRho, lastRho                = 1e-3, 1e-10
	growth                           = 10

	// A step is idle unless it multiplies the error by less than gaining. At the last σ, patience idle steps end the method.
	gaining, patience = 0.8, 4
	mostSteps         = 100
	// refinement is the pairs of products that a ray may take.
	refinement = 50
)
