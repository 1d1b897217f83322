package minimize_test

import (
	"flag"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/saddle/saddle/functions"
	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/internal/testkit/planted"
	"github.com/saddle/saddle/minimize"
	"github.com/saddle/saddle/operators"
	"github.com/saddle/saddle/pdhg"
)

var (
	rewrites     = flag.Int("rewrites", 240, "the number of sums for the test by rewriting")
	rewriteSteps = flag.Int("rewrite-steps", 50_000, "the limit on each one's steps, or 0")
	firstSeed    = flag.Int("first-seed", 0, "the seed of the first")
)

// hardSeeds have tempted the judge: a point that runs off along a flat direction, a slope that a shear hides, or duals with no bound.
var hardSeeds = []int{518, 1000, 1135, 2093, 2167, 3854, 4687, 5304, 5759, 11462, 14765, 16382, 20108, 20436, 32895}

// A rewritten sum may end unsolved. It must never be optimal with another objective, or without a minimum.
func TestRewrittenSums(t *testing.T) {
	count := *rewrites
	if testing.Short() {
		count = 12
	}
	var solvable, stalled [4]int // by the number of rewritings
	var seeds []int
	for k := range count {
		seeds = append(seeds, *firstSeed+k)
	}
	if !testing.Short() && *firstSeed == 0 {
		seeds = append(seeds, hardSeeds...)
	}
	for _, seed := range seeds {
		r, draw, times := corpus.Random(uint64(seed)), planted.Solvable, seed/4%4
		if seed%4 == 3 {
			draw = planted.Unsolvable
		}
		sum := draw(r)
		for range times {
			sum.Rewrite(r)
		}
		found := solveSum(t, seed, sum, *rewriteSteps)
		if sum.Solvable {
			if solvable[times]++; found.Status != pdhg.Optimal {
				stalled[times]++
				t.Logf("seed %d: %v after %d steps at an error of %.0e: %s", seed, found.Status, found.Iterations, found.WorstError, strings.Join(sum.Recipe, "; "))
			}
		}
	}
	t.Logf("by the number of rewritings, %v of %v solvable sums are unsolved", stalled, solvable)
	if 20*stalled[0] > solvable[0]+20 {
		t.Errorf("%d of %d sums that were not rewritten are unsolved", stalled[0], solvable[0])
	}
}

// The steps cannot suit both halves of such a sum, so many end unsolved. The half that lags must not go unseen.
func TestSumsBesideACopyInOtherUnits(t *testing.T) {
	count, solved := *rewrites/2, 0
	if testing.Short() {
		count = 8
	}
	seeds := []int{382, 430, 474} // in these a step of x can grow until x is lost in its rounding
	for k := range count {
		seeds = append(seeds, *firstSeed+k)
	}
	for _, seed := range seeds {
		r := corpus.Random(uint64(seed))
		sum := planted.Solvable(r)
		sum.JoinCopy(r)
		found := solveSum(t, seed, sum, *rewriteSteps/5)
		if found.Status == pdhg.Optimal {
			solved++
		}
	}
	if t.Logf("%d of %d are solved", solved, len(seeds)); 4*solved < len(seeds) {
		t.Error("that is too few to test anything")
	}
}

// An image has a test of its own for optimal, which the small sums never meet.
func TestRewrittenImages(t *testing.T) {
	if testing.Short() {
		t.Skip("the references are slow")
	}
	const side = 64
	for _, kind := range imageKinds {
		p := imageProblem(kind, side)
		best := solve(t, p, &minimize.Settings{Tol: -1, MaxIters: 5000}, pdhg.IterationLimit).Objective
		for _, c := range []struct{ unit, factor, offset float64 }{{65535, 1, 0}, {1e-8, 1e8, 0}, {1e8, 1e-8, 0}, {1e-13, 1, 0}, {1, 1, 30}, {255, 1e-3, 1e4}} {
			offset := slices.Repeat([]float64{c.offset * c.unit}, side*side)
			rewrite := func(h functions.Function, by []float64) functions.Function {
				return functions.Shift(planted.Pair{Function: h}.InUnits(c.unit).Scaled(c.factor).Function, by)
			}
			rewritten := minimize.Problem{F: rewrite(p.F, offset)}
			for _, term := range p.Terms {
				rows, _ := term.A.Dims()
				by := make([]float64, rows)
				term.A.MulVec(by, offset)
				rewritten.Terms = append(rewritten.Terms, minimize.Term{G: rewrite(term.G, by), A: term.A})
			}
			found, err := minimize.Solve(t.Context(), rewritten, &minimize.Settings{MaxIters: 3000, NoIDS: true})
			if err != nil {
				t.Fatal(err)
			}
			optimal := found.Status == pdhg.Optimal
			if optimal && !near(found.Objective, c.factor*best, 2e-5) || !optimal && c.offset == 0 {
				t.Errorf("%s in %+v: %+v, want %v", kind, c, found.Report, c.factor*best)
			}
		}
	}
}

// solveSum solves a sum within so many steps, and fails the test if the result is false.
func solveSum(t *testing.T, seed int, sum *planted.Sum, steps int) *minimize.Result {
	t.Helper()
	found, err := minimize.Solve(t.Context(), sum.Problem(), &minimize.Settings{MaxIters: steps})
	if err != nil {
		t.Fatalf("seed %d: %v", seed, err)
	}
	if fault := faultOf(sum, found); fault != "" {
		want, _ := sum.Optimum()
		t.Errorf("seed %d: %s: %v after %d steps at %v, want %v\n\t%s", seed, fault, found.Status, found.Iterations, found.Objective, want, strings.Join(sum.Recipe, "; "))
	}
	return found
}

func faultOf(sum *planted.Sum, found *minimize.Result) string {
	want, size := sum.Optimum()
	rounding := 1e-9 * size
	switch {
	case found.Status != pdhg.Optimal && found.Status != pdhg.Stalled && found.Status != pdhg.IterationLimit:
		return "it has neither an answer nor a reason"
	case !sum.Solvable && found.Status == pdhg.Optimal:
		return "there is no minimum"
	case !sum.Solvable:
	case found.DualObjective > want+rounding:
		return "the lower bound is false"
	case found.Status == pdhg.Optimal && !(math.Abs(found.Objective-want) <= 1e-4*math.Abs(want)+rounding):
		return "the objective is false"
	}
	return ""
}

func TestNoRowHidesBehindLargerVariables(t *testing.T) {
	a := operators.Matrix(mat.NewDense(4, 4, []float64{4, 8, 0, 0, 9, 3, 0, 0, 0, 0, 2, 6, 0, 0, 7, 7}))
	for _, unit := range []float64{1, 1e4, 1e8, 1e12, 1e16} {
		found, err := minimize.Solve(t.Context(), minimize.Problem{F: nonnegative, Terms: []minimize.Term{
			{G: functions.Box([]float64{unit, unit, 1, 1}, nil), A: a},
			{G: functions.Linear([]float64{6 / unit, 7 / unit, 9, 9}), A: operators.Identity(4)},
		}}, &minimize.Settings{MaxIters: 20_000})
		if err != nil {
			t.Fatal(err)
		}
		if optimal := found.Status == pdhg.Optimal; optimal && !near(found.Objective, 31.0/12, 1e-5) || !optimal && unit == 1 {
			t.Errorf("in units of %v: %v at %v, want 31/12", unit, found.Status, found.Objective)
		}
	}
}
