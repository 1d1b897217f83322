package newton

// These say when a point solves the QP on its active set. A looser test can pass far from the optimum: where
// the multipliers are huge, violations of 1e-7 are worth a third of the objective.
const (
	// exactError is only rounding.
	exactError = 1e-12
	// polished is allowed where the equations of the set have been solved to rounding, in norm.
	polished = 1e-10
	// What its rows then miss by may be worth mostRowsWorth of the objective.
	mostRowsWorth = 1e-7
	// Reduced costs may be off by nearTie, if a step that is all but unregularised has gained under negligibleGain of the objective.
	nearTie, negligibleGain = 1e-8, 1e-9
	// One variable may promise roundingGain of the objective, to which leastObjective of its unit is added.
	roundingGain, leastObjective = 1e-13, 1e-4
)

// These are for polishing, in scaled units.
const (
	// The proximal weight starts at firstProximal, and is multiplied by proximalFall if it holds the steps back.
	firstProximal, proximalFall = 1e-9, 1e-3
	// Steps aim at a residual of rounded times the point, and must reach nearlyRounded. Each is refined to at
	// most finestStep of its residual, and one that leaves over slowStep of it is the last.
	rounded, nearlyRounded, finestStep, slowStep = 2e-16, 1e-13, 1e-10, 0.3
	// A point counts as at most mostGrowth times the size of the start. Singular equations would hold to the rounding of one that is far enough out.
	mostGrowth = 1e8
	// A first step on bordered factors must leave at most borderedStep of its residual, or they are made anew.
	borderedStep = 1e-4
	// In a run of QPs, a border may cost warmOutlay factorisations, as later solves meet the same changes.
	warmOutlay = 3
	// The products follow the moves of up to one value in fewMoves, a column at a time.
	fewMoves = 8
	// negligible is a violation that does not change the guess.
	negligible = 1e-13
	// Polishing gives up after mostGuesses, or if more than one in hopeless of a guess is wrong.
	mostGuesses, hopeless = 8, 5
	// mostConfirmations bounds the steps that follow once the norm is right.
	mostConfirmations = 3
	// usualFactorisations is what the ordering expects.
	usualFactorisations = 5
)

// These are for a [Guesser].
const (
	// It gives up after mostIdleGuesses in a row that are no better than the best, or mostIdleCold from a cold start.
	mostIdleGuesses, mostIdleCold = 5, 3
	// From a cold start, two guesses must leave at most steadyGain of the changes.
	steadyGain = 0.8
	// Once a guess with at most fewChanges is no better, each is solved to rounding.
	fewChanges = 10
	// roughViolation is what the error of a single step may account for.
	roughViolation = 1e-8
	// nearlyActive is a scaled distance from a limit, or a multiplier, that stands for 0 in a start.
	nearlyActive = 1e-7
	// mostDrift is how far a run's scale may move before its units are fitted again.
	mostDrift = 1e4
	// usualGuesses is what the ordering expects. An interior point may follow.
	usualGuesses = 12
)

// These are for the proximal-point steps.
const (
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
