package lu

const (
	// threshold is the least pivot, beside the largest entry of its column. A smaller one
	// would allow less fill and more growth.
	threshold = 0.1
	// searched is the number of rows and columns after which the best pivot so far is taken.
	searched = 4
	// cancelled is a difference that is only rounding, relative to its terms.
	cancelled = 1e-14

	// There is room for leastRoom updates and one for each rowsPerUpdate rows, up to mostUpdates. Their cost
	// makes the factors stale only after fewestUpdates.
	leastRoom, rowsPerUpdate, mostUpdates, fewestUpdates = 100, 8, 4000, 10
	// updateError is the relative error in a new diagonal entry that makes the factors stale.
	updateError = 1e-8
)

// sparsestDense is the fraction of entries from which it is quicker to visit all of a vector than to keep marks.
const sparsestDense = 0.1

// sweepWork is what each entry of a sparse vector costs a sweep through the readers of the updates.
const sweepWork = 3
