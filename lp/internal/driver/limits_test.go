package driver_test

import (
	"context"
	"testing"

	"github.com/saddle/saddle/internal/engine/run"
	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/lp/internal/driver"
	"github.com/saddle/saddle/lp/internal/policy"
)

func TestMaxItersBoundsTheNamedMethod(t *testing.T) {
	const most = 3
	m, _ := corpus.LP(1, 2000)
	for _, method := range methods[1:] {
		a := solveWithin(t.Context(), t, m, run.Options{MaxIters: most}, driver.Options{Method: method})
		if status(a) != lp.IterationLimit || steps(a) != most || a.Exact || !near(a.Report.Objective, programOf(m).Objective(a.Values), 1e-12) {
			t.Errorf("%v is %v after %d steps, at %v", method, status(a), steps(a), a.Report.Objective)
		}
	}
}

func TestWithNoToleranceOnlyALimitEndsASolve(t *testing.T) {
	a := solveWithin(t.Context(), t, workshop(), run.Options{Tol: -1, MaxIters: 1000}, driver.Options{Method: policy.PDHG, Finish: policy.Never})
	if status(a) != lp.IterationLimit || a.Report.Iterations != 1000 || !near(a.Report.Objective, -36, tol) {
		t.Errorf("it is %v after %d steps, at %v", status(a), a.Report.Iterations, a.Report.Objective)
	}
}

func TestTheEndOfTheContextIsAStatusAndNoError(t *testing.T) {
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	expired, cancel := context.WithTimeout(t.Context(), -1)
	defer cancel()
	m, _ := corpus.LP(1, 2000)
	for _, method := range methods {
		early, late := solveWithin(cancelled, t, m, run.Options{}, driver.Options{Method: method}), solveWithin(expired, t, m, run.Options{}, driver.Options{Method: method})
		if status(early) != lp.Interrupted || status(late) != lp.TimeLimit {
			t.Errorf("%v is %v when cancelled, and %v when out of time", method, status(early), status(late))
		}
	}
}
