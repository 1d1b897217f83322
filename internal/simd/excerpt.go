package simd

import "slices"

// Excerpt copies parts of a matrix, each into the memory of the one before.
type Excerpt struct {
	part  compressed[int]
	place []uint32 // by column, one more than its index in the part, or 0
	kept  []uint32 // the entries of one row
}

// Of returns the listed rows and columns of A, in that order.
func (e *Excerpt) Of(a *CSR, rows, cols Order) *CSR {
	e.place = slices.Grow(e.place[:0], a.cols)[:a.cols]
	clear(e.place)
	for k, j := range cols {
		e.place[j] = uint32(k) + 1
	}
	starts, columns, values := append(e.part.starts[:0], 0), e.part.columns[:0], e.part.values[:0]
	for _, i := range rows {
		from, entries := a.row(int(i))
		for _, k := range e.keep(from) {
			columns, values = append(columns, int(e.place[from[k]]-1)), append(values, entries[k])
		}
		starts = append(starts, len(columns))
	}
	e.part = compressed[int]{len(cols), starts, columns, values}
	return chunked(&e.part)
}

// keep lists the entries whose columns have a place. Which do is unpredictable, so
// the loop is written to need no branch.
func (e *Excerpt) keep(columns []int) []uint32 {
	if len(e.kept) < len(columns) {
		e.kept = make([]uint32, 2*len(columns))
	}
	place, kept, n := e.place, e.kept, 0
	for k, j := range columns {
		kept[n] = uint32(k)
		n += int(min(place[j], 1))
	}
	return kept[:n]
}
