package ldl

import (
	"math"
	"slices"

	"github.com/saddle/saddle/lp/internal/buckets"
	"github.com/saddle/saddle/lp/internal/effort"
	"github.com/saddle/saddle/lp/internal/lu"
)

// quotient is a graph that is being eliminated. The neighbours of an eliminated node would all be
// joined; it stands for that clique instead, as an element, so the graph never grows.
type quotient struct {
	nodes, elements [][]int32 // next to each node; an element's nodes are its members
	degree          []int
	byDegree        buckets.Lists
	gone, absorbed  []bool
	// mark says in which pivot's clique a node last was, or at which an element was last measured.
	mark    []int32
	outside []int // of an element's members, those that are not in the pivot's clique
	order   []int32
	meter   *effort.Meter
}

// minimumDegree orders a symmetric pattern so that its factor has little fill. It always
// eliminates a node of least degree, which it bounds as Amestoy, Davis and Duff do. It returns nil
// if the meter runs out.
func minimumDegree(a *lu.Lines, meter *effort.Meter) []int32 {
	n := a.Len()
	g := quotient{
		nodes: make([][]int32, n), elements: make([][]int32, n), degree: make([]int, n), gone: make([]bool, n), absorbed: make([]bool, n),
		mark: slices.Repeat([]int32{-1}, n), outside: make([]int, n), order: make([]int32, 0, n), meter: meter,
	}
	// A dense row would be met at every step, and belongs at the end anyway.
	var dense []int32
	for i := range int32(n) {
		if g.gone[i] = float64(len(a.At(i))) > max(10*math.Sqrt(float64(n)), 64); g.gone[i] {
			dense = append(dense, i)
		}
	}
	g.byDegree.Reset(n, n)
	for i := range int32(n) {
		if g.gone[i] {
			continue
		}
		g.nodes[i] = make([]int32, 0, len(a.At(i)))
		for _, e := range a.At(i) {
			if e.Index != i && !g.gone[e.Index] {
				g.nodes[i] = append(g.nodes[i], e.Index)
			}
		}
		g.degree[i] = min(len(g.nodes[i]), n)
		g.byDegree.Move(i, g.degree[i])
	}
	for least := 0; len(g.order)+len(dense) < n; {
		if meter.Spent() {
			return nil
		}
		for g.byDegree.First(least) < 0 {
			least++
		}
		least = min(least, g.eliminate(g.byDegree.First(least)))
	}
	return append(g.order, dense...)
}

func (g *quotient) retire(i int32) {
	g.gone[i], g.order = true, append(g.order, i)
	g.byDegree.Remove(i)
}

// eliminate turns a node into an element, and returns the least new degree.
func (g *quotient) eliminate(pivot int32) (least int) {
	g.retire(pivot)
	clique := g.gather(pivot)
	for _, i := range clique {
		for _, e := range g.elements[i] {
			if g.mark[e] != pivot {
				g.mark[e], g.outside[e] = pivot, len(g.nodes[e])
			}
			g.outside[e]--
		}
	}
	least, members := math.MaxInt, clique[:0]
	for _, i := range clique {
		g.meter.Add(20 + 3*len(g.elements[i]) + len(g.nodes[i]))
		g.nodes[i] = slices.DeleteFunc(g.nodes[i], func(j int32) bool { return g.gone[j] || g.mark[j] == pivot })
		g.elements[i] = slices.DeleteFunc(g.elements[i], func(e int32) bool { return g.absorbed[e] || g.outside[e] == 0 })
		beyond := len(g.nodes[i])
		for _, e := range g.elements[i] {
			beyond += g.outside[e]
		}
		if beyond == 0 { // it makes no further fill
			g.retire(i)
			continue
		}
		g.elements[i], g.degree[i], members = append(g.elements[i], pivot), min(g.degree[i], beyond), append(members, i)
	}
	for _, i := range members {
		g.degree[i] = min(g.degree[i]+len(members)-1, len(g.gone)-len(g.order))
		g.byDegree.Move(i, g.degree[i])
		least = min(least, g.degree[i])
	}
	g.nodes[pivot], g.elements[pivot] = members, nil
	return least
}

// gather returns the pivot's neighbours, and absorbs the elements through which it has them.
func (g *quotient) gather(pivot int32) (clique []int32) {
	join := func(nodes []int32) {
		for _, i := range nodes {
			if !g.gone[i] && g.mark[i] != pivot {
				g.mark[i], clique = pivot, append(clique, i)
			}
		}
		g.meter.Add(2 * len(nodes))
	}
	join(g.nodes[pivot])
	for _, e := range g.elements[pivot] {
		join(g.nodes[e])
		g.absorbed[e], g.nodes[e] = true, nil
	}
	return clique
}
