package ldl

const (
	// A panel has at least leastWidth columns and leastHeight rows. Anything smaller is quicker as single columns.
	leastWidth, leastHeight = 3, 16
	// A supernode of up to narrow columns may be narrowZeros zeros, and a wider one wideZeros.
	narrow, narrowZeros, wideZeros = 12, 0.5, 0.12
	// Siblings share a supernode if each has nearlyFull of the rows that it could have.
	nearlyFull = 0.7

	// The multiplications that take as long as one unit of counted work: in a panel, and in a single column.
	panelProducts, columnProducts = 14, 1
	// workPerThread is the least work of a factorisation that repays a thread, and workPerPiece the least of a panel.
	workPerThread, workPerPiece = 400_000, 30_000
	// subtreesPerThread evens out their loads.
	subtreesPerThread = 16
	// workPerPoll is the most work between two looks at the meter.
	workPerPoll = 20_000_000
)
