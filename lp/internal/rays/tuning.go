package rays

const (
	// dust is an entry, beside the largest once equilibrated, that is dropped at once.
	dust = 1e-12
	// A direction that misses by more than promising, in the same terms, is not worth cleaning.
	promising = 1e-4
	// near is a miss, relative to the sizes of its own terms, that refinement may mend. A larger one is taken
	// to come from entries that are only noise.
	near = 1e-8
	// mostCleanings bounds how far the dropping of such entries may spread.
	mostCleanings = 30

	// polished is the sum of the squares of the misses, beside that of the ray, at which polishing ends.
	polished = 1e-30
	// refined is the same for refinement, where each miss is relative to its own terms.
	refined = 1e-33
	// projected is the squared fall in the gradient at which conjugate gradients end.
	projected = 1e-8
	// testWork is that of judging a candidate, for each entry of a step.
	testWork = 4
	// searchTries bounds the Newton steps of a line search.
	searchTries = 8
)

// These are for the rays of cone programs.
const (
	// Refinement has so many rounds, each of up to conicPolish pairs of products. Judging one costs conicJudging pairs.
	conicRounds, conicPolish, conicJudging = 6, 100, 10
	// An entry that a round multiplies by less than collapsed is dropped.
	collapsed = 1e-3
	// A round that drops none is the last, unless it divides the squares of the misses by conicGain, or leaves them below nearlyRefined.
	conicGain, nearlyRefined = 100, 1e-26
)
