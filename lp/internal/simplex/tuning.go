package simplex

// Sizes are in the scaled units, where the entries, a typical limit and a typical cost are near 1.
const (
	// A violation must be under the tolerance both in the scaled units and in those given, and under coarsest.
	// Finest is the least that the arithmetic can tell.
	coarsest, finest = 1e-9, 1e-13
	// dust is an entry of a solved row or column that is only rounding.
	dust = 1e-14
	// rounding is the error of a refined value or reduced cost, relative to the sizes of its terms.
	rounding = 1e-15
	// solveRounding is the error of a value that has not been refined, relative to the largest of them all.
	solveRounding = 1e-14
	// doubtful is a ray's objective, relative to its terms, that is taken for rounding.
	doubtful = 1e-12
	// A vertex is certified if no violation could change the objective by this fraction of it, plus leastChange.
	negligible, leastChange = 1e-9, 1e-12

	// singular is the pivot under which a basic column is taken to depend on the others. A crossover asks for
	// crossoverPivot: its first basis should be well conditioned, and pushes bring in whatever that leaves out.
	singular, crossoverPivot = 1e-11, 1e-3
	// A rate under smallPivot is passed over while any other blocks. One under tinyPivot is rounding.
	smallPivot, tinyPivot = 1e-9, 1e-13
	// pushPivot is the least rate that blocks a push. A smaller one leaves an error to be mended.
	pushPivot = 1e-5
	// drift is how far the pivot from FTRAN and that from BTRAN may differ, relatively, before the basis is factorised again.
	drift = 1e-7
	// The ratio test flips at most mostGroups groups of bounds, and none for a pivot that is worsePivot times the last.
	mostGroups, worsePivot = 100, 0.01
	// leastBinned is the fewest blockers that are worth sorting into bins first.
	leastBinned = 64

	// leastWeight bounds the steepest-edge weights from below, and largestWeight the Devex weights from above.
	leastWeight, largestWeight = 1e-4, 1e8

	// Ties are broken after longestDegenerateRun pivots with no progress. The perturbation is in tolerances.
	longestDegenerateRun, perturbation = 40, 200

	// Tolerances are loosened after strictRounds.
	strictRounds, mostRounds = 3, 12
	// mostPivotsEach, times the number of variables, ends a solve that is cycling.
	mostPivotsEach = 1000
	// mostRefinements bounds those of a vertex or a ray.
	mostRefinements = 3
)

const (
	// spread is the relative perturbation of the costs in the first round.
	spread = 1e-5
	// freeBox stands for a free variable's bounds in the dual phase 1. It is large, so that such variables soon become basic.
	freeBox = 1000
	// A cold start stays at the origin if that has at most one wrong value or nonzero reduced cost for each nearlyOptimal rows.
	nearlyOptimal = 20
	// wide is the columns for each row from which there is no dual phase 1.
	wide = 20
	// The crash takes columns of up to longestCrashed entries, on a pivot of at least crashPivot times their largest.
	longestCrashed, crashPivot = 20, 0.1
	// The kernels visit entriesPerKernelVisit entries for a unit of work, once packingWork for each has been spent to pack them.
	entriesPerKernelVisit, packingWork = 3, 25
)
