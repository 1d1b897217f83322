package lp_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/saddle/saddle/internal/testkit/verify"
	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/lp/internal/oracle"
)

// The edits lead through every status, and far from the scale that the kept vertex was made for.
func TestASolverAgreesWithColdSolvesAfterAnyEdits(t *testing.T) {
	for seed := range uint64(60) {
		m, r := oracle.Draw(seed, oracle.Plain).Model, rand.New(rand.NewPCG(seed, 1))
		settings := lp.Settings{MaxIters: 100_000, Ranging: seed%2 == 0 && m.Q == nil}
		solver, err := lp.NewSolver(m, &settings)
		if err != nil {
			t.Fatal(err)
		}
		for edit := range 8 {
			got, err := solver.Solve(t.Context())
			if err != nil {
				t.Fatal(err)
			}
			want := solve(t, m, settings)
			if err := verify.Claim(m, got, 1e-6); err != nil || got.Status != want.Status ||
				got.Status == lp.Optimal && math.Abs(got.Objective-want.Objective) > 1e-5*(1+math.Abs(want.Objective)) {
				t.Fatalf("seed %d, edit %d: %v at %v, want %v at %v: %v", seed, edit, got.Status, got.Objective, want.Status, want.Objective, err)
			}
			i, j, k, shift := r.IntN(len(m.RowLower)), r.IntN(len(m.Cost)), r.IntN(len(m.Cost)), float64(r.IntN(5)-2)
			m.RowLower[i], m.RowUpper[i] = m.RowLower[i]+shift, m.RowUpper[i]+shift
			m.Lower[j], m.Upper[j] = []float64{math.Inf(-1), -3, 0}[r.IntN(3)], []float64{0, 5, math.Inf(1)}[r.IntN(3)]
			m.Cost[k] = float64(r.IntN(9)-4) * []float64{1, 1, 1e5}[r.IntN(3)]
			solver.SetLimits(i, m.RowLower[i], m.RowUpper[i])
			solver.SetBounds(j, m.Lower[j], m.Upper[j])
			solver.SetCost(k, m.Cost[k])
		}
	}
}

// Two free columns are alike, and a new cost tells them apart by too little for any tolerance. The model is then unbounded.
func TestANewCostCanMakeColumnsNearlyParallel(t *testing.T) {
	var b lp.Builder
	inf := math.Inf(1)
	x, twin, slack := b.Variable("", 1, -inf, inf), b.Variable("", 1, -inf, inf), b.Variable("", 5, 0, inf)
	for i, row := range [][2]float64{{1, 2}, {3, 1}} {
		b.Constraint("", float64(i+1), inf,
			lp.Term{Coefficient: row[0], Variable: x}, lp.Term{Coefficient: row[0], Variable: twin}, lp.Term{Coefficient: row[1], Variable: slack})
	}
	m, _ := b.Model()
	solver, err := lp.NewSolver(m, nil)
	if err != nil {
		t.Fatal(err)
	}
	for _, cost := range []float64{1, 1 + 1e-12} {
		solver.SetCost(twin, cost)
		if got, err := solver.Solve(t.Context()); err != nil || (got.Status == lp.Optimal) != (cost == 1) {
			t.Errorf("at a cost of %v: %v, %+v", cost, err, got)
		}
	}
}
