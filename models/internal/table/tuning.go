package table

// Work is counted in visits to an entry of a sparse line.
const (
	// DensePerVisit is the entries of a dense line that take as long as one visit.
	DensePerVisit = 3
	// tiledPerVisit is the same for the terms of a block product.
	tiledPerVisit = 12
	// lineWork is that of a line with no entries.
	lineWork = 8
	// A matrix is stored dense if one in denseFrom of its entries is not 0.
	denseFrom = 3
	// gramDepth is the lines that are packed at once for a Gram matrix. They then stay in the cache.
	gramDepth = 64
)
