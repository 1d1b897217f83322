package firstorder

const (
	// A run of fewer than leastSettled steps is not taken to have stopped improving, and so is forgiven no rounding.
	leastSettled = 2000

	// Searches for a ray come each time that the iterations have grown by half, within these spacings.
	closestSearches, furthestSearches = 50, 1000
	// A side is searched only if more than this fraction of its residual is left since the last search.
	lingering = 0.7
	// Polishing starts at firstPolish, and comes each time that the iterations have doubled. It may take
	// one pair of products for each polishEvery iterations so far.
	firstPolish, polishEvery = 2000, 6
	// Refinement may take firstRefinement pairs in all, and one more for each refineEvery iterations.
	firstRefinement, refineEvery = 200, 4
)
