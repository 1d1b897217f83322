package layout

import "github.com/saddle/saddle/internal/machine/pages"

// NewSingle lays out all of A, or of Aᵀ. The rows take the layout's Order, and the columns keep the caller's.
func NewSingle(a *CSR, transposed bool) *Single {
	var side cutSide
	if transposed {
		side.takeTransposed(a)
	} else {
		side.takeAll(a)
	}
	side.lengths = make([]uint32, len(side.starts)-1)
	side.measure(side.lengths)
	side.order = orderByLength(nil, side.lengths)
	s := &Single{Len: len(side.order), Order: side.order}
	s.pack(&side)
	return s
}

// takeAll copies the nonzeros of a matrix.
func (e *Excerpt[V]) takeAll(a *CSR) {
	rows, _ := a.Dims()
	starts, entries, n := make([]int, rows+1), pages.Make[Entry[V]](len(a.values)), 0
	for i := range rows {
		columns, values := a.row(i)
		for k, v := range values[:len(columns)] {
			entries[n] = Entry[V]{uint32(columns[k]), V(v)}
			n += oneIf(v != 0)
		}
		starts[i+1] = n
	}
	e.starts, e.entries = starts, entries[:n]
}

// takeTransposed copies the nonzeros of a matrix's transpose.
func (e *Excerpt[V]) takeTransposed(a *CSR) {
	rows, cols := a.Dims()
	next := a.columnCursors()
	entries := pages.Make[Entry[V]](next[cols+1])
	for i := range rows {
		columns, values := a.row(i)
		for k, v := range values[:len(columns)] {
			if at := &next[columns[k]+1]; v != 0 {
				entries[*at] = Entry[V]{uint32(i), V(v)}
				*at++
			}
		}
	}
	e.starts, e.entries = next[:cols+1], entries
}
