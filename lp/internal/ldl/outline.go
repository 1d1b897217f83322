package ldl

import (
	"slices"

	"github.com/saddle/saddle/internal/machine/pages"
)

// An outline is the pattern of L, from which the factors are laid out. Its columns and supernodes are in postorder.
type outline struct {
	order, position []int32 // the row of the matrix at each column, and the inverse
	firsts, owner   []int32 // the first column of each supernode and then their number, and the supernode of each column
	// rows holds those below each supernode's diagonal block, from where starts says.
	rows   []int32
	starts []int

	batches []batch
	abreast []uint8 // by supernode: the lanes of its batch, or 0 in the trunk
}

func newOutline(t *Tree) *outline {
	o := new(outline)
	var branches []branch
	o.order, branches = t.branches()
	o.position = inverse(o.order)
	if t.Entries+float64(len(o.order)) < mostFringedEntries {
		o.batches = deal(branches)
	}
	o.findRows(t, o.cut(branches))
	return o
}

func (o *outline) count() int32 { return int32(len(o.firsts) - 1) }

func (o *outline) inFringe(s int32) bool { return o.abreast[s] > 0 }

func (o *outline) width(s int32) int { return int(o.firsts[s+1] - o.firsts[s]) }

func (o *outline) below(s int32) []int32 { return o.rows[o.starts[s]:o.starts[s+1]] }

// cut makes supernodes of the branches, and has the batches name those. It returns an estimate of their rows below.
func (o *outline) cut(branches []branch) (rows int) {
	n := len(o.order)
	const trunk, dealt = 0, 1
	number := make([]int32, len(branches)) // at first trunk or dealt, and then its first supernode
	for b := range o.batches {
		for _, k := range o.batches[b].filled() {
			number[k] = dealt
		}
	}
	o.firsts, o.owner = make([]int32, 0, n+1), make([]int32, 0, n)
	for k, b := range branches {
		step := b.width
		if number[k] == trunk {
			step = b.step()
		}
		number[k] = int32(len(o.firsts))
		for left := b.width; left > 0; left -= step {
			s := int32(len(o.firsts))
			o.firsts = append(o.firsts, int32(len(o.owner)))
			for range min(step, left) {
				o.owner = append(o.owner, s)
			}
			rows += int(b.below + max(left-step, 0))
		}
	}
	o.firsts = append(o.firsts, int32(n))
	o.abreast = make([]uint8, o.count())
	for b := range o.batches {
		members := o.batches[b].filled()
		for lane, k := range members {
			members[lane], o.abreast[number[k]] = number[k], uint8(o.batches[b].lanes())
		}
	}
	return rows
}

// findRows gives each supernode the rows of its own entries and of its children.
func (o *outline) findRows(t *Tree, estimate int) {
	child, sibling := slices.Repeat([]int32{-1}, int(o.count())), make([]int32, o.count())
	seenBy, position := make([]int32, len(o.order)), o.position // the end of the last supernode to have each row
	o.starts = make([]int, len(o.firsts))
	rows := pages.Make[int32](estimate + estimate/16)[:0]
	for s := range o.count() {
		start, end := len(rows), o.firsts[s+1]
		for c := child[s]; c >= 0; c = sibling[c] {
			for _, i := range rows[o.starts[c]:o.starts[c+1]] {
				if i >= end && seenBy[i] != end {
					seenBy[i], rows = end, append(rows, i)
				}
			}
		}
		for _, node := range o.order[o.firsts[s]:end] {
			for _, neighbour := range t.graph.Of(node) {
				if i := position[neighbour]; i >= end && seenBy[i] != end {
					seenBy[i], rows = end, append(rows, i)
				}
			}
		}
		slices.Sort(rows[start:])
		if o.starts[s+1] = len(rows); len(rows) > start {
			up := o.owner[rows[start]]
			sibling[s], child[up] = child[up], s
		}
	}
	o.rows = rows
}
