package lp_test

import (
	"context"
	"flag"
	"math"
	"strings"
	"testing"

	"github.com/saddle/saddle/internal/testkit/verify"
	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/lp/internal/oracle"
	"github.com/saddle/saddle/lp/internal/policy"
	"github.com/saddle/saddle/sparse"
)

var (
	draws     = flag.Uint64("draws", 900, "the number of random models to compare with the exact oracle")
	firstDraw = flag.Uint64("first-draw", 0, "the seed of the first")
	everySize = flag.Bool("every-size", false, "solve the larger models too, and each on 1 to 4 ranks")
)

// A way is some settings, with the iterations that a model gets.
type way struct {
	name     string
	settings lp.Settings
	patience int
}

// alone is PDHG with no other stage.
var alone = lp.Settings{Presolve: lp.Never, Finish: lp.Never}

var ways = []way{
	{"alone", alone, 30_000},
	{"presolved", lp.Settings{Presolve: lp.Always, Finish: lp.Never}, 30_000},
	{"unpresolved", lp.Settings{Presolve: lp.Never}, 100_000},
	{"default", lp.Settings{}, 100_000},
	{"pdhg", lp.Settings{Method: lp.MethodPDHG}, 100_000},
	{"interior", lp.Settings{Method: lp.MethodInterior}, 100_000},
	{"simplex", lp.Settings{Method: lp.MethodSimplex}, 100_000},
	{dualised, lp.Settings{Method: lp.MethodSimplex}, 100_000},
}

// dualised names the way that takes every LP for tall.
const dualised = "dualised"

func (w way) context(t *testing.T) context.Context {
	trial := &policy.Trial{Constants: policy.Default}
	if w.name == dualised {
		trial.LeastTall, trial.Tallness = 0, 0
	}
	return policy.WithTrial(t.Context(), trial)
}

// mustSolve reports whether a limit is a failure. With no finish it is only for a model whose twist is idle.
func (w way) mustSolve(c oracle.Case, twist oracle.Twist) bool {
	return c.Idle || w.settings.Finish != lp.Never && !strings.HasSuffix(string(twist), " fit")
}

// No status or optimum may ever be false.
func TestRandomModelsAgainstTheOracle(t *testing.T) {
	for _, twist := range oracle.Twists {
		t.Run(string(twist), func(t *testing.T) {
			t.Parallel()
			n := *draws / uint64(len(oracle.Twists))
			if testing.Short() {
				n /= 10
			}
			outcomes := map[string]map[string]int{}
			for seed := *firstDraw; seed < *firstDraw+n; seed++ {
				c := oracle.Draw(seed, twist)
				for _, w := range ways {
					if w.settings.Method == lp.MethodSimplex && c.Model.Q != nil {
						continue
					}
					if outcomes[w.name] == nil {
						outcomes[w.name] = map[string]int{}
					}
					outcomes[w.name][w.try(t, c, twist, seed)]++
				}
			}
			t.Log(outcomes)
			if unsolved := outcomes["default"]["unsolved"]; twist == oracle.FreeFit && uint64(50*unsolved) > n {
				t.Errorf("%d of %d are not solved", unsolved, n)
			}
			if outcomes["default"]["optimal"] == 0 || twist == oracle.Plain && len(outcomes["default"]) < 3 {
				t.Errorf("a status is missing from %v", outcomes["default"])
			}
		})
	}
}

func (w way) try(t *testing.T, c oracle.Case, twist oracle.Twist, seed uint64) (outcome string) {
	settings := w.settings
	settings.MaxIters, settings.NoIDS = w.patience, true
	if c.Idle {
		settings.MaxIters = 1_000_000
	}
	s, err := lp.Solve(w.context(t), c.Model, &settings)
	if err != nil {
		t.Fatalf("%s, seed %d: %v", w.name, seed, err)
	}
	outcome, err = compare(c, twist, s), verify.Claim(c.Model, s, 1e-6)
	if outcome == "false" || outcome == "unsolved" && w.mustSolve(c, twist) || err != nil {
		t.Errorf("%s, seed %d: %v %v at %v after %d iterations, want %+v: %v", w.name, seed, s.Status, s.Finish, s.Objective, s.Iterations, c.Answer, err)
	}
	return outcome
}

// compare names the outcome of a solve.
func compare(c oracle.Case, twist oracle.Twist, s *lp.Solution) string {
	within := func(tol float64) bool { return math.Abs(s.Objective-c.Objective) <= tol*(c.Unit+math.Abs(c.Objective)) }
	switch {
	case s.Status == lp.IterationLimit, s.Status == lp.InfeasibleOrUnbounded && c.Status != lp.Optimal:
		return "unsolved"
	case (twist == oracle.Uneven || twist == oracle.SignedFit) && c.Status == lp.Infeasible && s.Values != nil:
		// Limits of 1e-6, or a sign on a slope of 1e-8, can conflict by less than the tolerance. The point is checked row by row.
		return "feasible to the tolerance"
	case twist == oracle.Rescaled && c.Status == lp.Infeasible && s.Values != nil && missesOnlyJust(c.Model):
		return "feasible to the tolerance"
	case s.Status != c.Status:
		return "false"
	case s.Status != lp.Optimal, within(1e-6), s.Finish == 0 && within(1e-3):
		return s.Status.String()
	case s.Finish == 0 && (twist == oracle.Rescaled || twist == oracle.Uneven) && within(0.1):
		// Only the tolerance is claimed, and it is not in these models' units.
		return "optimal to the tolerance"
	}
	return "false"
}

// missesOnlyJust reports whether an empty or fully fixed row, which has no unit, misses its limits by less than the tolerance.
func missesOnlyJust(m *lp.Model) bool {
	for i, lower := range m.RowLower {
		columns, values := m.A.Row(i)
		activity, fixed := 0.0, true
		for k, j := range columns {
			activity += values[k] * m.Lower[j]
			fixed = fixed && m.Lower[j] == m.Upper[j]
		}
		if miss := max(lower-activity, activity-m.RowUpper[i]); fixed && miss > 0 && miss <= 1e-6*(1+miss) {
			return true
		}
	}
	return false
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

func TestEveryMethodSeesOneQ(t *testing.T) {
	for _, unmirrored := range []float64{1e-17, 0} {
		m := build(t, func(b *lp.Builder) {
			b.Constraint("", 3, 3, term(1, b.Variable("", 0, 0, 9)), term(1, b.Variable("", 0, 0, 9)), term(1, b.Variable("", 0, 0, 9)))
		})
		m.Q, _ = sparse.NewCSR(3, 3, []int{0, 3, 4, 5}, []int{0, 1, 2, 1, 2}, []float64{2, unmirrored, unmirrored, 2, 2})
		for _, method := range []lp.Method{lp.MethodAuto, lp.MethodPDHG, lp.MethodInterior} {
			for _, presolve := range []lp.When{lp.Always, lp.Never} {
				wantOptimum(t, solve(t, m, lp.Settings{Method: method, Presolve: presolve}), 3, 1e-9)
			}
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

// Most of these are curves through dates. The rounding of their terms is as large as their objectives, and so is that of
// each reduced cost beside the slope along which the objective falls.
func TestRoundingDoesNotPassForAnOptimum(t *testing.T) {
	for twist, seeds := range map[oracle.Twist][]uint64{
		oracle.FreeFit:   {483, 1699, 7656},
		oracle.SignedFit: {526, 3296, 3669, 6285, 6760, 9482, 10001},
		// Here it is that of xᵀQx, far out along a null direction.
		oracle.HugePenalty: {159, 1649, 1788, 3952, 4000, 4067, 5073, 5371, 9055},
		oracle.BoundedFit:  {761, 834, 957, 1019, 1441, 1647, 1698, 1845, 1940, 2100},
	} {
		if testing.Short() {
			seeds = seeds[:1]
		}
		for _, seed := range seeds {
			c := oracle.Draw(seed, twist)
			for _, w := range ways {
				if w.settings.Method != lp.MethodSimplex || c.Model.Q == nil {
					w.try(t, c, twist, seed)
				}
			}
		}
	}
}
