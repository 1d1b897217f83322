package driver_test

import (
	"slices"
	"testing"
	"time"

	"github.com/saddle/saddle/internal/engine/run"
	"github.com/saddle/saddle/lp/internal/driver"
	"github.com/saddle/saddle/lp/internal/methodtest"
	"github.com/saddle/saddle/lp/internal/oracle"
	"github.com/saddle/saddle/lp/internal/policy"
	"github.com/saddle/saddle/pdhg"
)

// turns returns the answer, and the stages that had turns.
func turns(t *testing.T, c methodtest.Case, o driver.Options) (*driver.Answer, []policy.Turn) {
	var taken []policy.Turn
	trial := &policy.Trial{Constants: policy.Default, Observe: func(turn policy.Turn, _ int64, _ time.Duration) { taken = append(taken, turn) }}
	r, err := run.Begin(policy.WithTrial(t.Context(), trial), run.Options{MaxIters: 100_000})
	if err != nil {
		t.Fatal(err)
	}
	defer r.End()
	o.Each = true
	a, err := driver.Solve(r, c.Program, o)
	if err != nil || pdhg.Status(r.Report.Status) != c.Status {
		t.Fatalf("seed %d: %v, with the status %v", c.Seed, err, r.Report.Status)
	}
	return a, taken
}

func TestANamedMethodLeadsAndTheFinishFollows(t *testing.T) {
	methodtest.Each(t, oracle.Degenerate, 10, false, func(c methodtest.Case) {
		for _, stage := range []policy.Stage{policy.PDHG, policy.Simplex, policy.Interior} {
			a, taken := turns(t, c, driver.Options{Method: stage})
			other := slices.ContainsFunc(taken, func(turn policy.Turn) bool { return turn.Stage != stage && turn.Stage <= policy.Interior })
			if a.Method != stage || other || !a.Exact {
				t.Errorf("seed %d, %v: %v led, in the turns %v", c.Seed, stage, a.Method, taken)
			}
		}
	})
}

func TestWatchingChangesNoTurn(t *testing.T) {
	for _, twist := range []oracle.Twist{oracle.Plain, oracle.Degenerate} {
		methodtest.Each(t, twist, 30, false, func(c methodtest.Case) {
			for _, stage := range []policy.Stage{0, policy.PDHG} {
				plain, want := turns(t, c, driver.Options{Method: stage})
				watched, got := turns(t, c, driver.Options{Method: stage, Progress: func(run.Progress) {}, Checkpoint: func(best func() *driver.Answer) { best() }})
				if !slices.Equal(got, want) || plain.Pivots != watched.Pivots || !slices.Equal(plain.Values, watched.Values) {
					t.Errorf("seed %d: the turns are %v, and were %v", c.Seed, got, want)
				}
			}
		})
	}
}
