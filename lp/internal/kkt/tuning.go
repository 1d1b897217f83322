package kkt

const (
	// bytesToOrder is the memory of an ordering, for each entry of the matrix.
	bytesToOrder = 28
	// dissectionWork is how much the factorisations must cost, for each entry, before nested dissection is tried.
	dissectionWork = 2500

	// mostOrderings is the number that are remembered. One solve may order the matrices of a few forms.
	mostOrderings = 4

	// A diagonal entry that changes by the factor omission has become Omitted, or has ceased to be.
	omission = 1e20
	// A border knows at most mostChanges. Their solutions have up to borderMemory entries for each unit of a solve's work, or leastBorderMemory.
	mostChanges, borderMemory, leastBorderMemory = 400, 8, 1 << 20
	// An update is expected to serve solvesPerUpdate solves. The kernels visit denseEntries of a dense vector for a unit of work.
	solvesPerUpdate, denseEntries = 2, 4

	// largestDense is the largest cone whose block is dense.
	largestDense = 5
	// blockRounding is the error in an entry of an exponential cone's block, relative to the diagonal.
	blockRounding = 0x1p-50

	// Refinement ends after mostRefinements, or after mostSlowRefinements that each leave over slowRefinement of
	// the residual, or at one that leaves uselessRefinement of its square.
	mostRefinements, mostSlowRefinements, slowRefinement, uselessRefinement = 8, 3, 0.5, 0.99
)
