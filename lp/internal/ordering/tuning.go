package ordering

const (
	// A node is dense if it has over leastDense neighbours, and over denseFactor times the root of the number of nodes.
	leastDense, denseFactor = 16, 5

	// A node takes part in an elimination if its list is at most scannedAlways long, and one more for each member of
	// the clique and for each elimination that it has missed. More makes the degrees truer, and the ordering slower.
	scannedAlways = 16
	// Where some sit out, an element of up to countedMembers is measured exactly.
	countedMembers = 64

	// Dissection ends at a part of leastPart nodes, or after mostLevels. Minimum degree does as well on what is left.
	leastPart, mostLevels = 200, 7
	// A graph is coarsened to about coarsest nodes, on which separators are grown from so many seeds.
	coarsest, seeds = 100, 4
	// heaviestSide is the most that one side of a separator may hold, as a fraction of the whole.
	heaviestSide = 0.62
	// A pass of refinement ends after so many moves that gain nothing, and there are at most mostPasses.
	fruitlessMoves, mostPasses = 150, 8
)
