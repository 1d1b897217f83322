package interior_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/lp/internal/interior"
	"github.com/saddle/saddle/lp/internal/method"
	"github.com/saddle/saddle/lp/internal/methodtest"
	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/pdhg"
	"github.com/saddle/saddle/sparse"
)

// start returns the method as the driver sets it up, and a case for its answer.
func start(t *testing.T, seed uint64, p *program.Program, status pdhg.Status, objective float64) (*interior.Method, methodtest.Case) {
	f, j := methodtest.NewForm(t, p, false)
	scaling, err := f.Scaling()
	if err != nil {
		t.Fatal(err)
	}
	return interior.New(j, f.System(), scaling, 1e-8), methodtest.Case{Seed: seed, Program: p, Status: status, Objective: objective, Judge: j}
}

// conic returns a program of free variables, in which Ax − apex lies in cones of one size.
func conic(cost []float64, a *mat.Dense, apex []float64, size int) *program.Program {
	p := &program.Program{Cost: cost, RowLower: apex, RowUpper: apex}
	p.A, _ = sparse.FromMatrix(a)
	p.Lower, p.Upper = slices.Repeat([]float64{math.Inf(-1)}, len(cost)), slices.Repeat([]float64{math.Inf(1)}, len(cost))
	for first := 0; first < len(apex); first += size {
		p.Cones = append(p.Cones, program.Cone{First: first, Size: size})
	}
	return p
}

// The least t with t ≥ ‖Ax − b‖ is the residual of least squares. Short and long cones have different KKT blocks.
func TestAConeFindsTheLeastSquares(t *testing.T) {
	for seed, rows := range []int{3, 7, 12, 100} {
		r, n := corpus.Random(uint64(seed)), rows/2
		a, b := mat.NewDense(rows, n, corpus.Vector(r, rows*n)), corpus.Vector(r, rows)
		var x, fit mat.VecDense
		if err := x.SolveVec(a, mat.NewVecDense(rows, b)); err != nil {
			t.Fatal(err)
		}
		fit.MulVec(a, &x)

		whole, cost := mat.NewDense(1+rows, 1+n, nil), make([]float64, 1+n)
		whole.Slice(1, 1+rows, 1, 1+n).(*mat.Dense).Copy(a)
		whole.Set(0, 0, 1)
		cost[0] = 1
		m, c := start(t, uint64(seed), conic(cost, whole, slices.Concat([]float64{0}, b), 1+rows), pdhg.Optimal, floats.Distance(fit.RawVector().Data, b, 2))
		c.WantOptimum(t, methodtest.Run(t, m, 1, 100).Point, 1e-7)
	}
}

// A dense matrix makes a factorisation dear, which is when the method takes centring steps.
func TestItFindsAPlantedOptimumOfDenseCones(t *testing.T) {
	const n, size, rows = 100, 4, 240
	for seed := range uint64(3) {
		r := corpus.Random(seed)
		a, x := mat.NewDense(rows, n, corpus.Vector(r, rows*n)), mat.NewVecDense(n, corpus.Vector(r, n))
		// Each slack and its dual lie opposite each other on the boundary, so they are orthogonal.
		slacks, duals := corpus.Vector(r, rows), make([]float64, rows)
		for first := 0; first < rows; first += size {
			slack, dual := slacks[first:][:size], duals[first:][:size]
			slack[0] = floats.Norm(slack[1:], 2)
			floats.ScaleTo(dual, -math.Pow10(r.IntN(3)-1), slack)
			dual[0] = -dual[0]
		}
		var cost, apex mat.VecDense
		cost.MulVec(a.T(), mat.NewVecDense(rows, duals))
		apex.MulVec(a, x)
		apex.SubVec(&apex, mat.NewVecDense(rows, slacks))
		for _, embedded := range []bool{false, true} {
			m, c := start(t, seed, conic(cost.RawVector().Data, a, apex.RawVector().Data, size), pdhg.Optimal, mat.Dot(&cost, x))
			m.Embedded = embedded
			c.WantOptimum(t, methodtest.Run(t, m, 1, 100).Point, 1e-7)
		}
	}
}

// exponential is [conic] with exponential cones.
func exponential(cost []float64, a *mat.Dense, apex []float64) *program.Program {
	p := conic(cost, a, apex, 3)
	for k := range p.Cones {
		p.Cones[k].Kind = program.Exponential
	}
	return p
}

// The least exp(x − shift) + exp(−x − shift) is 2·exp(−shift), at x = 0. A bound keeps x above −1.
func TestExponentialConesFindATinyOptimumToo(t *testing.T) {
	for _, shift := range []float64{-3, 0, 15} {
		for _, embedded := range []bool{false, true} {
			a := mat.NewDense(6, 3, []float64{1, 0, 0, 0, 0, 0, 0, 0, 1, 0, 1, 0, 0, 0, 0, 0, 0, -1})
			p := exponential([]float64{1, 1, 0}, a, []float64{0, -1, shift, 0, -1, shift})
			p.Lower[2] = -1
			m, _ := start(t, 0, p, pdhg.Optimal, 0)
			m.Embedded = embedded
			if got := p.Objective(methodtest.Run(t, m, 1, 100).Point.X); !(math.Abs(got*math.Exp(shift)-2) < 1e-6) {
				t.Errorf("at a shift of %v the objective is %v (embedded: %v)", shift, got, embedded)
			}
		}
	}
}

func TestConesWithNoOptimumGiveARay(t *testing.T) {
	for status, p := range map[pdhg.Status]*program.Program{
		// Two discs of radius 1, whose centres are (0, 0) and (3, 4).
		pdhg.Infeasible: conic([]float64{1, 1}, mat.NewDense(6, 2, []float64{0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1}), []float64{-1, 0, 0, -1, 3, 4}, 3),
		// The least t − 2x with t ≥ ‖(x, 1)‖.
		pdhg.Unbounded: conic([]float64{1, -2}, mat.NewDense(3, 2, []float64{1, 0, 0, 1, 0, 0}), []float64{0, 0, -1}, 3),
	} {
		for _, embedded := range []bool{false, true} {
			m, c := start(t, 0, p, status, 0)
			m.Embedded = embedded
			r := methodtest.Run(t, m, 1, 100)
			if r.Outcome != method.Ray || (r.Point.Y != nil) != (status == pdhg.Infeasible) {
				t.Fatalf("the %v program ends with %+v (embedded: %v)", status, r, embedded)
			}
			c.WantRay(t, r.Point)
		}
	}
}
