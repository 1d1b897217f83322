package driver_test

import (
	"math"
	"strings"
	"testing"

	"github.com/saddle/saddle/internal/engine/run"
	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/lp/internal/driver"
	"github.com/saddle/saddle/lp/internal/oracle"
	"github.com/saddle/saddle/lp/internal/policy"
	"github.com/saddle/saddle/lp/internal/program"
)

func steps(a *driver.Answer) int { return a.Report.Iterations + a.Pivots + a.InteriorIterations }

func TestAnOptimalStartNeedsNoStep(t *testing.T) {
	m, optimum := corpus.LP(1, 500)
	kept := new(driver.Kept)
	cold := solve(t, m, driver.Options{Method: policy.Simplex, Presolve: policy.Never, Kept: kept})
	if steps(cold) == 0 {
		t.Fatal("a cold start needs none either")
	}
	for name, o := range map[string]driver.Options{
		"the point":    {Start: program.Point{X: cold.Values, Y: program.Scaled(-1, cold.Duals)}, Finish: policy.Never},
		"the basis":    {Basis: cold.Basis},
		"what is kept": {Kept: kept},
	} {
		a := solve(t, m, o)
		if err := check(m, a, oracle.Answer{Status: lp.Optimal, Objective: optimum}); err != nil || steps(a) != 0 {
			t.Errorf("from %s: %v, in %d steps", name, err, steps(a))
		}
	}
}

func TestAPoorStartChangesNoAnswer(t *testing.T) {
	for seed, c := range draws(oracle.Plain, 60) {
		r := corpus.Random(seed)
		start := program.Point{X: corpus.Vector(r, len(c.Model.Cost)), Y: corpus.Vector(r, len(c.Model.RowLower))}
		for _, method := range []policy.Stage{0, policy.PDHG} {
			if err := check(c.Model, solve(t, c.Model, driver.Options{Method: method, Start: start}), c.Answer); err != nil {
				t.Errorf("seed %d, %v: %v", seed, method, err)
			}
		}
	}
}

func TestAStartThatIsNoPointIsAnError(t *testing.T) {
	for _, x := range [][]float64{{1}, {1, math.NaN()}} {
		_, err := trySolve(t.Context(), workshop(), run.Options{}, driver.Options{Start: program.Point{X: x}})
		if err == nil || !strings.Contains(err.Error(), "warm start") {
			t.Errorf("from %v: %v", x, err)
		}
	}
}

func TestWhatIsKeptFollowsEveryEdit(t *testing.T) {
	for _, method := range methods {
		m, kept := workshop(), new(driver.Kept)
		for _, edit := range []struct {
			name  string
			apply func()
		}{
			{"none", func() {}},
			{"a cost", func() { m.Cost[0] = -9 }},
			{"a limit", func() { m.RowUpper[2] = 9 }},
			{"a bound that cannot be met", func() { m.Lower[0] = 5 }},
			{"that bound undone", func() { m.Lower[0] = 0 }},
			{"no limits on y", func() { m.RowUpper[1], m.RowUpper[2] = inf, inf }},
			{"those limits back", func() { m.RowUpper[1], m.RowUpper[2] = 12, 18 }},
			{"the matrix", func() { m.A = matrix(3, 2, 2, 1, 0, 5, 1, 7); kept.Forget(false) }},
		} {
			edit.apply()
			if err := check(m, solve(t, m, driver.Options{Method: method, Kept: kept}), oracle.Solve(m)); err != nil {
				t.Errorf("%v, after %s: %v", method, edit.name, err)
			}
		}
	}
}
