package collinear

// A cancellation is the largest entry of a combination of columns, each relative to the sizes of its terms.
const (
	// A group of columns is recombined if a combination of free ones cancels to amongFree, or any other to
	// amongBounded. Bounded columns are often alike in ordinary models, and the methods cope with that.
	amongFree, amongBounded = 1e-3, 1e-6
	// Within such a group, every combination that cancels to worthwhile is used.
	worthwhile = 0.05
	// A cancellation below dependent is only the rounding of decimal data. Whole numbers have none, and
	// theirs counts down to wholeDependent.
	dependent, wholeDependent = 1e-13, 1e-20
	// farReach is how large the terms must be able to grow, beside the rows' limits, for a direction to matter.
	farReach = 1e3

	// Elimination runs on twice as many rows as the group has columns, and spareRows more.
	spareRows = 8
	// It may take workPerEntry operations for each entry of the matrix, and at least leastWork.
	workPerEntry, leastWork = 4, 100_000
)
