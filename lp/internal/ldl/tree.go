package ldl

import (
	"slices"

	"github.com/saddle/saddle/lp/internal/ordering"
)

// Tree is the elimination tree of an order. A column's parent is the first row below its diagonal. Columns are
// numbered in postorder, which changes no fill.
type Tree struct {
	ordering.Cost
	graph  *ordering.Graph
	order  []int32 // the node of each column
	parent []int32 // or −1
	below  []int32 // the entries below each diagonal
}

// Order returns the node of each column.
func (t *Tree) Order() []int32 { return t.order }

// NewTree returns that of a graph in an order.
func NewTree(g *ordering.Graph, order []int32) *Tree {
	parent := parents(g, order)
	t := &Tree{graph: g, order: postorder(parent), parent: make([]int32, len(order))}
	renumbered := inverse(t.order)
	for k, old := range t.order {
		t.order[k], t.parent[k] = order[old], -1
		if parent[old] >= 0 {
			t.parent[k] = renumbered[parent[old]]
		}
	}
	t.count()
	for _, below := range t.below {
		t.AddColumns(1, int(below))
	}
	return t
}

func inverse(order []int32) []int32 {
	position := make([]int32, len(order))
	for k, i := range order {
		position[i] = int32(k)
	}
	return position
}

// parents is Liu's algorithm.
func parents(g *ordering.Graph, order []int32) []int32 {
	position, parent, ancestor := inverse(order), make([]int32, len(order)), make([]int32, len(order))
	for k := range int32(len(order)) {
		parent[k], ancestor[k] = -1, -1
		for _, node := range g.Of(order[k]) {
			for i := position[node]; i >= 0 && i < k; {
				next := ancestor[i]
				ancestor[i] = k
				if next < 0 {
					parent[i] = k
				}
				i = next
			}
		}
	}
	return parent
}

// postorder lists the nodes of a forest, in which parents come after their children, so that each subtree is one run.
func postorder(parent []int32) []int32 {
	n := len(parent)
	size, order := slices.Repeat([]int32{1}, n), make([]int32, n)
	for k, up := range parent {
		if up >= 0 {
			size[up] += size[k]
		}
	}
	// A node's size gives way to the end of the room that is left for its children.
	rootsEnd := int32(n)
	for k := n - 1; k >= 0; k-- {
		end := &rootsEnd
		if parent[k] >= 0 {
			end = &size[parent[k]]
		}
		at := *end - 1
		*end -= size[k]
		order[at], size[k] = int32(k), at
	}
	return order
}

// count finds the height of each column in nearly linear time, as Gilbert, Ng and Peyton do. Row i of L is a
// subtree with its root at i. Each of its leaves adds 1 to the columns above, and where two paths meet, 1 comes off.
func (t *Tree) count() {
	n := len(t.order)
	position, change := inverse(t.order), make([]int32, n)
	firstBelow, set := slices.Repeat([]int32{-1}, n), make([]int32, n)
	for k := range int32(n) {
		set[k] = k
		if firstBelow[k] < 0 {
			firstBelow[k], change[k] = k, 1
		}
		if up := t.parent[k]; up >= 0 && firstBelow[up] < 0 {
			firstBelow[up] = firstBelow[k]
		}
	}
	lastLeaf := slices.Repeat([]int32{-1}, n)
	for k := range int32(n) {
		for _, node := range t.graph.Of(t.order[k]) {
			i := position[node]
			if i < k || lastLeaf[i] >= firstBelow[k] {
				continue
			}
			change[k]++
			if meeting := lastLeaf[i]; meeting >= 0 {
				for ; set[meeting] != meeting; meeting = set[meeting] {
					set[meeting] = set[set[meeting]]
				}
				change[meeting]--
			}
			lastLeaf[i] = k
		}
		if up := t.parent[k]; up >= 0 {
			change[up]--
			set[k] = up
		}
	}
	for k, up := range t.parent {
		if up >= 0 {
			change[up] += change[k]
		}
		change[k]-- // the diagonal
	}
	t.below = change
}
