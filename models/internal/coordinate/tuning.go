package coordinate

const (
	// A table whose pass takes less than smallWork is solved to roundingGap, whatever the tolerance.
	smallWork, roundingGap = 5000, 1e-15
	// A round may take as much work as all before it, and at least roundPasses passes and leastRound.
	roundPasses, leastRound = 20, 1_000_000
	// A round aims at margin times the gap that is asked for. It may stop at reduction times the gap that it started from.
	margin, reduction = 0.5, 0.05
	// Newton's method has had its chance after so many times its price.
	chances = 10
)

// Of LASSO:
const (
	// firstSet is the least size of a working set. A later one has growth times as many features as are not 0.
	firstSet, growth = 100, 2
	// Of a sparse table, a round may bring in one feature in sparseSet.
	sparseSet = 8
	// A Gram matrix is formed if it costs less than gramEpochs over the set's columns, or than the last round on them.
	gramEpochs = 30
	// It may have leastGram entries, or as many as the table.
	leastGram = 1 << 20
	// history is the number of epochs from which a point is extrapolated.
	history = 5
	// gramRounding is the error of a misfit that is found from a Gram matrix, relative to the sizes of its terms.
	gramRounding = 1e-14
	// A residual is projected up to mostProjections times, until its cosine with each unpenalised feature is at most orthogonal.
	mostProjections, orthogonal = 4, 1e-13
)

// Of the SVM:
const (
	// interceptWeight is the square of the intercept's constant feature, over the mean square of a sample.
	interceptWeight = 0.01
	// An epoch takes runs of up to longestRun samples in random order, if it has leastRuns of them.
	longestRun, leastRuns = 32, 500
	// Newton's method is expected to take newtonSteps, and is given up after mostNewtonSteps in a round.
	newtonSteps, mostNewtonSteps = 20, 200
	// If the hinge is squared it takes smoothSteps. Its Gram matrices count as only smoothGrams, because descent is slow
	// just where they are most of its work: with many samples to a feature.
	smoothSteps, smoothGrams = 5, 0.25
	// Its proximal step starts at firstStep times that of coordinate descent, and grows by stepGrowth.
	firstStep, stepGrowth = 10, 5
	// It is at most longestStep times a multiplier's bound.
	longestStep = 1e6
)

// leastPivot is the least pivot of a Cholesky factor, relative to its entry of the diagonal.
const leastPivot = 1e-13
