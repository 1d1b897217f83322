package kkt

const (
	// bytesToOrder is the memory of an ordering, for each entry of the matrix.
	bytesToOrder = 28
	// dissectionWork is how much the factorisations must cost, for each entry, before nested dissection is tried.
	dissectionWork = 2500

	// largestDense is the largest cone whose block is dense.
	largestDense = 5
	// blockRounding is the error in an entry of an exponential cone's block, relative to the diagonal.
	blockRounding = 0x1p-50

	// Refinement ends after mostRefinements, or after mostSlowRefinements that each leave over slowRefinement of
	// the residual, or at one that leaves uselessRefinement of its square.
	mostRefinements, mostSlowRefinements, slowRefinement, uselessRefinement = 8, 3, 0.5, 0.99
)
