package driver_test

import (
	"testing"
	"time"

	"github.com/saddle/saddle/internal/engine/run"
	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/lp/internal/driver"
	"github.com/saddle/saddle/lp/internal/oracle"
	"github.com/saddle/saddle/lp/internal/policy"
	"github.com/saddle/saddle/pdhg"
)

// One huge cost or limit hides a ray from PDHG, and the search leaves that number out. The trial lets it start early.
func TestASearchFindsAHiddenRay(t *testing.T) {
	for _, test := range []struct {
		twist  oracle.Twist
		status pdhg.Status
		search policy.Stage
	}{
		{oracle.HugePenalty, lp.Infeasible, policy.FarkasSearch},
		{oracle.HugeLimit, lp.Unbounded, policy.ImprovingSearch},
	} {
		searched := false
		trial := &policy.Trial{Constants: policy.Default, Observe: func(turn policy.Turn, _ int64, _ time.Duration) { searched = searched || turn.Stage == test.search }}
		trial.FirstSearch = 100
		for seed, c := range draws(test.twist, 150) {
			if c.Status != test.status {
				continue
			}
			o := driver.Options{Method: policy.PDHG, Presolve: policy.Never, Finish: policy.Never, Progress: func(run.Progress) {}}
			a := solveWithin(policy.WithTrial(t.Context(), trial), t, c.Model, run.Options{MaxIters: 200_000}, o)
			if err := check(c.Model, a, c.Answer); err != nil {
				t.Errorf("%s %d: %v", test.twist, seed, err)
			}
		}
		if !searched {
			t.Errorf("no model needed %v", test.search)
		}
	}
}

func TestAnImprovingRayIsUnboundedOnlyWithAFeasiblePoint(t *testing.T) {
	// The first variable improves for ever. The others must meet x + y ≥ 2 and x + y ≤ most.
	for most, want := range map[float64]pdhg.Status{2.01: lp.Unbounded, 1.99: lp.Infeasible} {
		m := &lp.Model{
			Cost: []float64{-1000, 0, 0}, A: matrix(2, 3, 0, 1, 1, 0, 1, 1), RowLower: []float64{2, -inf}, RowUpper: []float64{inf, most},
			Lower: []float64{0, 0, 0}, Upper: []float64{inf, inf, inf},
		}
		for _, method := range methods {
			a := solve(t, m, driver.Options{Method: method, Presolve: policy.Never, Finish: policy.Never})
			if err := check(m, a, oracle.Answer{Status: want}); err != nil {
				t.Errorf("x + y ≤ %v, %v: %v", most, method, err)
			}
		}
	}
}
