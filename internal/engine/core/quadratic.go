package core

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/saddle/saddle/internal/engine/lanczos"
	"github.com/saddle/saddle/internal/machine/blocks"
	"github.com/saddle/saddle/internal/machine/team"
	"github.com/saddle/saddle/sparse"
)

// ErrNotConvex says that Q is not positive semidefinite.
var ErrNotConvex = errors.New("the quadratic objective is not convex")

// The least eigenvalue of Q, once scaled to a unit diagonal, may be slightly negative.
const (
	// mostBend forgives, with a warning, a singular Q that was written with few digits.
	mostBend = 1e-4
	// noBend is what arithmetic alone does to a singular Q, and needs no warning.
	noBend = 1e-9
)

// quadratic is a Q that has been checked.
type quadratic struct {
	*sparse.CSR
	diagonal []float64
	coupled  bool    // it has entries off the diagonal
	bend     float64 // minus its least scaled eigenvalue, where that is negative
}

// checkQuadratic returns an error unless Q is n×n, symmetric and positive
// semidefinite, each to rounding.
func (s *Spec) checkQuadratic(ctx context.Context, n int) (q quadratic, err error) {
	if rows, cols := s.Q.Dims(); rows != n || cols != n {
		return q, fmt.Errorf("the matrix Q is %d×%d, want %d×%[3]d", rows, cols, n)
	}
	if q.CSR = s.Q; !s.Symmetric {
		if q.CSR, err = Symmetrise(s.Q); err != nil {
			return q, err
		}
	}
	q.diagonal = Diagonal(q.CSR)
	dominant := true
	for i, d := range q.diagonal {
		if d < 0 {
			return q, fmt.Errorf("%w: Q[%d,%[2]d] has the wrong sign, and curves it by %.3g", ErrNotConvex, i, d)
		}
		columns, values := q.Row(i)
		beside := 0.0
		for k, j := range columns {
			if j == i || values[k] == 0 {
				continue
			}
			if other := q.diagonal[j]; d == 0 {
				least := (other - math.Sqrt(float64(other*other)+float64(4*values[k]*values[k]))) / 2
				return q, fmt.Errorf("%w: Q[%d,%[2]d] is zero but Q[%[2]d,%d] is not, which curves it by %.3g", ErrNotConvex, i, j, least)
			}
			beside += math.Abs(values[k])
		}
		dominant, q.coupled = dominant && beside <= d, q.coupled || beside > 0
	}
	within := func(bend float64) bool { return s.Convex != nil && s.Convex(q.CSR, q.allowance(bend)) }
	if dominant || within(noBend) {
		return q, nil
	}
	tol := 1e-9
	if within(mostBend / 2) {
		tol = 1e-4 // only a warning depends on it
	}
	if q.bend, err = q.measureBend(ctx, tol); err == nil && !(q.bend < mostBend) {
		err = fmt.Errorf("%w: scaled to a unit diagonal, Q has an eigenvalue of %.3g, and rounding explains only %.0e", ErrNotConvex, -q.bend, -mostBend)
	}
	return q, err
}

// allowance returns the diagonal that makes up for a bend.
func (q quadratic) allowance(bend float64) []float64 {
	allowance := make([]float64, len(q.diagonal))
	for j, d := range q.diagonal {
		allowance[j] = cmp.Or(bend*d, 1) // a row with no diagonal is empty
	}
	return allowance
}

// measureBend returns minus the least eigenvalue of Q, once scaled to a unit diagonal. It is rough if Q is definite.
func (q quadratic) measureBend(ctx context.Context, tol float64) (float64, error) {
	n := len(q.diagonal)
	scale, scaled := make([]float64, n), make([]float64, n)
	for j, d := range q.diagonal {
		if d > 0 {
			scale[j] = 1 / math.Sqrt(d)
		}
	}
	return lanczos.Largest(ctx, blocks.NewSide(team.New(1), n), func(dst, x []float64) {
		for j, s := range scale {
			scaled[j] = s * x[j]
		}
		q.MulVec(dst, scaled)
		for j, s := range scale {
			dst[j] *= -s
		}
	}, lanczos.Goal{Tol: tol, MaxSteps: min(4*n, 2000), UnlessNegative: true})
}

func (q quadratic) warnings() []string {
	if q.bend <= noBend {
		return nil
	}
	return []string{fmt.Sprintf("Q is not quite convex: scaled to a unit diagonal, it has an eigenvalue of %.3g. That is taken for the rounding of its entries", -q.bend)}
}
