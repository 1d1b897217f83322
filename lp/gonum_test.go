package lp_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	gonum "gonum.org/v1/gonum/optimize/convex/lp"

	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/lp"
)

func TestSimplexAgreesWithGonum(t *testing.T) {
	outcomes := map[error]int{}
	for seed := range uint64(200) {
		r := corpus.Random(seed)
		rows := 1 + r.IntN(8)
		cols := rows + 1 + r.IntN(2*rows)
		a, b, c := mat.NewDense(rows, cols, corpus.Vector(r, rows*cols)), corpus.Vector(r, rows), corpus.Vector(r, cols)
		floats.AddConst(0.5, c)
		var results [2]float64
		var errs [2]error
		for k, simplex := range []func([]float64, mat.Matrix, []float64, float64, []int) (float64, []float64, error){gonum.Simplex, lp.Simplex} {
			results[k], _, errs[k] = simplex(c, a, b, 0, nil)
		}
		if outcomes[errs[0]]++; !errors.Is(errs[1], errs[0]) || math.Abs(results[0]-results[1]) > 1e-7*(1+math.Abs(results[0])) {
			t.Errorf("seed %d: gonum and we give %v and %v", seed, results, errs)
		}
	}
	if min(outcomes[nil], outcomes[gonum.ErrInfeasible], outcomes[gonum.ErrUnbounded]) < 10 {
		t.Errorf("the sample is lopsided: %v", outcomes)
	}
}

func TestSimplexNeedsNoFullRank(t *testing.T) {
	a := mat.NewDense(4, 3, []float64{1, 1, 0, 2, 2, 0, 0, 0, 0, 3, 3, 0})
	if f, x, err := lp.Simplex([]float64{1, 2, 1}, a, []float64{1, 2, 0, 3}, 0, nil); err != nil || !floats.EqualApprox(append(x, f), []float64{1, 0, 0, 1}, 1e-8) {
		t.Errorf("got %v, %v, %v", f, x, err)
	}
}

func TestSimplexToleranceDoesNotLoosenTheRows(t *testing.T) {
	c, a, b := lp.Convert([]float64{1, 1}, mat.NewDense(2, 2, []float64{1, 1, -1, -1}), []float64{1e6, -1e6 - 1}, nil, nil)
	for _, tol := range []float64{0, 1e-6, 1e-2} {
		if f, _, err := lp.Simplex(c, a, b, tol, nil); !errors.Is(err, lp.ErrInfeasible) {
			t.Errorf("at %v: %v, %v", tol, f, err)
		}
	}
}

func TestSimplexTakesInfiniteLimits(t *testing.T) {
	g := mat.NewDense(2, 1, []float64{1, -1})
	c, a, b := lp.Convert([]float64{1}, g, []float64{inf, -2}, nil, nil)
	if f, x, err := lp.Simplex(c, a, b, 0, nil); err != nil || math.Abs(f-2) > 1e-8 || x[2] != inf {
		t.Errorf("got %v, %v, %v", f, x, err)
	}
	c, a, b = lp.Convert([]float64{1}, g, []float64{-inf, -2}, nil, nil)
	if _, _, err := lp.Simplex(c, a, b, 0, nil); !errors.Is(err, lp.ErrInfeasible) {
		t.Errorf("a limit of -Inf gives %v", err)
	}
}

func TestSimplexAgreesWithGonumOnTies(t *testing.T) {
	compared := 0
	for seed := range uint64(500) {
		// A transport problem with small integers is full of ties, and its vertices are whole.
		r := corpus.Random(seed)
		from, to := 2+r.IntN(3), 2+r.IntN(3)
		a, b, c := mat.NewDense(from+to-1, from*to, nil), make([]float64, from+to), make([]float64, from*to)
		for j := range c {
			c[j] = float64(r.IntN(3))
			shipped := float64(r.IntN(3) / 2)
			for _, i := range []int{j / to, from + j%to} {
				if b[i] += shipped; i < from+to-1 {
					a.Set(i, j, 1)
				}
			}
		}
		got, x, err := lp.Simplex(c, a, b[:from+to-1], 0, nil)
		if err != nil || slices.ContainsFunc(x, func(v float64) bool { return v != math.Trunc(v) }) {
			t.Errorf("seed %d: %v, %v", seed, x, err)
		}
		if want, _, err := gonum.Simplex(c, a, b[:from+to-1], 1e-10, nil); err == nil {
			if compared++; math.Abs(got-want) > 1e-9 {
				t.Errorf("seed %d: got %v, want %v", seed, got, want)
			}
		}
	}
	if compared < 400 {
		t.Errorf("gonum solved only %d", compared)
	}
}

func TestSimplexStartsFromTheBasisGiven(t *testing.T) {
	for j := range 3 {
		if _, x, err := lp.Simplex([]float64{1, 1, 1}, mat.NewDense(1, 3, []float64{1, 1, 1}), []float64{7}, 0, []int{j}); err != nil || x[j] != 7 {
			t.Errorf("from column %d: %v, %v", j, x, err)
		}
	}
}
