package lp_test

import (
	"bytes"
	"context"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/internal/testkit/verify"
	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/lp/internal/oracle"
	"github.com/saddle/saddle/lp/lpio"
	"github.com/saddle/saddle/pdhg"
	"github.com/saddle/saddle/sparse"
)

// generic returns an LP with one optimal basis. A planted optimum has many, and chance picks among them.
func generic(seed uint64) *lp.Model {
	m, _ := corpus.LP(seed, 4000)
	r := corpus.Random(seed)
	for i := range m.RowLower {
		m.RowLower[i], m.RowUpper[i] = m.RowLower[i]-r.Float64(), m.RowUpper[i]+r.Float64()
	}
	for j := range m.Cost {
		m.Cost[j], m.Lower[j], m.Upper[j] = m.Cost[j]+corpus.Uniform(r), max(m.Lower[j], -3), min(m.Upper[j], 3)
	}
	return m
}

func TestASavedBasisMakesAnEditCheap(t *testing.T) {
	for seed := range uint64(8) {
		checkCheapEdit(t, generic(seed))
	}
}

func checkCheapEdit(t *testing.T, m *lp.Model) {
	first := solve(t, m, lp.Settings{Ranging: true})
	var file bytes.Buffer
	err := lpio.WriteSolution(&file, m, first)
	saved, readErr := lpio.ReadSolution(&file, nil)
	if err != nil || readErr != nil || saved.Finish != lp.Vertex || !slices.Equal(saved.ConstraintBasis, first.ConstraintBasis) || !slices.Equal(saved.CostRanges, first.CostRanges) {
		t.Fatalf("the file has lost something: %v, %v", err, readErr)
	}
	j := slices.IndexFunc(first.CostRanges, func(r lp.Range) bool { return r.Upper-r.Lower < 0.1 })
	m.Cost[j] = first.CostRanges[j].Upper + 1e-3
	warm := solve(t, m, lp.Settings{WarmStart: saved})
	if wantOptimum(t, warm, solve(t, m, lp.Settings{}).Objective, 1e-10); warm.Iterations != 0 || warm.Pivots > 5 {
		t.Errorf("%d iterations and %d pivots", warm.Iterations, warm.Pivots)
	}
}

func TestAFinishThatGivesUpLeavesThePoint(t *testing.T) {
	m, _ := corpus.LP(1, 40_000)
	auto, never := solve(t, m, lp.Settings{Tol: 1e-3}), solve(t, m, lp.Settings{Tol: 1e-3, Finish: lp.Never})
	if auto.Finish != 0 || digest(auto) != digest(never) {
		t.Errorf("the finish is %q, after %d pivots", auto.Finish, auto.Pivots)
	}
}

func TestAFinishReportsProgressAndCanBeCancelled(t *testing.T) {
	m, _ := corpus.LP(1, 40_000)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	last := -1
	s, err := lp.Solve(ctx, m, &lp.Settings{Tol: 1e-3, Presolve: lp.Never, Finish: lp.Always, Progress: func(p pdhg.Progress) {
		if p.Iterations == last { // only the finish reports without stepping
			cancel()
		}
		last = p.Iterations
	}})
	if err != nil || s.Status != lp.Interrupted || s.Finish != 0 || s.Values == nil {
		t.Errorf("%+v, %v", s.Report, err)
	}
}

// The steps of a single solve are a matter of luck, so several are compared with cold solves of the same edited models.
func TestAWarmStartPassesThroughPresolve(t *testing.T) {
	if testing.Short() {
		t.Skip("solves 32 mid-sized LPs")
	}
	var ratios []float64
	for seed := range uint64(8) {
		m, _ := corpus.LP(seed, 20_000)
		settings := lp.Settings{Presolve: lp.Always, Finish: lp.Never, Tol: 1e-4}
		first := solve(t, m, settings)
		warm := settings
		warm.WarmStart = first
		same := solve(t, m, warm)
		m.Cost[slices.IndexFunc(first.ReducedCosts, func(r float64) bool { return math.Abs(r) < 1e-6 })] += 0.01
		edited := solve(t, m, warm)
		if first.Presolved == nil || edited.Presolved == nil && edited.Iterations > 0 || same.Iterations != 0 {
			t.Errorf("seed %d: presolve has left %v, and the optimum takes %d iterations", seed, edited.Presolved, same.Iterations)
		}
		ratios = append(ratios, float64(edited.Iterations+1)/float64(solve(t, m, settings).Iterations))
	}
	if mean := stat.GeometricMean(ratios, nil); !(mean < 0.7) {
		t.Errorf("a warm solve takes %.2f of a cold one's iterations", mean)
	}
}

func TestRangesAgreeWithGLPK(t *testing.T) {
	if _, err := exec.LookPath("glpsol"); err != nil || testing.Short() {
		t.Skip("needs glpsol")
	}
	for seed := range uint64(20) {
		r := corpus.Random(seed)
		m := build(t, func(b *lp.Builder) {
			for range 7 {
				b.Variable("", 1+corpus.Uniform(r)/2, 0, 2+corpus.Uniform(r))
			}
			for i := range 5 {
				var terms []lp.Term
				for j, v := range corpus.Vector(r, 7) {
					terms = append(terms, term(1+v, j))
				}
				b.Constraint("", []float64{-inf, 2}[i%2], []float64{6, inf}[i%2], terms...)
			}
		})
		m.Maximize = seed%2 == 0
		s := solve(t, m, lp.Settings{Ranging: true})
		limits, costs := glpkRanges(t, m)
		for i, want := range limits[:5] {
			if s.ConstraintBasis[i] != lp.Basic {
				wantRange(t, s.LimitRanges[i], want)
			}
		}
		for j, want := range costs[5:] {
			wantRange(t, s.CostRanges[j], want)
		}
	}
}

func wantRange(t *testing.T, got, want lp.Range) {
	t.Helper()
	near := func(a, b float64) bool { return a == b || math.Abs(a-b) <= 2e-5*(1+math.Abs(a)) && !math.IsInf(a, 0) }
	if !near(got.Lower, want.Lower) || !near(got.Upper, want.Upper) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// glpkRanges returns the ranges of activity and of cost, for the rows and then the columns.
func glpkRanges(t *testing.T, m *lp.Model) (activities, costs []lp.Range) {
	path := filepath.Join(t.TempDir(), "m.lp")
	_, err := lpio.WriteFile(path, m)
	if out, runErr := exec.Command("glpsol", "--lp", path, "--ranges", path+".txt").CombinedOutput(); err != nil || runErr != nil {
		t.Fatalf("%v, %v: %s", err, runErr, out)
	}
	report, _ := os.ReadFile(path + ".txt")
	field := func(line string, end int) float64 {
		v, _ := strconv.ParseFloat(strings.TrimSpace(line[end-13:end]), 64) // a lone point is 0
		return v
	}
	const activityEnd, costEnd = 79, 93
	lines := strings.Split(string(report), "\n")
	for k, line := range lines {
		if _, err := strconv.Atoi(strings.TrimSpace(line[:min(6, len(line))])); err == nil {
			activities = append(activities, lp.Range{Lower: field(line, activityEnd), Upper: field(lines[k+1], activityEnd)})
			costs = append(costs, lp.Range{Lower: field(line, costEnd), Upper: field(lines[k+1], costEnd)})
		}
	}
	if len(costs) != len(m.Cost)+len(m.RowLower) {
		t.Fatalf("cannot read %s", report)
	}
	return activities, costs
}

func TestConflictsAreIrreducible(t *testing.T) {
	seen := 0
	for seed := range uint64(300) {
		c := oracle.Draw(seed, oracle.Plain)
		if c.Status != lp.Infeasible {
			continue
		}
		conflict := solve(t, c.Model, lp.Settings{}).Conflict
		members := len(conflict.Constraints) + len(conflict.Variables)
		for without := -1; without < members; without++ {
			part, at := *c.Model, 0
			part.Q, part.Cost = nil, make([]float64, len(part.Cost))
			only := func(lower, upper *[]float64, kept []int) {
				lo, up := slices.Repeat([]float64{-inf}, len(*lower)), slices.Repeat([]float64{inf}, len(*upper))
				for _, k := range kept {
					if at++; at-1 != without {
						lo[k], up[k] = (*lower)[k], (*upper)[k]
					}
				}
				*lower, *upper = lo, up
			}
			only(&part.RowLower, &part.RowUpper, conflict.Constraints)
			only(&part.Lower, &part.Upper, conflict.Variables)
			if got := oracle.Solve(&part).Status; !conflict.Irreducible || (got == lp.Infeasible) != (without < 0) {
				t.Errorf("seed %d: %+v without member %d is %v", seed, conflict, without, got)
			}
		}
		seen++
	}
	if seen < 30 {
		t.Errorf("only %d models were infeasible", seen)
	}
}

func TestASolverTakesEdits(t *testing.T) {
	m, _ := corpus.LP(4, 3000)
	given := slices.Clone(m.Cost)
	solver, err := lp.NewSolver(m, nil)
	if err != nil {
		t.Fatal(err)
	}
	edited, statuses := *m, map[pdhg.Status]int{}
	edited.Cost, edited.Upper, edited.RowUpper = slices.Clone(m.Cost), slices.Clone(m.Upper), slices.Clone(m.RowUpper)
	for k := range 12 {
		s, err := solver.Solve(t.Context())
		if err == nil {
			err = verify.Claim(&edited, s, 1e-6)
		}
		if statuses[s.Status]++; err != nil || k > 0 && s.Iterations > 0 {
			t.Fatalf("edit %d: %v, %+v", k, err, s.Report)
		}
		edited.Cost[k], edited.Upper[k], edited.RowUpper[k] = m.Cost[k]+1e-3, m.Upper[k]+0.1, m.RowUpper[k]+0.1
		solver.SetCost(k, edited.Cost[k])
		solver.SetBounds(k, m.Lower[k], edited.Upper[k])
		solver.SetLimits(k, m.RowLower[k], edited.RowUpper[k])
	}
	if statuses[lp.Optimal] < 3 || !reflect.DeepEqual(m.Cost, given) {
		t.Errorf("the statuses are %v, or the caller's model has changed", statuses)
	}
}

func TestABuilderTakesSquaresAndASense(t *testing.T) {
	s := solve(t, build(t, func(b *lp.Builder) {
		x, y := b.Variable("x", 3, -inf, inf), b.Variable("y", 0, -inf, inf)
		b.Maximize()
		b.Quadratic(-1, x, x)
		b.Quadratic(1, x, y)
		b.Quadratic(-1, y, y)
	}), lp.Settings{})
	if wantOptimum(t, s, 3, 1e-10); s.Finish != lp.ActiveSet || math.Abs(s.Values[1]-1) > 1e-9 {
		t.Errorf("got %+v", s)
	}
}

// The least of −y + ((x + s·y)² + y²)/2 is −1/2. Variables that take no part must not hide that its columns all but cancel.
func TestANarrowValleyBesideOtherVariables(t *testing.T) {
	for _, s := range []float64{0x1p20, 0x1p25, 0x1p26} {
		for _, others := range []int{0, 2, 50} {
			m := build(t, func(b *lp.Builder) {
				b.Variable("x", 0, -inf, inf)
				b.Variable("y", -1, -inf, inf)
				for range others {
					b.Constraint("", -1, 1, term(1, b.Variable("", 0, -inf, inf)))
				}
			})
			m.Q, _ = sparse.FromTriplets(2+others, 2+others, []int{0, 0, 1, 1}, []int{0, 1, 0, 1}, []float64{1, s, s, s*s + 1})
			for _, method := range []lp.Method{lp.MethodAuto, lp.MethodPDHG} {
				got := solve(t, m, lp.Settings{Method: method, MaxIters: 20_000})
				if got.Status != lp.Stalled && got.Status != lp.IterationLimit {
					wantOptimum(t, got, -0.5, 1e-5)
				}
			}
		}
	}
}
