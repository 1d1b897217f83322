package halpern

// An epoch ends when its error has fallen far enough, or has fallen some way and
// turned, or when it has grown long. Restarting sooner adapts the steps faster, and
// throws away more of the anchor's pull, so it pays most where each coordinate's
// step adapts.
const (
	sufficientFall = 0.2
	necessaryFall  = 0.5
	// The longest epochs, as fractions of all iterations.
	adaptiveFraction, plainFraction = 0.1, 0.36
)

// The primal weight ω sets σ/τ. It is best near ‖y − y*‖/‖x − x*‖, so it follows the ratio
// of the two sides' movements over an epoch. But movement is itself proportional to the
// step, and left alone ω would chase its own effect: it would grow tenfold an epoch and
// throw the iterates far out. Each rule below checks that. Changes are in logarithms.
const (
	// longestStride and shortestStride bound the limit on a change. The limit halves when
	// a change that reaches it turns back, and grows by half when one goes on.
	longestStride, shortestStride = 2, 0.1
	// lean is how far a change also goes towards evening out the sides' parts of the gap.
	lean = 0.3
	// lopsided is the ratio of those parts beyond which ω turns towards the side
	// that is behind, whatever the movements say.
	lopsided = 100
	// relapse is the factor over the least error so far at which a side's error is taken
	// to be blowing up. Its steps may then grow only by the shortest stride.
	relapse = 5
	// ω stays within this factor of its first value.
	widestSwing = 1e30
)

// For any positive weights u on x and v on y, the steps
//
//	τ[j] = u[j] / (|A|ᵀv)[j],  σ[i] = v[i] / (|A|u)[i]
//
// are valid, by Schur's test. The distance to a solution, in the metric of those
// steps, is least when each weight is how far its coordinate has to go. So at a
// restart the weights move towards how far each went in the last epoch. Those that
// rest on a bound fade, and leave longer steps to their neighbours.
const (
	// forgetting is the fraction of a weight that a restart replaces.
	forgetting = 0.35
	// resting is the weight of a coordinate that does not move, beside 1 for the
	// average. A smaller one is slower to wake.
	resting = 0.05
	// favour is the weight that the worst offender gains, in the same terms.
	favour = 3
	// Schur's test bounds the scaled ‖A‖ by 1, and most LPs come near that. Below
	// tight, as with random signs, the true norm is worth its estimate.
	tight = 0.8
	// estimateEvery is the fewest iterations between two such estimates.
	estimateEvery = 100
)

// Which coordinates are held.
const (
	// fade is the fraction of a gradient's drift that is remembered at the next check.
	fade = 0.25
	// firm is the leeway, in drifts, above which a coordinate is held. Less makes cheaper steps, and more of them.
	firm = 2
)

// Most coordinates of an LP come to rest on a bound long before the end, and a step
// leaves them there. So between checks, steps move only a working set: the problem
// that is left when those at rest are held. They move its displacements from the anchor, for
// which float32 suffices. A check is a step of the whole problem, in float64. It alone decides
// a status, and it wakes any coordinate that was held too long.
const (
	// Costs, in float64 steps of the whole problem: of choosing any set, and of packing, loading and
	// stepping one that has all the coordinates.
	choosingSteps, packSteps, loadSteps, singleStep = 1.5, 20, 2.5, 0.55
	// Those of a step that is measured, of the rest of a check, and of a restart.
	measuredSteps, checkSteps, restartSteps = 2, 1, 1.5
	// patchingSteps is the cost of finding what a set lacks.
	patchingSteps = 0.5
	// lifetime is the number of checks for which a set is expected to go on wasting what it does now.
	lifetime = 2
	// linkWork is the work of an old row's entry in a new column, which no vector kernel handles, in matrix entries.
	linkWork = 6
	// A set is packed afresh, with no try at a patch, if it lacks more than one coordinate for each widestPatch that it has.
	widestPatch = 8
	// coordinateWork is the work of a prox and a blend, in matrix entries.
	coordinateWork = 4
	// leastWork is the smallest step that has a working set. Below it the gain is about a tenth.
	leastWork = 10_000
	// longestSingleEpoch is the steps after which the rounding of a displacement nears a step's size.
	longestSingleEpoch = 20_000
	// firstPreciseRun is the iteration from which a run that is not improving is worth steps in float64.
	firstPreciseRun = 4000
)
