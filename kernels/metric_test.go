package kernels_test

import (
	"errors"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/internal/testkit/simdtest"
	"github.com/saddle/saddle/kernels"
	"github.com/saddle/saddle/sparse"
)

func TestMetricAgreesWithADenseSolve(t *testing.T) {
	simdtest.EachBackend(t, func(t *testing.T) {
		for seed := range uint64(24) {
			r := corpus.Random(seed)
			rows, cols := 1+r.IntN(70), 1+r.IntN(70)
			a := corpus.Matrix(r, rows, cols, 1+r.IntN(4))
			tau := math.Ldexp(1, r.IntN(9)-4) / sparse.Norm(a)
			sigma := []float64{0.01, 0.25, 0.999}[seed%3] / (tau * sparse.Norm(a) * sparse.Norm(a))
			dense := mat.NewDense(rows+cols, rows+cols, nil)
			dense.Apply(func(i, j int, _ float64) float64 {
				switch {
				case i == j && i < cols:
					return 1 / tau
				case i == j:
					return 1 / sigma
				case min(i, j) < cols && max(i, j) >= cols:
					return -a.At(max(i, j)-cols, min(i, j))
				}
				return 0
			}, dense)
			p, err := kernels.NewMetric(a, tau, sigma)
			v := mat.NewVecDense(rows+cols, corpus.Vector(r, rows+cols))
			var product, solution mat.VecDense
			product.MulVec(dense, v)
			if err = errors.Join(err, solution.SolveVec(dense, v)); err != nil {
				t.Fatal(err)
			}
			for _, size := range []float64{1, 0x1p-700, 0x1p700} {
				check := func(name string, apply func(dst, v []float64), want *mat.VecDense) {
					got := floats.ScaleTo(make([]float64, p.Len()), size, v.RawVector().Data)
					apply(got, got)
					floats.Scale(1/size, got)
					if miss := floats.Distance(got, want.RawVector().Data, 2); !(miss <= 1e-11*want.Norm(2)) {
						t.Errorf("seed %d, size %g: %s is off by %g", seed, size, name, miss)
					}
				}
				check("MulVec", p.MulVec, &product)
				check("Solve", p.Solve, &solution)
			}
		}
	})
}

func TestMetricAllocatesNothingAndRefusesLongSteps(t *testing.T) {
	a := corpus.Matrix(corpus.Random(1), 300, 200, 5)
	longest := 1 / sparse.Norm(a)
	for _, step := range []float64{1.001 * longest, 0, -1, math.NaN(), math.Inf(1)} {
		if _, err := kernels.NewMetric(a, step, longest); err == nil {
			t.Errorf("τ = %v is accepted", step)
		}
	}
	p, err := kernels.NewMetric(a, longest/2, longest/2)
	if err != nil {
		t.Fatal(err)
	}
	v := corpus.Vector(corpus.Random(2), p.Len())
	if n := testing.AllocsPerRun(3, func() { p.Solve(v, v); p.MulVec(v, v) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
	v[7] = math.NaN()
	p.Solve(v, v)
	if !floats.HasNaN(v) {
		t.Error("a NaN is lost")
	}
}
