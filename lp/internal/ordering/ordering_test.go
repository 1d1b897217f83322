package ordering_test

import (
	"slices"
	"testing"

	"github.com/saddle/saddle/internal/engine/effort"
	"github.com/saddle/saddle/lp/internal/ordering"
)

func grid(side int) *ordering.Graph {
	g := &ordering.Graph{Starts: []int{0}}
	for i := range side * side {
		for _, j := range []int{i - side, i - 1, i + 1, i + side} {
			if j >= 0 && j < side*side && (j/side == i/side || j%side == i%side) {
				g.Neighbours = append(g.Neighbours, int32(j))
			}
		}
		g.Starts = append(g.Starts, len(g.Neighbours))
	}
	return g
}

// fill counts the entries below L's diagonal, by handing each node's later neighbours on to the first of them.
func fill(t *testing.T, g *ordering.Graph, order []int32) (entries int) {
	position, later := make([]int32, g.Len()), make([][]int32, g.Len())
	for k, i := range order {
		position[i] = int32(k)
	}
	for k, i := range order {
		if position[i] != int32(k) || len(order) != g.Len() {
			t.Fatal("the order is no permutation")
		}
		for _, j := range g.Of(i) {
			if position[j] > int32(k) {
				later[k] = append(later[k], position[j])
			}
		}
		slices.Sort(later[k])
		column := slices.Compact(later[k])
		if entries += len(column); len(column) > 0 {
			later[column[0]] = append(later[column[0]], column[1:]...)
		}
	}
	return entries
}

// In its own order a grid fills a band, of side³ entries. George's dissection leaves 7.75·side²·log₂(side) at most.
func TestAGridFillsLittle(t *testing.T) {
	const side = 128
	g, degree := grid(side), ordering.NewMinimumDegree(grid(side))
	var order []int32
	for order == nil { // it must resume
		order = degree.Advance(&effort.Meter{Ctx: t.Context(), Budget: 10_000})
	}
	for name, order := range map[string][]int32{"minimum degree": order, "dissection": ordering.Dissect(g, effort.Unlimited(t.Context()))} {
		if got := fill(t, g, order); got > 4*side*side*7 {
			t.Errorf("%s leaves %d entries", name, got)
		}
	}
}

// The graph is that of a transport problem: each route joins a source to a sink. Those have long lists, and so sit
// out most eliminations. The routes should go first, then the sources, and leave the sinks as a full triangle.
func TestLongListsAreNotScannedForEachNeighbour(t *testing.T) {
	const side, routes = 100, 100 * 100
	g := &ordering.Graph{Starts: []int{0}}
	for i := range int32(routes + 2*side) {
		if i < routes {
			g.Neighbours = append(g.Neighbours, routes+i/side, routes+side+i%side)
		}
		for k := int32(0); i >= routes && k < side; k++ {
			if end := i - routes; end < side {
				g.Neighbours = append(g.Neighbours, end*side+k)
			} else {
				g.Neighbours = append(g.Neighbours, k*side+end-side)
			}
		}
		g.Starts = append(g.Starts, len(g.Neighbours))
	}
	meter := effort.Unlimited(t.Context())
	if got := fill(t, g, ordering.NewMinimumDegree(g).Advance(meter)); got > 2*routes+side*side+side*(side-1)/2 {
		t.Errorf("the order leaves %d entries", got)
	}
	// Scanning both ends' lists for each route would count 6·side.
	if meter.Work > 3*side*routes {
		t.Errorf("the work is %d", meter.Work)
	}
}
