package dualise_test

import (
	"math"
	"testing"

	"github.com/saddle/saddle/internal/engine/effort"
	"github.com/saddle/saddle/lp/internal/dualise"
	"github.com/saddle/saddle/lp/internal/method"
	"github.com/saddle/saddle/lp/internal/methodtest"
	"github.com/saddle/saddle/lp/internal/oracle"
	"github.com/saddle/saddle/lp/internal/simplex"
	"github.com/saddle/saddle/pdhg"
)

func TestTheDualGivesTheExactAnswer(t *testing.T) {
	optima, rays, slacks := 0, 0, 0
	methodtest.Each(t, oracle.Plain, 6000, false, func(c methodtest.Case) {
		if c.Q != nil {
			return
		}
		dual, err := dualise.New(c.Program)
		if err != nil {
			if c.Status == pdhg.Optimal {
				t.Errorf("seed %d: %v", c.Seed, err)
			}
			return
		}
		if rows := dualise.Rows(c.Program); rows != len(dual.RowLower) {
			t.Errorf("seed %d: %d rows were foreseen, and there are %d", c.Seed, rows, len(dual.RowLower))
		}
		solver := simplex.FromBasis(dual.Program, dual.Scaling(c.Scaling()), 1e-6, nil)
		r := methodtest.Run(t, solver, 1e6, 10)
		if r.Outcome == method.Ray {
			c.WantRay(t, dual.PostsolveRay(r.Point))
			rays++
			return
		}
		optima++
		slacks += len(c.Cost) - len(dual.RowLower)
		z := dual.Postsolve(r.Point)
		c.WantOptimum(t, z, 1e-9)
		if got := dual.PostsolveObjective(solver.Glimpse().Objective); math.Abs(got-c.Objective) > 1e-9*(1+math.Abs(got)) {
			t.Errorf("seed %d: the dual's objective stands for %v, want %v", c.Seed, got, c.Objective)
		}
		c.WantOptimum(t, dual.Postsolve(dual.Presolve(z)), 1e-9)

		meter := &effort.Meter{Ctx: t.Context(), Budget: 1e6, MaxSteps: math.MaxInt}
		primal := simplex.FromBasis(c.Program, c.Scaling(), 1e-6, dual.PostsolveBasis(r.Basis, r.Point))
		if outcome := primal.Advance(meter).Outcome; outcome != method.Exact || meter.Steps > 0 {
			t.Errorf("seed %d: the complement ends with %v after %d pivots", c.Seed, outcome, meter.Steps)
		}
	})
	if min(optima, rays, slacks) < 100 {
		t.Errorf("only %d optima, %d rays and %d slacks", optima, rays, slacks)
	}
}
