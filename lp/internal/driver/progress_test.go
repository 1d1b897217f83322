package driver_test

import (
	"context"
	"slices"
	"testing"

	"github.com/saddle/saddle/internal/engine/run"
	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/lp/internal/driver"
	"github.com/saddle/saddle/lp/internal/oracle"
	"github.com/saddle/saddle/lp/internal/policy"
	"github.com/saddle/saddle/lp/internal/program"
)

func TestProgressFollowsTheMethodToTheOptimum(t *testing.T) {
	m, optimum := corpus.LP(1, 5000)
	for method, name := range map[policy.Stage]string{policy.PDHG: "pdhg", policy.Simplex: "simplex", policy.Interior: "interior"} {
		var last run.Progress
		a := solve(t, m, driver.Options{Method: method, Presolve: policy.Never, Finish: policy.Never, Progress: func(p run.Progress) {
			if p.Stage != name || p.Steps < last.Steps {
				t.Errorf("%v reports %+v after %+v", method, p, last)
			}
			last = p
		}})
		if last.Steps != steps(a) || !near(last.Objective, optimum, 100*tol) || !(last.WorstError <= tol) {
			t.Errorf("%v ends at %v in %d steps, but last reports %+v", method, optimum, steps(a), last)
		}
	}
}

func TestACheckpointIsTheBestPointSoFar(t *testing.T) {
	m, optimum := corpus.LP(1, 2000)
	for _, presolve := range []policy.When{policy.Always, policy.Never} {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		var saved []*driver.Answer
		o := driver.Options{Method: policy.PDHG, Presolve: presolve, Finish: policy.Never}
		o.Checkpoint = func(best func() *driver.Answer) {
			if saved = append(saved, best()); len(saved) == 2 {
				cancel()
			}
		}
		stopped := solveWithin(ctx, t, m, run.Options{}, o)
		if len(saved) != 2 || status(stopped) != lp.Interrupted {
			t.Fatalf("presolve %v: it is %v after %d checkpoints", presolve, status(stopped), len(saved))
		}
		for _, a := range saved {
			if status(a) != lp.Interrupted || !near(a.Report.Objective, programOf(m).Objective(a.Values), 1e-12) {
				t.Errorf("presolve %v: a checkpoint reports %+v", presolve, a.Report)
			}
		}
		errors := []float64{stopped.Report.WorstError, saved[1].Report.WorstError, saved[0].Report.WorstError}
		if !slices.IsSorted(errors) {
			t.Errorf("presolve %v: the errors, last first, are %v", presolve, errors)
		}

		o.Checkpoint, o.Start = nil, program.Point{X: saved[1].Values, Y: program.Scaled(-1, saved[1].Duals)}
		if err := check(m, solve(t, m, o), oracle.Answer{Status: lp.Optimal, Objective: optimum}); err != nil {
			t.Errorf("presolve %v, from the checkpoint: %v", presolve, err)
		}
	}
}
