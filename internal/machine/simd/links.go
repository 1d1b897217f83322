package simd

import "github.com/saddle/saddle/internal/machine/layout"

// A LinkedRow is a row of a working set with entries in the columns of a patch. The kernels do not see those. Before
// each step their share of the product is added to the row's left and right, which comes to the same.
type LinkedRow struct {
	at, links         uint32  // the row within its block, and the number of its links
	step, left, right float32 // its coefficients, as loaded
}

// Link gives a block that is loaded the links of its rows, which are the first in the list. It appends those rows to
// linked, and returns what is left of the list.
func (b *SingleBlock) Link(links []layout.Link, linked []LinkedRow) ([]layout.Link, []LinkedRow) {
	first, n := len(linked), 0
	for ; n < len(links) && int(links[n].Row) < b.Hi; n++ {
		if n == 0 || links[n].Row != links[n-1].Row {
			at := int(links[n].Row) - b.Lo
			linked = append(linked, LinkedRow{at: uint32(at), step: b.step.values[at&b.step.mask], left: b.left.values[at], right: b.right.values[at]})
		}
		linked[len(linked)-1].links++
	}
	if b.links, b.linked = links[:n], linked[first:]; n > 0 {
		b.left.mask, b.right.mask = -1, -1
	}
	return links[n:], linked
}

// Unlink undoes [SingleBlock.Link].
func (b *SingleBlock) Unlink() {
	for _, row := range b.linked {
		b.left.values[row.at], b.right.values[row.at] = row.left, row.right
	}
	b.links, b.linked = nil, nil
}

// addLinks brings the linked rows' coefficients up to date with the other side's state.
func (b *SingleBlock) addLinks(in []float32) {
	links, left, right := b.links, b.left.values, b.right.values
	for k := range b.linked {
		row := &b.linked[k]
		sum := float32(links[0].Value * in[links[0].Column])
		for _, l := range links[1:row.links] {
			sum += float32(l.Value * in[l.Column])
		}
		shift := float32(row.step * sum)
		left[row.at], right[row.at] = row.left+shift, row.right+shift
		links = links[row.links:]
	}
}
