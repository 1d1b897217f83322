package core

import (
	"fmt"
	"math"

	"github.com/saddle/saddle/internal/machine/coo"
	"github.com/saddle/saddle/sparse"
)

// Mirrored reports whether Q[i,j] = a and Q[j,i] = b are the same number but for
// rounding, where the diagonal holds di and dj. Single precision and seven printed
// digits both pass.
func Mirrored(a, b, di, dj float64) bool {
	const rounding = 1e-6
	return math.Abs(a-b) <= rounding*max(math.Abs(a), math.Abs(b), math.Sqrt(math.Abs(di))*math.Sqrt(math.Abs(dj)))
}

// Symmetrise returns (Q + Qᵀ)/2 for a square matrix that is symmetric to rounding, and
// q itself if it is so exactly.
func Symmetrise(q *sparse.CSR) (*sparse.CSR, error) {
	n, _ := q.Dims()
	transposed, diagonal := q.Transpose(), diagonalOf(q)
	row, column := make([]float64, n), make([]float64, n)
	exact := true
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
				exact = exact && row[j] == column[j]
				row[j], column[j] = 0, 0
			}
		}
	}
	if exact {
		return q, nil
	}
	return mean(q)
}

// mean sums each pair once and mirrors the sum, so that both halves get the same bits.
func mean(q *sparse.CSR) (*sparse.CSR, error) {
	n, _ := q.Dims()
	var halves, whole coo.List
	q.DoNonZero(func(i, j int, v float64) {
		if i != j {
			v /= 2
		}
		halves.Add(min(i, j), max(i, j), v)
	})
	upper := coo.Compress(n, halves.All)
	for i := range n {
		for k := upper.Starts[i]; k < upper.Starts[i+1]; k++ {
			j := upper.Columns[k]
			if whole.Add(i, j, upper.Values[k]); i != j {
				whole.Add(j, i, upper.Values[k])
			}
		}
	}
	both := coo.Compress(n, whole.All)
	return sparse.NewCSR(n, n, both.Starts, both.Columns, both.Values)
}

func diagonalOf(q *sparse.CSR) []float64 {
	n, _ := q.Dims()
	diagonal := make([]float64, n)
	q.DoNonZero(func(i, j int, v float64) {
		if i == j {
			diagonal[i] += v
		}
	})
	return diagonal
}
