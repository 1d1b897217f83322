package ranks

import (
	"iter"
	"sort"
)

// Cuts says where each rank's stretch of a vector starts, and then gives the vector's length.
type Cuts []int

// Cuts returns those of a vector of which this rank holds n entries.
func (g *Group) Cuts(n int) Cuts {
	lengths, cuts := make([]float64, g.Size()), make(Cuts, g.Size()+1)
	lengths[g.Rank()] = float64(n)
	g.Reduce(lengths, len(lengths))
	for r, length := range lengths {
		cuts[r+1] = cuts[r] + int(length)
	}
	return cuts
}

// Total returns the length of the whole vector.
func (c Cuts) Total() int { return c[len(c)-1] }

// Of returns the ends of a rank's stretch.
func (c Cuts) Of(rank int) (lo, hi int) { return c[rank], c[rank+1] }

// Owner returns the rank that holds an entry.
func (c Cuts) Owner(i int) int { return sort.SearchInts(c, i+1) - 1 }

// Balance cuts n rows into stretches of about equal work. Each rank yields the row of each
// entry that it holds.
func (g *Group) Balance(n int, entries iter.Seq[int]) Cuts {
	// Rows are counted in bins, so that no rank needs memory for all of them.
	const mostBins, rowWork = 1 << 14, 4
	width := n/mostBins + 1
	work := make([]float64, (n+width-1)/width)
	for i := range entries {
		work[i/width]++
	}
	g.Reduce(work, len(work))
	total := 0.0
	for bin := range work {
		work[bin] += float64(rowWork * width)
		total += work[bin]
	}
	cuts, before := Cuts{0}, 0.0
	for bin, w := range work {
		for len(cuts) < g.Size() && (before+float64(w/2))*float64(g.Size()) >= total*float64(len(cuts)) {
			cuts = append(cuts, bin*width)
		}
		before += w
	}
	for len(cuts) <= g.Size() {
		cuts = append(cuts, n)
	}
	return cuts
}
