package ldl

import (
	"slices"

	"github.com/saddle/saddle/internal/machine/panel"
)

// A group is columns that are to be one supernode. It is known by its last column.
type group struct {
	width   int32
	entries int64 // that are not zero
}

// supernodes returns the final order of the nodes, and the first column of each supernode in it, and then their number.
func (t *Tree) supernodes() (order, firsts []int32) {
	leader, groups := t.amalgamate()
	// Number the columns by a postorder of the groups.
	n := len(t.order)
	up := make([]int32, n)
	for k := range up {
		switch {
		case leader[k] != int32(k):
			up[k] = leader[k]
		case t.parent[k] >= 0:
			up[k] = leader[t.parent[k]]
		default:
			up[k] = -1
		}
	}
	next, end := make([]int32, n), int32(0)
	firsts = make([]int32, 0, n+1)
	for _, k := range postorder(up) {
		if leader[k] != k {
			continue
		}
		width, step := groups[k].width, int32(1)
		if width >= leastWidth && width+t.below[k] >= leastHeight {
			pieces := (width + panel.MaxWidth - 1) / panel.MaxWidth
			step = int32(panel.Tiles(int((width+pieces-1)/pieces)) * panel.TileRows)
		}
		next[k] = end
		for first := end; first < end+width; first += step {
			firsts = append(firsts, first)
		}
		end += width
	}
	order = make([]int32, n)
	for k, node := range t.order {
		order[next[leader[k]]] = node
		next[leader[k]]++
	}
	return order, append(firsts, end)
}

// amalgamate returns the last column of each column's group, and the groups. A group takes in a child if that
// stores few zeros. Children that are left over, and have nearly all of the group's rows, join each other.
func (t *Tree) amalgamate() (leader []int32, groups []group) {
	n := len(t.order)
	leader, groups = make([]int32, n), make([]group, n)
	tallest := slices.Repeat([]int32{-1}, n) // child
	for k, up := range t.parent {
		leader[k], groups[k] = int32(k), group{1, int64(t.below[k]) + 1}
		if up >= 0 && (tallest[up] < 0 || t.below[k] >= t.below[tallest[up]]) {
			tallest[up] = int32(k)
		}
	}
	join := func(k, to int32) {
		leader[k], groups[to] = to, group{groups[to].width + groups[k].width, groups[to].entries + groups[k].entries}
	}
	for k, child := range tallest {
		if child >= 0 && (t.below[child] == t.below[k]+1 || fewZeros(groups[child], groups[k], t.below[k])) {
			join(child, int32(k))
		}
	}
	flatten(leader)

	open := slices.Repeat([]int32{-1}, n) // by group: its latest child that siblings may still join
	for k := int32(n) - 1; k >= 0; k-- {
		if leader[k] != k || t.parent[k] < 0 || t.below[k] < leastHeight {
			continue
		}
		up := leader[t.parent[k]]
		full := max(t.below[k], t.below[up]+groups[up].width)
		if float64(t.below[k]) < nearlyFull*float64(full) {
			continue
		}
		if sibling := open[up]; sibling >= 0 && groups[sibling].width+groups[k].width <= max(full/3, panel.TileRows) {
			join(k, sibling)
		} else {
			open[up] = k
		}
	}
	flatten(leader)
	return leader, groups
}

// flatten points each column at the end of its chain of leaders, which rises.
func flatten(leader []int32) {
	for k := len(leader) - 1; k >= 0; k-- {
		leader[k] = leader[leader[k]]
	}
}

// fewZeros reports whether two groups make a good supernode, with so many rows below it.
func fewZeros(child, parent group, below int32) bool {
	width := int64(child.width + parent.width)
	stored, allowed := width*(width+1)/2+width*int64(below), wideZeros
	if width <= narrow {
		allowed = narrowZeros
	}
	return below+child.width >= leastHeight/2 && float64(stored-child.entries-parent.entries) <= allowed*float64(stored)
}
