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

// A branch is a group, once the groups are numbered in postorder.
type branch struct{ width, below, parent int32 }

// branches returns the final order of the nodes, and the groups in that order.
func (t *Tree) branches() (order []int32, branches []branch) {
	leader, groups := t.amalgamate()
	n, count := len(t.order), 0
	up := make([]int32, n)
	for k := range up {
		switch {
		case leader[k] != int32(k):
			up[k] = leader[k]
			continue
		case t.parent[k] >= 0:
			up[k] = leader[t.parent[k]]
		default:
			up[k] = -1
		}
		count++
	}
	next, number, end := make([]int32, n), make([]int32, n), int32(0) // by leader
	branches, order = make([]branch, 0, count), postorder(up)
	for _, k := range order {
		if leader[k] == k {
			next[k], number[k] = end, int32(len(branches))
			branches = append(branches, branch{groups[k].width, t.below[k], up[k]})
			end += groups[k].width
		}
	}
	for k, b := range branches {
		if b.parent >= 0 {
			branches[k].parent = number[b.parent]
		}
	}
	for k, node := range t.order {
		order[next[leader[k]]] = node
		next[leader[k]]++
	}
	return order, branches
}

// step returns the width of the supernodes that a branch of the trunk is cut into.
func (b branch) step() int32 {
	if b.width < leastWidth || b.width+b.below < leastHeight {
		return 1
	}
	pieces := (b.width + panel.MaxWidth - 1) / panel.MaxWidth
	return int32(panel.Tiles(int((b.width+pieces-1)/pieces)) * panel.TileRows)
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
		if leader[k] != k || t.parent[k] < 0 || t.below[k] < leastSiblingBelow {
			continue
		}
		up := leader[t.parent[k]]
		full := max(t.below[k], t.below[up]+groups[up].width)
		if float64(t.below[k]) < nearlyFull*float64(full) {
			continue
		}
		if sibling := open[up]; sibling >= 0 && groups[sibling].width+groups[k].width <= max(full/siblingShare, siblingWidth) {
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
	return float64(stored-child.entries-parent.entries) <= allowed*float64(stored)
}
