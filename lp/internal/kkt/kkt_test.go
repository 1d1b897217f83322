package kkt_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/saddle/saddle/internal/engine/effort"
	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/lp/internal/kkt"
	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/sparse"
)

// One cone's block is dense, and the other's is a diagonal plus two outer products.
func TestASolveMatchesADenseOne(t *testing.T) {
	const rows, cols = 30, 12
	r, meter := corpus.Random(1), effort.Unlimited(t.Context())
	p := &program.Program{A: corpus.Matrix(r, rows, cols, 3), Cost: make([]float64, cols), RowLower: make([]float64, rows), Cones: []program.Cone{{First: 2, Size: 3}, {First: 9, Size: 17}}}
	system := kkt.New(p, 1)
	if !system.Prepare(1, meter) {
		t.Fatal(meter.Err)
	}
	for range 2 { // the second must replace the first's values
		whole, diagonal := mat.NewDense(rows+cols, rows+cols, nil), slices.Concat(slices.Repeat([]float64{0.5}, cols), slices.Repeat([]float64{-0.25}, rows))
		p.A.DoNonZero(func(i, j int, v float64) {
			whole.Set(cols+i, j, v)
			whole.Set(j, cols+i, v)
		})
		whole.Add(whole, mat.NewDiagDense(len(diagonal), slices.Clone(diagonal)))
		for k, c := range p.Cones {
			w, first := corpus.Vector(r, c.Size), cols+c.First
			w[0] = math.Hypot(1, floats.Norm(w[1:], 2))
			floats.AddConst(-system.SetCone(k, 3, w), c.Of(diagonal[cols:]))
			block := whole.Slice(first, first+c.Size, first, first+c.Size).(*mat.Dense)
			block.RankOne(block, -2*3, mat.NewVecDense(c.Size, w), mat.NewVecDense(c.Size, w))
			block.Add(block, mat.NewDiagDense(c.Size, append([]float64{3}, slices.Repeat([]float64{-3}, c.Size-1)...)))
		}
		b, got := corpus.Vector(r, rows+cols), make([]float64, rows+cols)
		var want mat.VecDense
		if err := want.SolveVec(whole, mat.NewVecDense(len(b), b)); err != nil || !system.Factor(diagonal, meter) {
			t.Fatal(err)
		}
		system.Solve(got, b, meter)
		refined := make([]float64, len(b))
		system.Refine(refined, b, diagonal, slices.Repeat([]float64{1}, len(b)), 1e-13, meter)
		if w := want.RawVector().Data; !floats.EqualApprox(got, w, 1e-11) || !floats.EqualApprox(refined, w, 1e-11) {
			t.Errorf("got %v and %v, want %v", got, refined, w)
		}
	}
}

// A ring's Laplacian has the least eigenvalue 0.
func TestDefiniteTellsAConvexMatrix(t *testing.T) {
	const n = 200
	for shift, want := range map[float64]bool{-0.01: false, 0.01: true} {
		ring := mat.NewDense(n, n, nil)
		for i := range n {
			ring.Set(i, i, 2+shift)
			ring.Set(i, (i+1)%n, -1)
			ring.Set((i+1)%n, i, -1)
		}
		q, err := sparse.FromMatrix(ring)
		if err != nil {
			t.Fatal(err)
		}
		if got := kkt.Definite(q, slices.Repeat([]float64{1e-9}, n), 1, effort.Unlimited(t.Context())); got != want {
			t.Errorf("with a shift of %v, Definite gives %v", shift, got)
		}
	}
}

// Columns and rows go out and come in, and each border must solve as new factors do.
func TestABorderSolvesAsNewFactorsDo(t *testing.T) {
	const rows, cols = 40, 90
	r, meter := corpus.Random(2), effort.Unlimited(t.Context())
	var square mat.Dense
	root := corpus.Matrix(r, cols, cols, 4)
	square.Mul(root.T(), root)
	q, err := sparse.FromMatrix(&square)
	p := &program.Program{A: corpus.Matrix(r, rows, cols, 6), Q: q, Cost: make([]float64, cols), RowLower: make([]float64, rows)}
	updated, fresh := kkt.New(p, 1), kkt.New(p, 1)
	if err != nil || !updated.Prepare(1, meter) || !fresh.Prepare(1, meter) {
		t.Fatal(err, meter.Err)
	}
	omitted, bordered := make([]bool, rows+cols), 0
	for k := range omitted {
		omitted[k] = k%3 == 0
	}
	for range 20 {
		diagonal := slices.Concat(slices.Repeat([]float64{0.5}, cols), slices.Repeat([]float64{-0.25}, rows))
		for k := range diagonal {
			if omitted[k] = omitted[k] != (k%7 < 2 && r.IntN(10) == 0); omitted[k] {
				diagonal[k] *= kkt.Omitted
			}
		}
		if !updated.Update(diagonal, 100, meter) || !fresh.Factor(diagonal, meter) {
			t.Fatal(meter.Err)
		}
		if updated.Bordered() {
			bordered++
		}
		got := corpus.Vector(r, rows+cols)
		want := slices.Clone(got)
		updated.Solve(got, got, meter)
		fresh.Solve(want, want, meter)
		// Refinement reads the tiny entries too, times their diagonal.
		floats.Mul(got, diagonal)
		floats.Mul(want, diagonal)
		if !floats.EqualApprox(got, want, 1e-9) {
			t.Fatalf("got %v, want %v", got, want)
		}
	}
	if bordered < 15 {
		t.Errorf("only %d updates have left a border", bordered)
	}
}

func TestNewValuesOnAPatternNeedNoOrdering(t *testing.T) {
	const rows, cols = 300, 500
	a, orderings := corpus.Matrix(corpus.Random(1), rows, cols, 5), new(kkt.Orderings)
	var doubled mat.Dense
	doubled.Scale(2, a)
	same, err := sparse.FromMatrix(&doubled)
	if err != nil {
		t.Fatal(err)
	}
	var work, factorisation []int64
	for _, matrix := range []*sparse.CSR{a, corpus.Matrix(corpus.Random(2), rows, cols, 5), same} {
		system, meter := kkt.New(&program.Program{A: matrix, Cost: make([]float64, cols), RowLower: make([]float64, rows)}, 1), effort.Unlimited(t.Context())
		if system.Orderings = orderings; !system.Prepare(1, meter) {
			t.Fatal(meter.Err)
		}
		cost, _ := system.Cost()
		work, factorisation = append(work, meter.Work), append(factorisation, cost)
	}
	if 3*work[2] > 2*min(work[0], work[1]) || factorisation[2] != factorisation[0] {
		t.Errorf("the orderings take %v, for factorisations of %v", work, factorisation)
	}
}
