// Package sparse has sparse matrices and fast products with them.
//
// A [CSR] multiplies on the caller's own arrays. An [Operator] repacks one for
// vector instructions, which pays when there are many products. Either gives
// the same bits on every backend, though the two sum in different orders.
package sparse

import (
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/saddle/saddle/internal/machine/layout"
	"github.com/saddle/saddle/internal/machine/simd"
)

// CSR is a matrix in compressed sparse row form, with finite entries. It is a
// [mat.Matrix] and a [Linear], and is safe for concurrent use.
//
// Multiply with [CSR.MulVecTo] or [CSR.MulVec]. Gonum's y.MulVec(a, x) compiles too, but asks for
// every entry, zeros included, and is thousands of times slower.
type CSR layout.CSR

func (a *CSR) arrays() *layout.CSR { return (*layout.CSR)(a) }

// NewCSR returns the rows×cols matrix whose row i has values[k] in column
// columns[k], for starts[i] ≤ k < starts[i+1]. A row may be in any order, and
// repeated entries add up.
//
// The arrays are checked once and not copied. The caller must not change starts
// or columns afterwards: products trust them, and would read out of bounds.
func NewCSR(rows, cols int, starts, columns []int, values []float64) (*CSR, error) {
	a, err := layout.NewCSR(rows, cols, starts, columns, values)
	if err != nil {
		return nil, fmt.Errorf("sparse: %w", err)
	}
	return (*CSR)(a), nil
}

// Dims returns the numbers of rows and columns.
func (a *CSR) Dims() (rows, cols int) { return a.arrays().Dims() }

// NNZ returns the number of stored entries.
func (a *CSR) NNZ() int {
	_, _, values := a.arrays().Arrays()
	return len(values)
}

// Row returns the stored entries of row i, which must not be changed.
func (a *CSR) Row(i int) (columns []int, values []float64) {
	starts, columns, values := a.arrays().Arrays()
	lo, hi := starts[i], starts[i+1]
	return columns[lo:hi:hi], values[lo:hi:hi]
}

// At returns the entry in row i and column j, in time proportional to the
// length of the row. It panics if either is out of range.
func (a *CSR) At(i, j int) float64 {
	rows, cols := a.Dims()
	if uint(i) >= uint(rows) {
		panic(mat.ErrRowAccess)
	}
	if uint(j) >= uint(cols) {
		panic(mat.ErrColAccess)
	}
	total := 0.0
	columns, values := a.Row(i)
	for k, column := range columns {
		if column == j {
			total += values[k]
		}
	}
	return total
}

// T returns a view of the transpose. [CSR.Transpose] makes a copy.
func (a *CSR) T() mat.Matrix { return mat.Transpose{Matrix: a} }

// DoNonZero calls fn for each stored entry that is not zero, row by row.
func (a *CSR) DoNonZero(fn func(i, j int, v float64)) {
	rows, _ := a.Dims()
	for i := range rows {
		columns, values := a.Row(i)
		for k, j := range columns {
			if values[k] != 0 {
				fn(i, j, values[k])
			}
		}
	}
}

// MulVec sets dst = A·x. It panics if a length is wrong or the two overlap.
func (a *CSR) MulVec(dst, x []float64) { simd.MulCSR(dst, a.arrays(), x) }

// MulTransVec sets dst = Aᵀ·y, without vector instructions; an [Operator] has
// them. It panics if a length is wrong or the two overlap.
func (a *CSR) MulTransVec(dst, y []float64) {
	rows, cols := a.Dims()
	simd.CheckProduct(dst, y, cols, rows)
	clear(dst)
	starts, columns, values := a.arrays().Arrays()
	values = values[:len(columns)]
	for i, end := range starts[1:] {
		factor := y[i]
		if factor == 0 {
			continue
		}
		for k := starts[i]; k < end; k++ {
			dst[columns[k]] += float64(values[k] * factor)
		}
	}
}
