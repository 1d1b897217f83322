package interior

// Sizes are in scaled units, where a typical limit and a typical cost are near 1.
const (
	// Most limits can be the dust of an earlier solve, as a portfolio's holdings are. The method recovers far better from a start that
	// is too large than from one that is too small, so a typical limit is at least leastTypical times the largest that must be reached.
	leastTypical = 0x1p-14
	// farLimit is the size from which a bound may only stand for infinity, and is left out of the first point.
	farLimit = 1e4
	// leastStart is the least that the first slacks and multipliers are shifted by.
	leastStart = 1
	// headroom is the most that an error's floor may be, relative to its unit, as in the judge.
	headroom = 10
	// An exponential can be tiny although no number in the model is. With one, the floor of the gap is lower by the factor tinyExponential.
	tinyExponential = 1e-6

	// A step goes between leastFraction and mostFraction of the way to the boundary, and further as the error falls.
	leastFraction, mostFraction = 0.995, 0.9999
	// Curved cones want more room, and the more so the shorter the step. A point that is left near their boundary cuts the next steps short too.
	leastConicFraction, mostConicFraction = 0.7, 0.99
	// wholeStep is a length that leaves room for a whole step. With the embedding that may make the iterate furthestGrowth times as large.
	wholeStep, furthestGrowth = 2, 1000
	// A ray is sought once the embedding's τ is below fallenTau. Its fall below leastTau is no more progress.
	fallenTau, leastTau = 1e-6, 1e-20
	// centred is the distance from the central path, squared, within which an exponential cone is scaled as if it were on it.
	centred = 1e-7
	// leastCentring is the least that the corrector's target may be, relative to μ.
	leastCentring = 1e-6
	// A centring step is tried for each centringDearness solves that a factorisation costs, unless the step is longStep already.
	centringDearness, mostCentrings, longStep = 3, 3, 0.9
	// It looks centringReach further, draws the products within a factor of neighbourhood of μ, and is kept if it gains centringGain.
	centringReach, neighbourhood, centringGain = 0.25, 10, 0.02

	// The proximal weights start at firstWeight, stay within leastWeight and mostWeight, and
	// may fall by fastestFall or rise by fastestRise in a step.
	firstWeight, leastWeight, mostWeight = 1e-10, 1e-17, 1e-8
	fastestFall, fastestRise             = 100, 10
	// A proximal term should be at most holding times its side's residual, or times lagging times the whole error.
	holding, lagging = 0.01, 0.001
	// A step's equations are refined until they miss by accurate times the error. If they still miss by inexact times
	// that, both weights are multiplied by stiffening for another try.
	accurate, inexact, stiffening, mostTries = 0.1, 3, 10, 6

	// A step is idle unless it multiplies some error's record by less than gaining. The method is stuck after patience of them.
	gaining, patience = 0.8, 15
	// A step crawls if the products are less than crawling times the gap. If it is idle too, it counts as crawlingIdleness more.
	crawling, crawlingIdleness = 1e-3, 2
	// usualSteps is what the ordering expects.
	usualSteps, mostSteps = 20, 300
	// A warm start moves inside by warmMargin times its residual, and at least by leastWarmMargin.
	warmMargin, leastWarmMargin = 0.5, 1e-3
	// largestWarm is the largest multiplier that a warm start may have.
	largestWarm = 1e4
	// mostWarmSteps ends a run from a warm start, which has then gained nothing.
	mostWarmSteps = 25
	// rayEffort is the pairs of products that a ray may take to polish, and then to refine.
	rayEffort = 30
	// A cone program's ray is refined only once it misses by less than firstNearness, which each idle step multiplies by 4. The next steps are cheaper.
	firstNearness = 1e-9
	// All such refinement may take as much work as the steps, and leastRayWork more.
	leastRayWork = 10_000_000
	// Without cones, the search for rays takes one part in rayShare until the method is nearly stuck.
	rayShare = 50
)
