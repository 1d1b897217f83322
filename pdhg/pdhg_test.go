package pdhg_test

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/internal/testkit/dense"
	"github.com/saddle/saddle/internal/testkit/simdtest"
	"github.com/saddle/saddle/pdhg"
	"github.com/saddle/saddle/prox"
	"github.com/saddle/saddle/sparse"
)

// These hide a built-in function or operator, so that it is taken for the user's own.
type (
	ownFunction struct{ prox.Function }
	ownOperator struct{ sparse.Linear }
)

func withQ(t *testing.T, p dense.Problem) dense.Problem {
	t.Helper()
	n := len(p.F.Left)
	var gram mat.Dense
	factor := corpus.Matrix(corpus.Random(9), n/2, n, 3)
	gram.Mul(factor.T(), factor)
	var err error
	if p.Q, err = sparse.FromMatrix(&gram); err != nil {
		t.Fatal(err)
	}
	return p
}

func TestSolveFindsASaddlePoint(t *testing.T) {
	for seed := range uint64(16) {
		p := dense.Random(corpus.Random(seed), 20, 30, 0)
		if seed&1 != 0 {
			p = withQ(t, p)
		}
		problem := p.Saddle()
		if seed&2 != 0 {
			problem.A = ownOperator{p.A}
		}
		if seed&4 != 0 {
			problem.F = ownFunction{p.F}
		}
		if seed&8 != 0 {
			problem.G = ownFunction{p.G}
		}
		result, err := pdhg.Solve(t.Context(), problem, &pdhg.Settings{Tol: 1e-10, MaxIters: 1e6})
		if err != nil || result.Status != pdhg.Optimal {
			t.Fatalf("seed %d: %+v, %v", seed, result, err)
		}
		if lo, hi := p.Subdifferential(slices.Concat(result.X, result.Y)); floats.Max(lo) > 1e-8 || floats.Min(hi) < -1e-8 {
			t.Errorf("seed %d: 0 is not in F(z)", seed)
		}
	}
}

// The larger problem has few arrivals among many coordinates, and so takes the local
// sweeps.
func TestStepperIDSMatchesTheDefinition(t *testing.T) {
	simdtest.EachBackend(t, func(t *testing.T) {
		small := dense.Random(corpus.Random(1), 20, 30, 0)
		for k, p := range []dense.Problem{small, withQ(t, small), dense.Random(corpus.Random(2), 90, 150, 0)} {
			for _, settings := range []pdhg.StepSettings{{}, {AGD: true}, {Method: pdhg.PPM}} {
				if k == 2 && (settings != pdhg.StepSettings{} || testing.Short()) || p.Q != nil && settings.Method == pdhg.PPM {
					continue
				}
				r := newRun(t, p, nil, settings, 80)
				for step, want := range r.remeasured(r.metric).ids {
					if math.Abs(r.ids[step]-want) > 1e-8*want {
						t.Fatalf("problem %d, %+v, step %d: %v, want %v", k, settings, step, r.ids[step], want)
					}
				}
			}
		}
	})
}

func TestEveryMethodTakesAQuadratic(t *testing.T) {
	p := withQ(t, dense.Random(corpus.Random(1), 6, 8, 0))
	for _, method := range []pdhg.Method{pdhg.PDHG, pdhg.PPM, pdhg.LinearizedADMM, pdhg.ADMM} {
		if r := newRun(t, p, nil, pdhg.StepSettings{Method: method}, 60); r.neverRises() != nil || !(r.ids[60] < r.ids[1]/5) {
			t.Errorf("method %d: %v", method, r.ids)
		}
	}
}

func TestIterateHashIsPinned(t *testing.T) {
	simdtest.EachBackend(t, func(t *testing.T) {
		var all [][]float64
		p := dense.Random(corpus.Random(1), 40, 50, 0.25)
		for _, settings := range []pdhg.StepSettings{{}, {AGD: true}, {Method: pdhg.PPM}, {Method: pdhg.ADMM}} {
			for _, p := range []dense.Problem{p, withQ(t, p)} {
				r := newRun(t, p, nil, settings, 12)
				all = append(append(all, r.z...), r.ids)
			}
		}
		if got := simdtest.Hash(all...); got != 0xe915f0bbabefe81f {
			t.Errorf("the hash is %#x", got)
		}
	})
}

func TestStepsDoNotAllocate(t *testing.T) {
	for _, agd := range []bool{false, true} {
		s, err := pdhg.NewStepper(t.Context(), dense.Random(corpus.Random(1), 200, 300, 0).Saddle(), &pdhg.StepSettings{AGD: agd})
		if err != nil {
			t.Fatal(err)
		}
		ctx := t.Context()
		if n := testing.AllocsPerRun(100, func() {
			if err = s.Step(ctx); err == nil {
				_, err = s.IDS(ctx)
			}
		}); n != 0 || err != nil {
			t.Errorf("%v allocations a step (%v)", n, err)
		}
		s.Close()
	}
}

func TestBadProblemsAreErrors(t *testing.T) {
	a := corpus.Matrix(corpus.Random(1), 3, 2, 1)
	q := func(values ...float64) *sparse.CSR {
		m, _ := sparse.FromMatrix(mat.NewDense(2, 2, values))
		return m
	}
	for want, problem := range map[string]pdhg.Problem{
		"no operator":      {},
		"function f":       {A: a, F: prox.L1(-1)},
		"function g":       {A: a, G: &prox.Separable{Lower: []float64{1, 2}}},
		"starting x":       {A: a, X0: []float64{1}},
		"entry 1 is NaN":   {A: a, Y0: []float64{0, math.NaN(), 0}},
		"not symmetric":    {A: a, Q: q(1, 1, 0, 1)},
		"eigenvalue of -1": {A: a, Q: q(1, 2, 2, 1)},
		"want 2×2":         {A: a, Q: a},
	} {
		if _, err := pdhg.Solve(t.Context(), problem, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if _, err := pdhg.NewStepper(t.Context(), pdhg.Problem{A: a}, &pdhg.StepSettings{Tau: 1 / sparse.Norm(a)}); err == nil || !strings.Contains(err.Error(), "too long") {
		t.Errorf("a step of 1/‖A‖ gives %v", err)
	}
}

// poisoned is a function whose prox fails.
type poisoned struct{ prox.Separable }

func (poisoned) Prox(dst, _ []float64, _ float64) { dst[0] = math.NaN() }

func TestEarlyStops(t *testing.T) {
	problem := dense.Random(corpus.Random(1), 20, 30, 0).Saddle()
	stops := func(ctx context.Context, settings *pdhg.Settings, want pdhg.Status, iterations int) {
		t.Helper()
		if result, err := pdhg.Solve(ctx, problem, settings); err != nil || result.Status != want || result.Iterations > iterations {
			t.Errorf("got %+v, %v; want %v", result, err, want)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	stops(ctx, &pdhg.Settings{Tol: -1, MaxIters: 77}, pdhg.IterationLimit, 77)
	stops(ctx, &pdhg.Settings{Tol: -1, TimeLimit: 1}, pdhg.TimeLimit, math.MaxInt)
	stops(ctx, &pdhg.Settings{Tol: -1, Progress: func(pdhg.Progress) { cancel() }}, pdhg.Interrupted, 40)
	stops(ctx, nil, pdhg.Interrupted, 0)
	problem.F = poisoned{}
	stops(t.Context(), nil, pdhg.NumericalError, 1)
}
