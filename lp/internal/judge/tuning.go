package judge

// These define what a status means, and docs/methods/optimal.md and no-optimum.md state them. None is tuned for speed.
const (
	// epsilon is the spacing of floating-point numbers, relative to their size.
	epsilon = 0x1p-52
	// Rounding is the error that is forgiven in a sum, relative to the sizes of its terms.
	Rounding = 1e-14
	// headroom is the most that a floor may be, relative to the size of its component.
	headroom = 10
	// cancellation is the most by which the terms of the gap may cancel. Far from any
	// optimum, the two objectives can still cross by chance.
	cancellation = 30
	// mostPulled is the most by which the rows' terms in a QP's gradient may exceed the objective's.
	mostPulled = 1e10
	// mostDualSize is the most that the size of a QP's duals counts as, relative to its gradient.
	mostDualSize = 100
	// doubtfulSize shrinks the size that the components give the objective, where cones or nearly parallel columns
	// can make that far too large.
	doubtfulSize = 1e-4
	// Objectives that are within agreement of each other, relatively, cap the gap's floor at agreedHeadroom times their size.
	agreement, agreedHeadroom = 0.2, 100
	// longestChain is the most cones through which a size is inferred.
	longestChain = 8

	// rayTol bounds a ray's violation, relative to its objective, in the check that users can call.
	rayTol = 1e-8
	// rayNoise is the least objective of a ray, relative to the sizes of its terms, that is more than rounding.
	rayNoise = 1e-12
	// doubtfulRay takes its place for a Farkas ray where columns nearly cancel. There may be more of those than have been found.
	doubtfulRay = 1e-7
	// rayMargin is the factor by which a ray's objective must exceed what rounding could account for.
	rayMargin = 100
)
