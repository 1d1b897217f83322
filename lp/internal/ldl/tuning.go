package ldl

const (
	// A panel has at least leastWidth columns and leastHeight rows. Anything smaller is quicker as single columns.
	leastWidth, leastHeight = 3, 16
	// A supernode of up to narrow columns may be narrowZeros zeros, and a wider one wideZeros.
	narrow, narrowZeros, wideZeros = 8, 0.3, 0.12
	// Siblings share a supernode if each has leastSiblingBelow rows below, and nearlyFull of those that it could have.
	leastSiblingBelow, nearlyFull = 6, 0.7
	// Its diagonal block is mostly zeros. So it has siblingWidth columns at most, or one for each siblingShare rows.
	siblingWidth, siblingShare = 4, 3

	// A supernode of the fringe keeps a place for each pair of its rows below. So for memory's sake it has at most
	// fringeBelow of those, and fringeBelowPerColumn more for each of its columns, up to mostFringeBelow.
	fringeBelow, fringeBelowPerColumn, mostFringeBelow = 12, 4, 32
	// A supernode is alone in its batch only if it has at most mostAlone rows. A panel would be quicker.
	mostAlone = 12
	// A batch waits for better company if its supernodes differ by more than one row in paddedRows.
	paddedRows = 4
	// More leavesPerRound make longer runs of one shape, but spread them over more memory.
	leavesPerRound = 512
	// mostFringedEntries is the largest L that has a fringe. Its padded values must have 32-bit places.
	mostFringedEntries = 1 << 28
	// stretchValues is the number that are cleared at a time, and then filled while they are in the cache.
	stretchValues = 2048

	// The multiplications that take as long as one unit of counted work: in a panel, and in a single column.
	panelProducts, columnProducts = 14, 1
	// So do the products of a bundle, and the entries that a panel scatters.
	bundleProducts, scatteredEntries = 10, 2
	// workPerThread is the least work of a factorisation that repays a thread, and workPerPiece the least of a panel.
	workPerThread, workPerPiece = 400_000, 30_000
	// subtreesPerThread evens out their loads.
	subtreesPerThread = 16
	// workPerPoll is the most work between two looks at the meter.
	workPerPoll = 20_000_000
)
