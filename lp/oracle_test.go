package lp_test

import (
	"flag"
	"fmt"
	"math"
	"testing"

	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/lp/internal/oracle"
	"github.com/saddle/saddle/pdhg"
	"github.com/saddle/saddle/sparse"
)

var (
	draws     = flag.Uint64("draws", 1500, "the number of random models to compare with the exact oracle")
	firstDraw = flag.Uint64("first-draw", 0, "the seed of the first")
	everySize = flag.Bool("every-size", false, "solve the larger models too, and each on 1 to 4 ranks")
)

// againstOracle solves random models of every twist. Each that is not idle may take only
// the given iterations, and need not be solved in them unless there is a finish.
func againstOracle(t *testing.T, settings lp.Settings, patience int) {
	for _, twist := range oracle.Twists {
		t.Run(string(twist), func(t *testing.T) {
			t.Parallel()
			n := *draws / uint64(len(oracle.Twists))
			if testing.Short() {
				n /= 10
			}
			outcomes, longest := map[string]int{}, 0
			for seed := *firstDraw; seed < *firstDraw+n; seed++ {
				c, settings := oracle.Draw(seed, twist), settings
				if settings.MaxIters = patience; c.Idle {
					settings.MaxIters = 1_000_000
				}
				failed := t.Failed()
				s := solve(t, c.Model, settings)
				outcome := compare(c, twist, s)
				if outcome == "false" || outcome == "unsolved" && (c.Idle || settings.Finish != lp.Never) || t.Failed() != failed {
					t.Errorf("seed %d: %v with the objective %v after %d iterations, want %+v", seed, s.Status, s.Objective, s.Iterations, c.Answer)
				}
				if outcomes[outcome]++; c.Idle {
					longest = max(longest, s.Iterations)
				}
			}
			t.Logf("%v; the longest idle one took %d iterations", outcomes, longest)
			for _, status := range []pdhg.Status{lp.Optimal, lp.Infeasible, lp.Unbounded} {
				if outcomes[status.String()] == 0 {
					t.Errorf("no model was %v", status)
				}
			}
		})
	}
}

// compare names the outcome of a solve whose own claim has been checked.
func compare(c oracle.Case, twist oracle.Twist, s *lp.Solution) string {
	switch {
	case s.Status == lp.IterationLimit, s.Status == lp.InfeasibleOrUnbounded && c.Status != lp.Optimal:
		return "unsolved"
	case twist == oracle.Uneven && c.Status == lp.Infeasible && s.Values != nil:
		// Limits of 1e-6 can conflict by less than the tolerance. The point was checked row by row.
		return "feasible to the tolerance"
	case s.Status != c.Status:
		return "false"
	case s.Status == lp.Optimal && c.Idle && math.Abs(s.Objective-c.Objective) > 1e-3*(1+math.Abs(c.Objective)):
		return "false"
	}
	return fmt.Sprint(s.Status)
}

// alone is PDHG with no other stage.
var alone = lp.Settings{Presolve: lp.Never, Finish: lp.Never}

func TestRandomModelsAgainstTheOracle(t *testing.T) {
	t.Run("alone", func(t *testing.T) { againstOracle(t, alone, 30_000) })
	t.Run("presolved", func(t *testing.T) { againstOracle(t, lp.Settings{Presolve: lp.Always, Finish: lp.Never}, 30_000) })
	t.Run("finished", func(t *testing.T) { againstOracle(t, lp.Settings{}, 1_000_000) })
}

func TestTheObjectivesUnitDoesNotMatter(t *testing.T) {
	for seed := range uint64(100) {
		c := oracle.Draw(seed, oracle.Plain)
		if c.Status != lp.Optimal || c.Model.Q != nil {
			continue
		}
		for j := range c.Model.Cost {
			c.Model.Cost[j] *= 1e-12
		}
		s := solve(t, c.Model, alone)
		s.Objective *= 1e12
		wantOptimum(t, s, c.Objective, 1e-4)
	}
}

func TestQIsAcceptedToRounding(t *testing.T) {
	for _, c := range []struct {
		upper, lower float64
		want         string
	}{
		{0.5, 0.5 + 1e-16, "solved"}, {0.5, float64(float32(0.50000006)), "solved"}, {0.5, 0.501, "refused"}, {0.5, 0, "refused"},
		{1, 1, "solved"}, {1.00001, 1.00001, "warned"}, {1.001, 1.001, "refused"},
	} {
		m := build(t, func(b *lp.Builder) {
			b.Constraint("", 2, 2, term(1, b.Variable("", 0, 0, 1)), term(1, b.Variable("", 0, 0, 1)))
		})
		m.Q, _ = sparse.FromTriplets(2, 2, []int{0, 0, 1, 1}, []int{0, 1, 0, 1}, []float64{1, c.upper, c.lower, 1})
		got := "refused"
		if s, err := lp.Solve(t.Context(), m, nil); err == nil {
			wantOptimum(t, s, 1+c.upper, 1e-5)
			got = map[bool]string{false: "solved", true: "warned"}[len(s.Warnings) > 0]
		}
		if got != c.want {
			t.Errorf("%+v is %s", c, got)
		}
	}
}

// In these, a penalty of 1e14 leaves duals so large that their rounding is all of the gap.
func TestRoundingDoesNotHoldTheGapOpen(t *testing.T) {
	for _, seed := range []uint64{3315, 8096, 11573, 16924, 17007} {
		c := oracle.Draw(seed, oracle.HugePenalty)
		wantOptimum(t, solve(t, c.Model, lp.Settings{MaxIters: 20_000, Finish: lp.Never}), c.Objective, 1e-6)
	}
}

// Bounds of 1e10 swell the dual objective of these. Were the duals taken to be done, they would be thrown far out.
func TestAHugeBoundDoesNotMakeASideYield(t *testing.T) {
	for _, seed := range []uint64{4899, 12043} {
		c, settings := oracle.Draw(seed, oracle.HugeLimit), alone
		settings.MaxIters = 30_000
		wantOptimum(t, solve(t, c.Model, settings), c.Objective, 1e-4)
	}
}

func TestDrawsThatStagesFindHard(t *testing.T) {
	// Restoring leaves a penalised variable at 1e-15, which costs 0.5 and must not pass for rounding.
	for _, seed := range []uint64{641, 3026, 5277} {
		c := oracle.Draw(seed, oracle.HugePenalty)
		wantOptimum(t, solve(t, c.Model, lp.Settings{Presolve: lp.Always, Finish: lp.Never}), c.Objective, 1e-5)
	}
	// Newton's steps tend to these QPs' rays too slowly.
	for _, seed := range []uint64{8005, 17898} {
		if s := solve(t, oracle.Draw(seed, oracle.Rescaled).Model, lp.Settings{MaxIters: 5000}); s.Status != lp.Unbounded {
			t.Errorf("seed %d is %v", seed, s.Status)
		}
	}
	for twist, seeds := range map[oracle.Twist][]uint64{
		// A ray's misses are only rounding, but large beside its objective. Or equilibration leaves Q too small.
		oracle.Rescaled: {754, 1576, 4645, 342, 1325, 5829, 9112, 10672},
		// At values of 1e12, the rounding of an exact answer is more than the norm test allows.
		oracle.HugeLimit: {365, 1400, 9581, 10446, 11263, 12172},
		oracle.Uneven:    {5747},
	} {
		for _, seed := range seeds {
			c := oracle.Draw(seed, twist)
			if s := solve(t, c.Model, lp.Settings{MaxIters: 100_000}); s.Status != c.Status || s.Status == lp.Optimal && math.Abs(s.Objective-c.Objective) > 1e-3*math.Abs(c.Objective) {
				t.Errorf("%s %d: %v with the objective %v, want %+v", twist, seed, s.Status, s.Objective, c.Answer)
			}
		}
	}
}
