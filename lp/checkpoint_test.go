package lp_test

import (
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/internal/testkit/verify"
	"github.com/saddle/saddle/lp"
)

func TestCheckpointsHoldTheBestPointAndChangeNothing(t *testing.T) {
	m, _ := corpus.LP(4, 8000)
	for _, presolve := range []lp.When{lp.Never, lp.Always} {
		settings := lp.Settings{Presolve: presolve, Finish: lp.Never, Tol: 1e-7}
		plain := solve(t, m, settings)
		var last *lp.Solution
		settings.CheckpointEvery, settings.Checkpoint = 1, func(best *lp.Solution) {
			if best.Status != lp.Interrupted || last != nil && (best.Iterations <= last.Iterations || best.WorstError > last.WorstError) {
				t.Errorf("%+v follows %+v", best.Report, last)
			}
			last = best
		}
		if digest(solve(t, m, settings)) != digest(plain) {
			t.Error("checkpoints change the result")
		}
		if last.Status = lp.Optimal; verify.Claim(m, last, last.WorstError) != nil || verify.Claim(m, last, last.WorstError/2) == nil {
			t.Error("the checkpoint does not have the residuals that it reports")
		}
		settings.WarmStart, settings.Checkpoint = last, nil
		if resumed := solve(t, m, settings); resumed.Status != lp.Optimal || resumed.Iterations >= plain.Iterations {
			t.Errorf("%v after %d more iterations, of %d in all", resumed.Status, resumed.Iterations, plain.Iterations)
		}
	}
}

func TestResumingCostsLittleMoreThanWhatWasLeft(t *testing.T) {
	ratios := []float64{}
	for _, e := range corpus.Require(t, "kennington") {
		if e.Number("nonzeros") < 150_000 {
			m, settings := read(t, e), alone
			whole := solve(t, m, settings).Iterations
			settings.MaxIters = whole * 4 / 5
			settings.WarmStart, settings.MaxIters = solve(t, m, settings), 0
			ratios = append(ratios, float64(solve(t, m, settings).Iterations)/float64(whole))
		}
	}
	if share := stat.GeometricMean(ratios, nil); !(share < 0.3) {
		t.Errorf("the last fifth takes %.2f of the whole when resumed", share)
	}
}
