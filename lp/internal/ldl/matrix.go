// Package ldl factorises a sparse quasi-definite matrix as LDLᵀ. Such a matrix has that form in
// any order, so the order is chosen for sparsity alone, once, and the fill is known beforehand.
//
// Neighbouring columns with much the same rows form a supernode. The small ones near the leaves of the elimination tree
// are the fringe, which is factorised first, several supernodes abreast. The rest is the trunk, which is left-looking.
// There a supernode is a dense panel for the kernels. Where that would not pay, it is one column, and the arithmetic is scalar.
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

// row sets the pieces to those of row k.
func (m *Matrix) row(pieces *[2]piece, k int) {
	rows, n := m.A.Dims()
	if k < n {
		pieces[0].set(m.Q, k, 0)
		pieces[1].set(m.Transposed, k, n)
		return
	}
	if k-n < rows {
		pieces[0].set(m.A, k-n, 0)
	} else {
		pieces[0].set(nil, 0, 0)
	}
	if pieces[1].set(m.B, k-n, n); m.B != nil {
		starts, _, _ := (*layout.CSR)(m.B).Arrays()
		pieces[1].changes = starts[k-n] + 1
	}
}

// set makes the piece a row of a block, which may be nil.
func (p *piece) set(block *sparse.CSR, row, first int) {
	p.first, p.changes = first, 0
	if block == nil {
		p.columns = p.columns[:0]
		return
	}
	starts, columns, values := (*layout.CSR)(block).Arrays()
	p.columns, p.values = columns[starts[row]:starts[row+1]], values[starts[row]:starts[row+1]]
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
	var pieces [2]piece
	for k := range n {
		seenIn[k] = int32(k + 1)
		m.row(&pieces, k)
		for h := range pieces {
			p := &pieces[h]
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
