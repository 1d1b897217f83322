// Package lanczos estimates the largest eigenvalue of a symmetric operator.
package lanczos

import (
	"context"
	"math"

	"github.com/saddle/saddle/internal/machine/blocks"
	"github.com/saddle/saddle/internal/machine/simd"
)

// Goal says when an estimate is good enough.
type Goal struct {
	Tol      float64 // on the relative rise per step
	Enough   float64 // if not zero, stop on reaching this
	MaxSteps int
	// UnlessNegative stops as soon as the eigenvalue is all but certain to be negative.
	UnlessNegative bool
}

// Precise asks for nearly full precision.
var Precise = Goal{Tol: 1e-14, MaxSteps: 2000}

// Largest returns an estimate from below of the largest eigenvalue of the
// operator that apply computes on the side's coordinates. It returns NaN if the
// products overflow.
func Largest(ctx context.Context, side *blocks.Side, apply func(dst, x []float64), goal Goal) (float64, error) {
	n := side.Len()
	if side.Whole().Len == 0 {
		return 0, nil
	}
	v, previous, w := start(n, side.Ranks.Rank()), make([]float64, n), make([]float64, n)
	dot := func(x, y []float64) float64 {
		side.Each(&simd.Dot{X: x, Y: y})
		return side.Sums()[0]
	}
	// The Lanczos vectors are v/length and previous/previousLength: dividing
	// through would cost a pass.
	length, previousLength := math.Sqrt(dot(v, v)), 1.0
	var t tridiagonal
	estimate, beta, lastTest := math.Inf(-1), 0.0, 0
	for step := 1; ; step++ {
		if err := ctx.Err(); err != nil {
			return math.NaN(), err
		}
		apply(w, v)
		side.Each(&simd.Combine{Dst: w, X: w, Y: previous, Alpha: 1 / length, Beta: -beta / previousLength})
		alpha := dot(w, v) / length
		side.Each(&simd.Combine{Dst: w, X: w, Y: v, Alpha: 1, Beta: -alpha / length})
		t.push(alpha, beta)
		if beta = math.Sqrt(dot(w, w)); !(beta <= math.MaxFloat64) {
			return math.NaN(), nil
		}
		previous, v, w, previousLength, length = v, w, previous, length, beta

		last := beta <= 1e-14*t.radius || step == goal.MaxSteps
		if !last && step < lastTest+lastTest/8 {
			continue
		}
		old := estimate
		estimate = t.largest(old, goal.Tol/100)
		settled := step > 3 && estimate-old <= goal.Tol*math.Abs(estimate)*float64(step-lastTest)
		enough := goal.Enough != 0 && estimate >= goal.Enough
		if last || settled || enough || goal.UnlessNegative && surelyNegative(estimate, t.radius, step) {
			return estimate, nil
		}
		lastTest = step
	}
}

// surelyNegative reports whether so many steps would have found an eigenvalue of zero. From a random start,
// the chance of an error of ε times the spectrum's width is under 2√n·exp(−√ε·(2·steps − 1)) (Kuczyński and Woźniakowski).
func surelyNegative(estimate, radius float64, steps int) bool {
	const exponent = 36
	return estimate < 0 && math.Sqrt(-estimate/radius)*float64(2*steps-1) > exponent
}

// start returns a fixed vector of pseudo-random entries. They lean positive, as
// the top singular vector of most real matrices does.
func start(n, rank int) []float64 {
	v := make([]float64, n)
	state := uint64(1 + rank)
	for i := range v {
		state = state*6364136223846793005 + 1442695040888963407
		v[i] = float64(int32(state>>40) - 1<<22)
	}
	return v
}

// tridiagonal is a symmetric matrix with a diagonal and the squares beside it.
type tridiagonal struct {
	diagonal, squares []float64
	radius            float64 // a third of it bounds every entry
}

func (t *tridiagonal) push(alpha, beta float64) {
	t.diagonal, t.squares = append(t.diagonal, alpha), append(t.squares, beta*beta)
	t.radius = max(t.radius, 3*math.Abs(alpha), 3*beta)
}

// largest finds the largest eigenvalue, which is at least lo, to a relative tolerance. Each round of the
// search tries four points, as their divisions then overlap.
func (t *tridiagonal) largest(lo, tol float64) float64 {
	lo, hi := max(lo, -t.radius), t.radius
	for round := 0; round < 26 && hi-lo > tol*math.Abs(lo); round++ {
		step := (hi - lo) / 5
		at := [...]float64{lo, lo + step, lo + float64(2*step), lo + float64(3*step), lo + float64(4*step), hi}
		reached := t.reached([4]float64(at[1:]))
		lo, hi = at[reached], at[reached+1]
	}
	return lo
}

// reached counts the points, which rise, that some eigenvalue is not below. There x·I − T is not positive definite.
func (t *tridiagonal) reached(x [4]float64) (count int) {
	p0, p1, p2, p3 := 1.0, 1.0, 1.0, 1.0
	for i, alpha := range t.diagonal {
		square := t.squares[i]
		p0, p1, p2, p3 = x[0]-alpha-square/p0, x[1]-alpha-square/p1, x[2]-alpha-square/p2, x[3]-alpha-square/p3
		switch {
		case p3 <= 0:
			return 4
		case p2 <= 0:
			count = 3
		case p1 <= 0:
			count = max(count, 2)
		case p0 <= 0:
			count = max(count, 1)
		}
	}
	return count
}

// Norm returns an estimate from below of ‖A‖, where forward multiplies by A and
// backward by Aᵀ, and x and y are the sides of A's columns and rows. The goal
// applies to ‖A‖².
func Norm(ctx context.Context, x, y *blocks.Side, forward, backward func(dst, x []float64), goal Goal) (float64, error) {
	if y.Whole().Len < x.Whole().Len {
		x, y, forward, backward = y, x, backward, forward
	}
	between := make([]float64, y.Len())
	// Lanczos squares ‖A‖², so the first product fixes a power of two that keeps
	// huge and tiny matrices in range.
	unit := 0.0
	square, err := Largest(ctx, x, func(dst, v []float64) {
		forward(between, v)
		if unit == 0 {
			unit = safeUnit(y, between)
		}
		if unit != 1 {
			y.Each(&simd.Combine{Dst: between, X: between, Y: between, Alpha: unit})
		}
		backward(dst, between)
		if unit != 1 {
			x.Each(&simd.Combine{Dst: dst, X: dst, Y: dst, Alpha: unit})
		}
	}, goal)
	if unit == 0 {
		return 0, err
	}
	return math.Sqrt(max(square, 0)) / unit, err
}

// safeUnit returns a power of two that brings v into a safe range, 1 if it is.
func safeUnit(side *blocks.Side, v []float64) float64 {
	largest := 0.0
	for _, e := range v {
		if e = math.Abs(e); e > largest {
			largest = e
		}
	}
	if _, exponent := math.Frexp(side.Ranks.Max(largest)); exponent < -100 || exponent > 100 {
		return math.Ldexp(1, -exponent)
	}
	return 1
}
