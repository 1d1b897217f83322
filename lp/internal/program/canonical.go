package program

import (
	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/machine/coo"
	"github.com/saddle/saddle/internal/machine/memory"
	"github.com/saddle/saddle/sparse"
)

// Matrices are all that a program has. Q and Unrotated may be nil.
type Matrices struct{ A, Q, Unrotated *sparse.CSR }

// Canonical returns the program's matrices as every stage expects them. No entry is 0 or repeated, and Q is
// averaged with its transpose. It copies only a matrix that must change.
func (m *Program) Canonical() (c Matrices, err error) {
	if c.A, err = merged(m.A); err == nil && m.Unrotated != nil {
		c.Unrotated, err = merged(m.Unrotated.A)
	}
	if err != nil || m.Q == nil {
		return c, err
	}
	if c.Q, err = core.Symmetrise(m.Q); err == nil {
		c.Q, err = merged(c.Q)
	}
	return c, err
}

// With returns the program with other matrices of the same shapes.
func (m *Program) With(c Matrices) *Program {
	p := new(*m)
	p.A, p.Q = c.A, c.Q
	if m.Unrotated != nil {
		p.Unrotated = &Unrotated{A: c.Unrotated, Apexes: m.Unrotated.Apexes}
	}
	return p
}

// merged returns a matrix with its repeats added up, and without zeros.
func merged(a *sparse.CSR) (*sparse.CSR, error) {
	if isMerged(a) {
		return a, nil
	}
	const perEntry = 16 // bytes
	if err := memory.Check(perEntry * int64(a.NNZ())); err != nil {
		return nil, err
	}
	rows, cols := a.Dims()
	sums := coo.Compress(rows, func(yield func(coo.Entry) bool) {
		a.DoNonZero(func(i, j int, v float64) { yield(coo.Entry{Row: uint32(i), Col: uint32(j), Value: v}) })
	})
	return sparse.NewCSR(rows, cols, sums.Starts, sums.Columns, sums.Values)
}

func isMerged(a *sparse.CSR) bool {
	rows, cols := a.Dims()
	var lastRow []int32 // of each column, counted from 1. Only a row that is out of order needs it.
	for i := range rows {
		columns, values := a.Row(i)
		previous, rising := -1, true
		for k, j := range columns {
			if values[k] == 0 {
				return false
			}
			previous, rising = j, rising && j > previous
		}
		if rising {
			continue
		}
		if lastRow == nil {
			lastRow = make([]int32, cols)
		}
		for _, j := range columns {
			if lastRow[j] == int32(i+1) {
				return false
			}
			lastRow[j] = int32(i + 1)
		}
	}
	return true
}
