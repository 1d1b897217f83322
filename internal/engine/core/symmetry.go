package core

import (
	"fmt"
	"math"

	"github.com/saddle/saddle/internal/machine/coo"
	"github.com/saddle/saddle/internal/machine/memory"
	"github.com/saddle/saddle/sparse"
)

// Mirrored reports whether Q[i,j] = a and Q[j,i] = b are the same number but for
// rounding, where the diagonal holds di and dj. Single precision and seven printed
// digits both pass.
func Mirrored(a, b, di, dj float64) bool {
	const rounding = 1e-6
	return math.Abs(a-b) <= rounding*max(math.Abs(a), math.Abs(b), math.Sqrt(math.Abs(di))*math.Sqrt(math.Abs(dj)))
}

// Symmetric reports whether a square matrix has sorted rows and is exactly symmetric. It copies nothing.
func Symmetric(q *sparse.CSR) bool {
	n, _ := q.Dims()
	matched := make([]int, n) // the entries at the start of each row that earlier rows have mirrored
	for i := range n {
		columns, values := q.Row(i)
		for k := matched[i]; k < len(columns); k++ {
			j := columns[k]
			if j < i {
				return false
			}
			mirrors, mirrorValues := q.Row(j)
			at := matched[j]
			if at == len(mirrors) || mirrors[at] != i || mirrorValues[at] != values[k] {
				return false
			}
			matched[j]++
		}
	}
	return true
}

// Symmetrise returns (Q + Qᵀ)/2 for a square matrix that is symmetric to rounding. The result is [Symmetric], in its
// pattern too. It is q itself if that is so already.
func Symmetrise(q *sparse.CSR) (*sparse.CSR, error) {
	if Symmetric(q) {
		return q, nil
	}
	const perEntry = 48 // bytes: the transpose, and the mean as a list and as a matrix
	if err := memory.Check(perEntry * int64(q.NNZ())); err != nil {
		return nil, err
	}
	n, _ := q.Dims()
	transposed, diagonal := q.Transpose(), Diagonal(q)
	row, column := make([]float64, n), make([]float64, n)
	for i := range n {
		across, acrossValues := q.Row(i)
		down, downValues := transposed.Row(i)
		for k, j := range across {
			row[j] += acrossValues[k]
		}
		for k, j := range down {
			column[j] += downValues[k]
		}
		for _, list := range [][]int{across, down} {
			for _, j := range list {
				if !Mirrored(row[j], column[j], diagonal[i], diagonal[j]) {
					return nil, fmt.Errorf("the matrix Q is not symmetric: Q[%d,%d] = %v but Q[%[2]d,%[1]d] = %[4]v", i, j, row[j], column[j])
				}
				row[j], column[j] = 0, 0
			}
		}
	}
	return mean(q)
}

// mean adds the same halves in the same order on both sides of the diagonal, so that they get the same bits.
func mean(q *sparse.CSR) (*sparse.CSR, error) {
	n, _ := q.Dims()
	var halves coo.List
	q.DoNonZero(func(i, j int, v float64) {
		if i != j {
			v /= 2
		}
		halves.Add(i, j, v)
	})
	both := coo.Compress(n, halves.Mirrored)
	return sparse.NewCSR(n, n, both.Starts, both.Columns, both.Values)
}

// Diagonal returns that of a square matrix.
func Diagonal(q *sparse.CSR) []float64 {
	n, _ := q.Dims()
	diagonal := make([]float64, n)
	q.DoNonZero(func(i, j int, v float64) {
		if i == j {
			diagonal[i] += v
		}
	})
	return diagonal
}
