package sparse

import (
	"fmt"
	"iter"

	"gonum.org/v1/gonum/mat"

	"github.com/saddle/saddle/internal/machine/coo"
	"github.com/saddle/saddle/internal/machine/layout"
)

// FromTriplets returns the rows×cols matrix with v[k] in row i[k] and column
// j[k]. Repeated entries add up, zeros are dropped, and each row is sorted.
func FromTriplets(rows, cols int, i, j []int, v []float64) (*CSR, error) {
	if len(i) != len(v) || len(j) != len(v) {
		return nil, fmt.Errorf("sparse: %d row indexes and %d column indexes for %d values", len(i), len(j), len(v))
	}
	for k := range v {
		if uint(i[k]) >= uint(rows) || uint(j[k]) >= uint(cols) {
			return nil, fmt.Errorf("sparse: entry %d is at (%d, %d), outside a %d×%d matrix", k, i[k], j[k], rows, cols)
		}
	}
	return compress(rows, cols, func(yield func(coo.Entry) bool) {
		for k := 0; k < len(v) && yield(coo.Entry{Row: uint32(i[k]), Col: uint32(j[k]), Value: v[k]}); k++ {
		}
	})
}

// FromMatrix returns m as a CSR: m itself if it is one, and otherwise a copy. It
// visits only the nonzeros of a [mat.NonZeroDoer] or its transpose.
func FromMatrix(m mat.Matrix) (*CSR, error) {
	switch m := m.(type) {
	case *CSR:
		return m, nil
	case mat.Transpose:
		a, err := FromMatrix(m.Matrix)
		if err != nil {
			return nil, fmt.Errorf("%w, before transposing", err)
		}
		return a.Transpose(), nil
	}
	var entries coo.List
	keep := func(i, j int, v float64) {
		if v != 0 {
			entries.Add(i, j, v)
		}
	}
	rows, cols := m.Dims()
	if doer, ok := m.(mat.NonZeroDoer); ok {
		doer.DoNonZero(keep)
	} else {
		for i := range rows {
			for j := range cols {
				keep(i, j, m.At(i, j))
			}
		}
	}
	return compress(rows, cols, entries.All)
}

func compress(rows, cols int, entries iter.Seq[coo.Entry]) (*CSR, error) {
	if err := layout.CheckDims(rows, cols); err != nil {
		return nil, fmt.Errorf("sparse: %w", err)
	}
	a := coo.Compress(rows, entries)
	return NewCSR(rows, cols, a.Starts, a.Columns, a.Values)
}

// Transpose returns Aᵀ as a new matrix.
func (a *CSR) Transpose() *CSR { return (*CSR)(a.arrays().Transpose()) }

// Reorder returns a copy of A in packed order: its row i is row rows[i] of A,
// and its column j is column cols[j]. An [Operator] on the copy is faster than
// one on A, because its results need no permuting. Use it where vectors can be
// permuted once and stay so.
func (a *CSR) Reorder() (packed *CSR, rows, cols []int) {
	rowOrder, colOrder := a.arrays().Orders()
	return (*CSR)(a.arrays().Permute(rowOrder, colOrder)), widen(rowOrder), widen(colOrder)
}

func widen(order layout.Order) []int {
	wide := make([]int, len(order))
	for k, i := range order {
		wide[k] = int(i)
	}
	return wide
}
