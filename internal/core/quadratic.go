package core

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/saddle/saddle/internal/lanczos"
	"github.com/saddle/saddle/internal/simd"
	"github.com/saddle/saddle/internal/team"
	"github.com/saddle/saddle/sparse"
)

// ErrNotConvex says that Q is not positive semidefinite.
var ErrNotConvex = errors.New("the quadratic objective is not convex")

// convexityTol is the most negative eigenvalue that Q may have once scaled to a
// unit diagonal. It forgives a singular Q that was written with few digits.
const convexityTol = 1e-6

// checkQuadratic returns an error unless q is n×n, symmetric and positive
// semidefinite. It also returns the diagonal, and whether q has anything else.
func checkQuadratic(ctx context.Context, q *sparse.CSR, n int) (diagonal []float64, coupled bool, err error) {
	if rows, cols := q.Dims(); rows != n || cols != n {
		return nil, false, fmt.Errorf("the matrix Q is %d×%d, want %d×%[3]d", rows, cols, n)
	}
	if err := CheckSymmetric(q); err != nil {
		return nil, false, err
	}
	diagonal = make([]float64, n)
	q.DoNonZero(func(i, j int, v float64) {
		if i == j {
			diagonal[i] += v
		} else {
			coupled = true
		}
	})
	scale := make([]float64, n)
	for j, d := range diagonal {
		if d < 0 {
			return nil, false, fmt.Errorf("%w: Q[%d,%[2]d] has the wrong sign", ErrNotConvex, j)
		}
		if d > 0 {
			scale[j] = 1 / math.Sqrt(d)
		}
	}
	dominant := true
	for i := range n {
		columns, values := q.Row(i)
		beside := 0.0
		for k, j := range columns {
			if j != i && values[k] != 0 && scale[i] == 0 {
				return nil, false, fmt.Errorf("%w: Q[%d,%[2]d] is zero but Q[%[2]d,%d] is not", ErrNotConvex, i, j)
			}
			if j != i {
				beside += math.Abs(values[k])
			}
		}
		dominant = dominant && beside <= diagonal[i]
	}
	if dominant {
		return diagonal, coupled, nil
	}
	return diagonal, coupled, checkSpectrum(ctx, q, scale)
}

// checkSpectrum looks for a negative eigenvalue of S·Q·S, for the diagonal S.
func checkSpectrum(ctx context.Context, q *sparse.CSR, scale []float64) error {
	n := len(scale)
	scaled := make([]float64, n)
	negated, err := lanczos.Largest(ctx, simd.NewSide(team.New(1), n, n, nil), func(dst, x []float64) {
		for j, s := range scale {
			scaled[j] = s * x[j]
		}
		q.MulVec(dst, scaled)
		for j, s := range scale {
			dst[j] *= -s
		}
	}, lanczos.Goal{Tol: 1e-9, Enough: convexityTol, MaxSteps: min(4*n, 2000)})
	if err == nil && !(negated < convexityTol) {
		return fmt.Errorf("%w: it curves the wrong way in some direction", ErrNotConvex)
	}
	return err
}

// CheckSymmetric returns an error unless the square matrix q equals its transpose.
func CheckSymmetric(q *sparse.CSR) error {
	n, _ := q.Dims()
	transposed := q.Transpose()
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
				if row[j] != column[j] {
					return fmt.Errorf("the matrix Q is not symmetric: Q[%d,%d] = %v but Q[%[2]d,%[1]d] = %[4]v", i, j, row[j], column[j])
				}
				row[j], column[j] = 0, 0
			}
		}
	}
	return nil
}
