package lp_test

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/lp/lpio"
)

func read(t *testing.T, e corpus.Entry) *lp.Model {
	t.Helper()
	m, _, err := lpio.ReadFile(e.Path)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// These are bounded by work and not by time, so they pass or fail on any machine
// alike. make rates measures against the clock.
func TestSolveRates(t *testing.T) {
	for _, c := range []struct {
		set   string
		tol   float64
		least int
		// near bounds the error in the objective.
		near float64
	}{
		{"paper", 1e-8, 3, 1e-6}, {"netlib", 1e-4, 64, inf}, {"netlib", 1e-8, 60, 1e-4},
		{"kennington", 1e-4, 10, 1e-2}, {"infeasible", 1e-8, 17, 0}, {"qp", 1e-8, 19, 1e-5},
	} {
		t.Run(c.set+"/"+strconv.FormatFloat(c.tol, 'e', 0, 64), func(t *testing.T) {
			t.Parallel()
			solved := 0
			for _, e := range corpus.Require(t, c.set) {
				const work = 3e9 // in matrix entries: some seconds
				m := read(t, e)
				settings := alone
				settings.Tol, settings.Threads, settings.MaxIters = c.tol, 1, int(work/float64(m.A.NNZ()+2*len(m.Cost)+500))
				s := solve(t, m, settings)
				switch {
				case s.Status == lp.IterationLimit:
					t.Logf("%s is not solved", e.Name)
					continue
				case s.Status.String() != e.Fields["status"]:
					t.Errorf("%s is %v", e.Name, s.Status)
				case s.Status == lp.Optimal && math.Abs(s.Objective-e.Number("objective")) > c.near*(1+math.Abs(s.Objective)):
					t.Errorf("%s has the objective %v, want %v", e.Name, s.Objective, e.Number("objective"))
				case s.Status == lp.Optimal:
					if warm := solve(t, m, lp.Settings{Tol: c.tol, WarmStart: s, Finish: lp.Never}); 20*warm.Iterations > s.Iterations {
						t.Errorf("%s takes %d iterations warm and %d cold", e.Name, warm.Iterations, s.Iterations)
					}
				}
				solved++
			}
			if solved < c.least {
				t.Errorf("%d solved, want at least %d", solved, c.least)
			}
		})
	}
}

func TestTheCorpusIsFinished(t *testing.T) {
	for _, set := range []string{"netlib", "kennington", "qp", "infeasible"} {
		t.Run(set, func(t *testing.T) {
			t.Parallel()
			for _, e := range corpus.Require(t, set) {
				m := read(t, e)
				s := solve(t, m, lp.Settings{Tol: 1e-7, Finish: lp.Always, Threads: 1})
				switch want := e.Number("objective"); {
				case s.Status.String() != e.Fields["status"] || s.Status == lp.Optimal && s.Finish == 0:
					t.Errorf("%s is %v, with the finish %q", e.Name, s.Status, s.Finish)
				case math.Abs(s.Objective-want) > map[bool]float64{false: 1e-9, true: 1e-6}[m.Q != nil]*(1+math.Abs(want)):
					t.Errorf("%s has the objective %v, want %v", e.Name, s.Objective, want)
				}
			}
		})
	}
}

func TestOtherSolversFiles(t *testing.T) {
	for _, e := range corpus.Require(t, "formats") {
		t.Run(e.Name, func(t *testing.T) {
			m, _, err := lpio.ReadFile(e.Path)
			want := e.Fields["status"]
			if err != nil {
				if want != "disputed" || !strings.HasPrefix(err.Error(), e.Path+":") {
					t.Error(err)
				}
			} else if s := solve(t, m, lp.Settings{Tol: 1e-8}); want == "optimal" {
				wantOptimum(t, s, e.Number("objective"), 1e-6)
			} else if want != "disputed" && s.Status.String() != want {
				t.Errorf("got %v, want %s", s.Status, want)
			}
		})
	}
}

// These are feasible only to about 1e-9, so their duals drift. An ω that chases that takes over 30,000 iterations.
func TestASideThatIsDoneYields(t *testing.T) {
	for _, e := range corpus.Require(t, "energy") {
		if e.Name == "sienna-dc-24h" || e.Name == "sienna-copperplate-24h" {
			settings := alone
			settings.MaxIters = 18_000
			wantOptimum(t, solve(t, read(t, e), settings), e.Number("objective"), 1e-6)
		}
	}
}
