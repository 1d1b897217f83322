// Package ldl factorises a sparse quasi-definite matrix as LDLᵀ. Such a matrix has that form in
// any order, so the order is chosen for sparsity alone, once, and the fill is known beforehand.
//
// The factorisation is left-looking. Neighbouring columns with much the same rows form a supernode, which is a dense
// panel for the kernels. Where that would not pay, a supernode is one column, and the arithmetic is scalar.
package ldl

import (
	"github.com/saddle/saddle/internal/machine/layout"
	"github.com/saddle/saddle/internal/machine/pages"
	"github.com/saddle/saddle/lp/internal/ordering"
	"github.com/saddle/saddle/sparse"
)

// Matrix is [Q Aᵀ; A B]. Q and B are symmetric, or nil. B may have more rows than A, and its values may change
// between factorisations.
type Matrix struct{ Q, A, Transposed, B *sparse.CSR }

// A piece is a part of a row of the matrix. Its columns count from first.
type piece struct {
	columns []int
	values  []float64
	first   int
	// changes is 1 more than the place in B of its first value, or 0.
	changes int
}

// Len returns the number of rows.
func (m *Matrix) Len() int {
	rows, cols := m.A.Dims()
	if m.B != nil {
		rows, _ = m.B.Dims()
	}
	return rows + cols
}

func (m *Matrix) row(k int) (pieces [2]piece) {
	rows, n := m.A.Dims()
	if k >= n {
		if k-n < rows {
			pieces[0].columns, pieces[0].values = m.A.Row(k - n)
		}
		if m.B != nil {
			starts, _, _ := (*layout.CSR)(m.B).Arrays()
			pieces[1].columns, pieces[1].values = m.B.Row(k - n)
			pieces[1].first, pieces[1].changes = n, starts[k-n]+1
		}
		return pieces
	}
	if m.Q != nil {
		pieces[0].columns, pieces[0].values = m.Q.Row(k)
	}
	pieces[1].columns, pieces[1].values = m.Transposed.Row(k)
	pieces[1].first = n
	return pieces
}

// Entries counts those of both triangles.
func (m *Matrix) Entries() int {
	entries := 2 * m.A.NNZ()
	for _, square := range [...]*sparse.CSR{m.Q, m.B} {
		if square != nil {
			entries += square.NNZ()
		}
	}
	return entries
}

// Graph returns the pattern. A stored zero is no entry, so it need not be mirrored.
func (m *Matrix) Graph() *ordering.Graph {
	n := m.Len()
	starts, neighbours := make([]int, 1, n+1), pages.Make[int32](m.Entries())[:0]
	seenIn := make([]int32, n) // one more than the last row
	for k := range n {
		seenIn[k] = int32(k + 1)
		for _, p := range m.row(k) {
			for at, j := range p.columns {
				if j += p.first; seenIn[j] != int32(k+1) && p.values[at] != 0 {
					seenIn[j], neighbours = int32(k+1), append(neighbours, int32(j))
				}
			}
		}
		starts = append(starts, len(neighbours))
	}
	return &ordering.Graph{Starts: starts, Neighbours: neighbours}
}
