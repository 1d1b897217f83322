package lp_test

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/lp/internal/policy"
	"github.com/saddle/saddle/pdhg"
)

func TestProgressFollowsEachStage(t *testing.T) {
	m, _ := corpus.LP(1, 8000)
	m.Constant = 1e6
	for _, method := range []lp.Method{lp.MethodPDHG, lp.MethodSimplex, lp.MethodInterior} {
		var stages []string
		var own []pdhg.Progress
		s := solve(t, m, lp.Settings{Method: method, Presolve: lp.Always, Finish: lp.Always, NoIDS: true, Progress: func(p pdhg.Progress) {
			if stages = append(stages, p.Stage); p.Stage == method.String() {
				own = append(own, p)
			}
		}})
		stages = slices.Compact(stages)
		if len(stages) < 3 || stages[0] != "presolve" || stages[1] != method.String() || stages[len(stages)-1] != "finish" || s.Stage != method.String() {
			t.Fatalf("%v: the stages are %v, and the answer's is %q", method, stages, s.Stage)
		}
		rising := slices.IsSortedFunc(own, func(a, b pdhg.Progress) int { return a.Steps - b.Steps })
		if len(own) < 3 || own[0].Steps != 0 || !rising || own[len(own)-1].Steps != s.Steps {
			t.Fatalf("%v reports %+v", method, own)
		}
		// The last report but one is from within the last turn, and so is brought back from the presolved model.
		if late := own[len(own)-2]; !(math.Abs(late.Objective-s.Objective) <= 0.02*math.Abs(s.Objective-m.Constant)) {
			t.Errorf("%v reports %+v, and ends at %v", method, late, s.Objective)
		}
		if method == lp.MethodInterior && (len(own) < s.InteriorIterations || s.Steps != s.InteriorIterations) {
			t.Errorf("%d steps have %d reports", s.InteriorIterations, len(own))
		}
	}
}

func TestAPanicIsAnErrorThatNamesItsStage(t *testing.T) {
	m, optimum := corpus.LP(1, 2000)
	for _, stage := range []policy.Stage{policy.Presolve, policy.Interior, policy.Finish} {
		solver, err := lp.NewSolver(m, &lp.Settings{Method: lp.MethodInterior, Presolve: lp.Always})
		if err != nil {
			t.Fatal(err)
		}
		trial := &policy.Trial{Constants: policy.Default, Observe: func(turn policy.Turn, _ int64, _ time.Duration) {
			if turn.Stage == stage {
				panic("planted")
			}
		}}
		_, err = solver.Solve(policy.WithTrial(t.Context(), trial))
		if err == nil || !strings.HasPrefix(err.Error(), "lp: "+stage.String()+" has failed") || !strings.HasSuffix(err.Error(), "planted") {
			t.Errorf("%v: got %v", stage, err)
		}
		s, err := solver.Solve(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		wantOptimum(t, s, optimum, 1e-9)
	}
}

func TestACallbacksPanicIsTheCallersOwn(t *testing.T) {
	defer func() {
		if got := recover(); got != "own" {
			t.Errorf("recovered %v", got)
		}
	}()
	m, _ := corpus.LP(1, 2000)
	solve(t, m, lp.Settings{Progress: func(pdhg.Progress) { panic("own") }})
}
