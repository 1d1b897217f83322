package terms

// Blocks, threads and memory.
const (
	// fewParts is the most parts of a group for which a block has its full number of groups.
	fewParts = 4
	// coordinateWork is the work of a step on a coordinate, in matrix entries.
	coordinateWork = 2
	// These estimate the memory of a solve, besides that of the problem as given.
	bytesPerCoordinate, bytesPerEntry = 50, 20
)

// Epochs and steps. Shorter epochs adapt the weights sooner, and throw away more of the anchor's pull.
const (
	// An epoch is epochShare of the steps so far, and at least shortestEpoch.
	epochShare, shortestEpoch = 0.12, 8
	// An image's first relaxedSteps go relaxation times as far as plain PDHG's. Early on that gains a third, since the anchor's pull
	// only slows an error that does not oscillate.
	relaxedSteps, relaxation = 800, 1.9
	// The terms' joint norm is jointSafety times what jointSteps of Lanczos iteration find. Each costs about a step.
	jointSteps, jointSafety = 8, 1.06
	// A relief lets x move further, so a weight then follows 1 + jointBias·relief times the ratio of the movements.
	jointBias = 0.9
	// margin keeps the steps short of the longest valid ones.
	margin = 0.998
	// mostShortenings is the number of times that the steps are halved after an overflow. A norm is estimated from below.
	mostShortenings = 3
	// slightLoad is that of an entry of x which is in no term, beside the mean.
	slightLoad = 1e-24
)

// The weights. Changes are in logarithms.
const (
	// following is the part of the way to the ratio of the movements that a weight goes at a restart.
	following = 0.5
	// longestStride and shortestStride bound the limit on a change.
	longestStride, shortestStride = 2, 0.1
	// A weight is chasing its own effect if the ratio has moved by over this part of its last change.
	chasing = 0.7
	// A movement of under doubleRounding of a length says nothing.
	doubleRounding = 1e-14
	// A weight stops falling once a step of x is longestStep times as long as x.
	longestStep = 1e8
	// A weight stays within this factor of its first value.
	widestSwing = 1e50
	// leastShare is the part of some column's load up to which a weight is raised.
	leastShare = 0.05
	// Where x's part of an image's error is over lagging times that of the duals, the weights fall by the root of that
	// ratio, and at most by that of mostLag.
	lagging, mostLag = 3, 1e4
)

// Steps in float32.
const (
	// The units of x and of the duals must be within a factor of singleRange of 1.
	singleRange = 1e10
	// They end once an epoch moves the point by under singleRounding of its length, or if the error is not falling
	// after singlePatience steps.
	singleRounding, singlePatience = 5e-6, 1000
)

// When to check. A check costs some fifteen steps.
const (
	firstCheck = 48
	// The next is when the error could reach the tolerance, if it fell as the steps to the power of −fastestFall. It is at most
	// longestWait times as far into the run, and the first restart after furthestChecks steps.
	fastestFall, longestWait, furthestChecks = 5, 3, 400
)

// What the judge takes for the distance from x to a solution, where it has no proof.
const (
	// That is farthest times the length of x, as nearly parallel columns can hide a long way.
	farthest = 10
	// A proved bound gives way to one from that distance if it is looseProof times as large.
	looseProof = 100
	// An array of at least leastImage entries, with a term on its gradient, is an image. The distance is then the greatest of
	// imageDistance times its length, farEntries times a typical entry, and travelsLeft times how far it has lately moved. Its
	// dual residual may be imageResidual times the tolerance.
	leastImage, imageDistance, farEntries, travelsLeft, imageResidual = 4096, 0.01, 6, 3, 10
	// Any other point must go on meeting the tolerance, with its error still halving, until the run is confirmation times as long
	// and has done confirmationWork. A step costs stepOverhead besides its entries.
	confirmation, confirmationWork, stepOverhead = 2, 3e7, 3000
)

// What the judge forgives.
const (
	// An objective's noise is rounding times the coupling, plus vanished times the greatest so far. It is at most relapse
	// times what it was where the bound was least.
	rounding, vanished, relapse = 1e-14, 1e-24, 1000
	// It is forgiven if it is below mostForgiven times the objective, or if that is within zeroish times itself while the noise is below
	// mostZero times the size of the data.
	mostForgiven, zeroish, mostZero = 1e-5, 10, 1e-10
	// A fit is perfect if its residuals are within dataRounding of its data.
	dataRounding = 1e-13
	// lastPlace is the rounding of one number, relatively.
	lastPlace = 0x1p-52
	// finestTol stands in for any tolerance below it, when the noise is set against the objective.
	finestTol = 1e-12
	// Residuals below finestResidual count as rounding.
	finestResidual = 1e-11
	// A side that has shrunk to below shortest times its greatest length counts as having that length.
	shortest = 1e-6
)

// The signs of a problem with no minimum.
const (
	// A side has grown if its length is growth times what it was at lookBack of the run.
	lookBack, growth = 0.75, 1.1
	// A run that is near its end but keeps showing such a sign is given up once it is restlessness times as long, plus leastRestless steps.
	restlessness, leastRestless = 8, 2000
	// A dual is faint below faintness times the residual, or leastFaint times the length of all the duals.
	faintness, leastFaint = 100, 1e-12
	// A force is balanced once pinned times itself is left. The search may take as many steps as the run, and at least leastSearch.
	pinned, leastSearch = 1e-4, 100
)

// patience is the work before which a run is not given up for being idle. It takes a second or two.
const patience = 3e9

// The sweeps for IDS end at a relative width of idsWidth.
const idsWidth, mostSweeps = 1e-6, 100
