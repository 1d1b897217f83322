package text

import (
	"iter"

	"github.com/saddle/saddle/internal/machine/coo"
	"github.com/saddle/saddle/sparse"
)

// Store adds an entry to the list, unless it is zero or over the limit.
func (r *Reporter) Store(list *coo.List, row, col int, value float64) error {
	if value == 0 {
		return nil
	}
	r.Gain()
	list.Add(row, col, value)
	return r.CheckNonzeros(int64(list.Len()))
}

// Matrix returns the matrix with these entries, whose repeats add up. There are at most count.
func (r *Reporter) Matrix(rows, cols, count int, entries iter.Seq[coo.Entry]) (*sparse.CSR, error) {
	if err := r.Reserve(8*int64(rows) + 16*int64(count)); err != nil {
		return nil, err
	}
	a := coo.Compress(rows, entries)
	m, err := sparse.NewCSR(rows, cols, a.Starts, a.Columns, a.Values)
	if err != nil {
		return nil, r.ErrorAt(0, "repeated entries overflow when added: %v", err)
	}
	return m, nil
}
