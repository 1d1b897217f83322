package lp_test

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/internal/testkit/verify"
	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/lp/internal/rewrite"
)

var rewrites = flag.Uint64("rewrites", 500, "the number of rewritten models to solve, from the seed of -first-draw on")

// endless is more steps than any default solve of these models may take. It makes one that never ends a failure.
const endless = 10_000_000

// Only the default solve runs to its own end. The others could only stall the more slowly.
var rewritingWays = []way{
	{"default", lp.Settings{}, endless},
	{"presolved", lp.Settings{Presolve: lp.Always}, 2000},
	{"interior", lp.Settings{Method: lp.MethodInterior}, 2000},
	{"simplex", lp.Settings{Method: lp.MethodSimplex}, 2000},
	{"pdhg", lp.Settings{Method: lp.MethodPDHG}, 5000},
	{"alone", alone, 5000},
	{warmWay, lp.Settings{}, 2000},
}

// However a model is written, it keeps its status and its optimum, and its solve ends.
func TestRewrittenModels(t *testing.T) {
	for _, kind := range rewrite.Kinds {
		t.Run(string(kind), func(t *testing.T) {
			t.Parallel()
			n := (*rewrites + uint64(len(rewrite.Kinds)) - 1) / uint64(len(rewrite.Kinds))
			if testing.Short() {
				n /= 25
			}
			outcomes, longest, slowest := map[string]map[string]int{}, time.Duration(0), rewrite.Recipe{}
			for seed := *firstDraw; seed < *firstDraw+n; seed++ {
				c := rewrite.Draw(kind, seed)
				for _, w := range waysFor(c) {
					began := time.Now()
					outcome, err := w.tryRewritten(t, c)
					if took := time.Since(began); w.patience == endless && len(c.Model.Cost) < 100 && took > longest {
						longest, slowest = took, c.Recipe
					}
					if err != nil {
						w.reportShrunk(t, c)
					}
					key := w.name + map[bool]string{false: "", true: ", with cones"}[c.Model.Cones != nil]
					if outcomes[key] == nil {
						outcomes[key] = map[string]int{}
					}
					outcomes[key][outcome]++
				}
			}
			var table strings.Builder
			for _, key := range slices.Sorted(maps.Keys(outcomes)) {
				fmt.Fprintf(&table, "\n%-22s %v", key, outcomes[key])
			}
			t.Logf("the slowest default solve of under 100 variables took %v: %v%s", longest, slowest, &table)
			linear, conic := outcomes["default"], outcomes["default, with cones"]
			if !testing.Short() && (uint64(10*linear["stalled"]) > n || uint64(10*conic["stalled"]) > n) {
				t.Errorf("too many of %d have stalled", n)
			}
		})
	}
}

// These are rare among the draws, and each needs a guard of its own.
func TestHardRewritings(t *testing.T) {
	if testing.Short() {
		t.Skip("several of them stall, which takes minutes under emulation")
	}
	for _, r := range []rewrite.Recipe{
		{Kind: rewrite.Curve, Seed: 97, Rewritings: []string{"variable passed on"}},
		{Kind: rewrite.Curve, Seed: 217, Rewritings: []string{"repeated row", "variable passed on", "units of rows"}},
		{Kind: rewrite.Curve, Seed: 1350, Rewritings: []string{"repeated row", "bounds as rows", "column added to another"}},
		{Kind: rewrite.Curve, Seed: 1661, Rewritings: []string{"repeated row", "units of rows"}},
		{Kind: rewrite.Curve, Seed: 1816, Rewritings: []string{"column added to another"}},
		{Kind: rewrite.Curve, Seed: 3033, Rewritings: []string{"column added to another"}},
		{Kind: rewrite.Curve, Seed: 3761, Rewritings: []string{"variable passed on", "shift", "untidy matrices"}},
		{Kind: rewrite.Curve, Seed: 3893, Rewritings: []string{"equality as two inequalities", "bounds as rows"}},
		{Kind: rewrite.Curve, Seed: 4873, Rewritings: []string{"column added to another"}},
		{Kind: rewrite.Curve, Seed: 6502, Rewritings: []string{"equality as two inequalities", "units of rows"}},
		{Kind: rewrite.Quadratic, Seed: 8321, Rewritings: []string{"column added to another", "unit of the objective"}},
		{Kind: rewrite.Budget, Seed: 6212, Rewritings: []string{"variable passed on", "column added to another", "units of cones"}},
		{Kind: rewrite.Curve, Seed: 10804, Rewritings: []string{"variable passed on", "column added to another"}},
		{Kind: rewrite.Curve, Seed: 11994, Rewritings: []string{"column added to another"}},
		{Kind: rewrite.Curve, Seed: 12869, Rewritings: []string{"Q as a cone for each square", "repeated row", "cone of variables"}},
		{Kind: rewrite.Conic, Seed: 12673, Rewritings: []string{"units of rows", "unit of all values", "sides as α·u and v/α"}},
		{Kind: rewrite.Curve, Seed: 971, Rewritings: []string{"variable passed on", "shift"}},
		{Kind: rewrite.Regression, Seed: 13313, Rewritings: []string{"equality as two inequalities", "column added to another"}},
		{Kind: rewrite.Budget, Seed: 10504, Rewritings: []string{"variable passed on", "column added to another"}},
		{Kind: rewrite.Budget, Seed: 11846, Rewritings: []string{
			"column added to another", "units of cones", "unit of all values", "sides as α·u and v/α", "rotated cone as a plain one",
			"cone's head as a variable", "cone of variables",
		}},
		{Kind: rewrite.Curve, Seed: 20892, Rewritings: []string{"variable passed on", "column added to another", "units of rows"}},
		{Kind: rewrite.Quadratic, Seed: 2237, Rewritings: []string{"column added to another", "shift"}},
		{Kind: rewrite.Quadratic, Seed: 10463, Rewritings: []string{"column added to another"}},
		{Kind: rewrite.Quadratic, Seed: 300554, Rewritings: []string{"bounds as rows", "variable passed on", "shift", "units of columns", "unit of the objective"}},
		{Kind: rewrite.Curve, Seed: 303833, Rewritings: []string{"repeated row", "variable passed on", "column added to another"}},
		{Kind: rewrite.Regression, Seed: 307557, Rewritings: []string{"repeated row", "variable passed on", "column added to another"}},
		{Kind: rewrite.Regression, Seed: 310875, Rewritings: []string{"equality as two inequalities", "units of columns"}},
		{Kind: rewrite.Regression, Seed: 309593, Rewritings: []string{"norm as its square", "column added to another", "unit of all values"}},
		{Kind: rewrite.Curve, Seed: 200629, Rewritings: []string{"variable passed on", "shift"}},
		{Kind: rewrite.Curve, Seed: 400887, Rewritings: []string{"Q as a cone for each square", "variable passed on", "shift", "units of rows", "units of columns"}},
		{Kind: rewrite.Small, Seed: 2867, Rewritings: []string{"column added to another", "units of rows", "units of columns"}},
		{Kind: rewrite.Small, Seed: 9979, Rewritings: []string{"variable passed on", "column added to another"}},
		{Kind: rewrite.Small, Seed: 3599, Rewritings: []string{"column added to another"}},
		{Kind: rewrite.Degenerate, Seed: 4148, Rewritings: []string{"column added to another", "units of columns", "untidy matrices"}},
		{Kind: rewrite.Regression, Seed: 3644, Rewritings: []string{"column added to another", "units of columns", "unit of all values"}},
		{Kind: rewrite.Curve, Seed: 200595, Rewritings: []string{"repeated row", "units of columns"}},
		{Kind: rewrite.Growth, Seed: 1164, Rewritings: []string{"column added to another"}},
		{Kind: rewrite.Growth, Seed: 1017, Rewritings: []string{"variable passed on", "column added to another"}},
		{Kind: rewrite.Growth, Seed: 500118, Rewritings: []string{"unit of all values", "exponent shifted", "cone of variables"}},
		{Kind: rewrite.Budget, Seed: 1521, Rewritings: []string{"column added to another"}},
		{Kind: rewrite.Budget, Seed: 31929, Rewritings: []string{"column added to another", "units of cones", "unit of the objective"}},
		{Kind: rewrite.Budget, Seed: 32857, Rewritings: []string{"column added to another", "units of columns", "unit of all values"}},
		{Kind: rewrite.Logarithms, Seed: 1572, Rewritings: []string{
			"equality as two inequalities", "variable passed on", "column added to another", "units of columns",
		}},
		{Kind: rewrite.Conic, Seed: 4513, Rewritings: []string{"sides as α·u and v/α"}},
		{Kind: rewrite.Conic, Seed: 4858, Rewritings: []string{"shift", "sides as α·u and v/α", "rotated cone as a plain one", "cone's head as a variable"}},
	} {
		c := r.Make()
		for _, w := range waysFor(c) {
			if outcome, err := w.tryRewritten(t, c); err != nil || outcome == "loose" {
				t.Errorf("%s: %v is %s: %v", w.name, r, outcome, err)
			}
		}
	}
}

func waysFor(c rewrite.Case) []way {
	return slices.DeleteFunc(slices.Clone(rewritingWays), func(w way) bool {
		return w.settings.Method == lp.MethodSimplex && (c.Model.Q != nil || c.Model.Cones != nil)
	})
}

// reportShrunk fails the test, with the fewest of a case's rewritings that still fail.
func (w way) reportShrunk(t *testing.T, c rewrite.Case) {
	c = c.Shrink(func(c rewrite.Case) bool {
		_, err := w.tryRewritten(t, c)
		return err != nil
	})
	_, err := w.tryRewritten(t, c)
	t.Errorf("%s: %v: %v", w.name, c.Recipe, err)
}

// tryRewritten names the outcome of a solve, and returns an error if that is false.
func (w way) tryRewritten(t *testing.T, c rewrite.Case) (outcome string, err error) {
	settings := w.settings
	settings.MaxIters, settings.NoIDS = w.patience, true
	solve := lp.Solve
	if w.name == warmWay {
		solve = solveWarm
	}
	s, err := solve(t.Context(), c.Model, &settings)
	if err != nil {
		return "error", err
	}
	switch {
	case s.Status == lp.IterationLimit && w.patience == endless:
		return "endless", errors.New("it does not end")
	case s.Status == lp.IterationLimit || s.Status == lp.Stalled:
		return s.Status.String(), nil
	case s.Status == lp.InfeasibleOrUnbounded && c.Status != lp.Optimal:
		return "stalled", proves(c.Model, s)
	case s.Status != c.Status:
		return "false", fmt.Errorf("it is %v at %v, want %v at %v", s.Status, s.Objective, c.Status, c.Objective)
	case s.Status == lp.Optimal:
		err = checkOptimum(c, s)
	}
	if err != nil && s.Finish == 0 && c.Model.Cones == nil && proves(c.Model, s) == nil {
		// It has no label, and it meets the tolerance. The optimum is more sensitive than the point shows.
		return "loose", nil
	}
	if err = cmp.Or(err, proves(c.Model, s)); err != nil {
		return "false", err
	}
	return "solved", nil
}

// warmWay ends a run of solves by one Solver.
const warmWay = "warm"

// solveWarm comes to the model from two others, with other costs and with all limits and bounds in proportion.
func solveWarm(ctx context.Context, m *lp.Model, settings *lp.Settings) (s *lp.Solution, err error) {
	solver, err := lp.NewSolver(m, settings)
	r := corpus.Random(1)
	for _, change := range []float64{0.5, 0.25, 0} {
		if err != nil {
			return nil, err
		}
		for j, cost := range m.Cost {
			solver.SetCost(j, cost*(1+change*corpus.Uniform(r)))
			solver.SetBounds(j, (1+change)*m.Lower[j], (1+change)*m.Upper[j])
		}
		for i, lower := range m.RowLower {
			solver.SetLimits(i, (1+change)*lower, (1+change)*m.RowUpper[i])
		}
		s, err = solver.Solve(ctx)
	}
	return s, err
}

// checkOptimum holds a vertex or an active set to the exact objective. Any other point claims only the tolerance, which
// is relative to each limit and cost, and to the objective without its constant.
func checkOptimum(c rewrite.Case, s *lp.Solution) error {
	size, constant := c.Unit+math.Abs(c.Objective), math.Abs(c.Model.Constant)
	margin := 1e-6*size + 1e-7*constant
	if s.Finish == 0 {
		margin = 1e-3*size + 1e-4*constant + 1e-5*sensitivity(c.Model, s)
	}
	for j, x := range s.Values {
		margin += 1e-15 * math.Abs(c.Model.Cost[j]*x) // its last digit
	}
	if !(math.Abs(s.Objective-c.Objective) <= margin) {
		return fmt.Errorf("it is optimal %v at %v, want %v", s.Finish, s.Objective, c.Objective)
	}
	return nil
}

// sensitivity is the change in the optimum, to first order, if each limit and each cost changes by its own size.
func sensitivity(m *lp.Model, s *lp.Solution) (total float64) {
	for j, x := range s.Values {
		total += math.Abs(m.Cost[j] * x)
	}
	for i, y := range s.Duals {
		if limit := min(math.Abs(m.RowLower[i]), math.Abs(m.RowUpper[i])); y != 0 && !math.IsInf(limit, 0) {
			total += math.Abs(y * limit)
		}
	}
	return total
}

// proves checks a solution's claim from the model alone.
func proves(m *lp.Model, s *lp.Solution) error {
	switch {
	case m.Cones == nil:
		// A label is tested by its objective. The check of a basis would take the dust in its duals for an error, in some units.
		unlabelled := *s
		unlabelled.Finish = 0
		return verify.Claim(m, &unlabelled, 1e-6)
	case s.Status == lp.Infeasible:
		return m.CheckInfeasible(s.Ray)
	case s.Status != lp.Optimal:
		return m.CheckUnbounded(s.Ray)
	}
	return nil
}
