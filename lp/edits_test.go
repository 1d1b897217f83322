package lp_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/saddle/saddle/internal/testkit/verify"
	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/lp/internal/oracle"
	"github.com/saddle/saddle/pdhg"
	"github.com/saddle/saddle/sparse"
)

// resized returns a matrix with an empty row or column put in at the end, for −1, or else with that one taken out.
func resized(t *testing.T, a *sparse.CSR, row, column *int) *mat.Dense {
	t.Helper()
	rows, cols := a.Dims()
	plan := func(n int, change *int) (kept []int) {
		for k := range n {
			if change == nil || *change != k {
				kept = append(kept, k)
			}
		}
		if change != nil && *change < 0 {
			kept = append(kept, -1)
		}
		return kept
	}
	is, js := plan(rows, row), plan(cols, column)
	dense := mat.NewDense(len(is), len(js), nil)
	dense.Apply(func(i, j int, _ float64) float64 {
		if is[i] < 0 || js[j] < 0 {
			return 0
		}
		return a.At(is[i], js[j])
	}, dense)
	return dense
}

// editBoth makes one random edit to a solver, and the same to a model by other means.
func editBoth(t *testing.T, r *rand.Rand, solver *lp.Solver, m *lp.Model) {
	t.Helper()
	rows, cols := m.A.Dims()
	i, j, v := r.IntN(rows), r.IntN(cols), float64(r.IntN(9)-4)
	var row, column *int
	var err error
	switch kind := r.IntN(5); {
	case kind == 0 && rows > 1:
		err, row = solver.RemoveConstraints(i), new(i)
		m.RowLower, m.RowUpper = slices.Delete(m.RowLower, i, i+1), slices.Delete(m.RowUpper, i, i+1)
	case kind == 1 && cols > 1:
		err, column = solver.RemoveVariables(j), new(j)
		m.Cost, m.Lower, m.Upper = slices.Delete(m.Cost, j, j+1), slices.Delete(m.Lower, j, j+1), slices.Delete(m.Upper, j, j+1)
	case kind == 2:
		i, err = solver.AddConstraint("", -inf, 3, term(v-1, j), term(1, j))
		m.RowLower, m.RowUpper, row = append(m.RowLower, -inf), append(m.RowUpper, 3), new(-1)
	case kind == 3:
		j, err = solver.AddVariable("", v, 0, 5, lp.Entry{Coefficient: v, Constraint: i})
		m.Cost, m.Lower, m.Upper, column = append(m.Cost, v), append(m.Lower, 0), append(m.Upper, 5), new(-1)
	default:
		err = solver.SetCoefficient(i, j, v)
	}
	a := resized(t, m.A, row, column)
	if (row == nil || *row < 0) && (column == nil || *column < 0) {
		a.Set(i, j, v)
	}
	if err == nil {
		m.A, err = sparse.FromMatrix(a)
	}
	if err == nil && m.Q != nil {
		m.Q, err = sparse.FromMatrix(resized(t, m.Q, column, column))
	}
	if err != nil {
		t.Fatal(err)
	}
}

func TestASolverFollowsEditsToItsMatrix(t *testing.T) {
	for seed := range uint64(80) {
		m, r := oracle.Draw(seed, oracle.Plain).Model, rand.New(rand.NewPCG(seed, 1))
		solver, err := lp.NewSolver(m, nil)
		if err != nil {
			t.Fatal(err)
		}
		for edit := range 8 {
			for range 1 + r.IntN(2) {
				editBoth(t, r, solver, m)
			}
			got, err := solver.Solve(t.Context())
			if err != nil {
				t.Fatal(err)
			}
			want := oracle.Solve(m)
			if err := verify.Claim(m, got, 1e-6); err != nil || got.Status != want.Status || math.Abs(got.Objective-want.Objective) > 1e-8*(1+math.Abs(want.Objective)) {
				t.Fatalf("seed %d, edit %d: %v at %v, want %+v: %v", seed, edit, got.Status, got.Objective, want, err)
			}
		}
	}
}

func TestEditsStayWarmAndBadOnesChangeNothing(t *testing.T) {
	m := generic(1)
	solver, err := lp.NewSolver(m, nil)
	if err != nil {
		t.Fatal(err)
	}
	again := func(want pdhg.Status, mostPivots int) *lp.Solution {
		t.Helper()
		s, err := solver.Solve(t.Context())
		if err != nil || s.Status != want || mostPivots >= 0 && (s.Iterations > 0 || s.Pivots > mostPivots) {
			t.Fatalf("%v after %d iterations and %d pivots: %v", s.Status, s.Iterations, s.Pivots, err)
		}
		return s
	}
	first := again(lp.Optimal, -1)
	j := slices.Index(first.VariableBasis, lp.Basic)
	cut, err := solver.AddConstraint("cut", -inf, first.Values[j]-1e-3, term(1, j))
	if err != nil {
		t.Fatal(err)
	}
	last, second := func(_ int, err error) error { return err }, again(lp.Optimal, 10)
	for want, err := range map[string]error{
		"used twice":          last(solver.AddConstraint("cut", 0, 1)),
		"no variable -1":      last(solver.AddConstraint("", 0, 1, term(1, 0), term(1, -1))),
		"limits are NaN":      last(solver.AddConstraint("", math.NaN(), 1)),
		"cost is +Inf":        last(solver.AddVariable("", inf, 0, 1)),
		"no constraint 10000": last(solver.AddVariable("", 0, 0, 1, lp.Entry{Coefficient: 1, Constraint: 10000})),
		"coefficient is NaN":  solver.SetCoefficient(0, 0, math.NaN()),
		"no variable 10000":   solver.RemoveVariables(0, 10000),
		"no constraint -1":    solver.RemoveConstraints(0, -1),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	wantOptimum(t, again(lp.Optimal, 0), second.Objective, 1e-12)
	solver.SetLimits(cut, -inf, -100)
	again(lp.Infeasible, 200)
	solver.SetLimits(cut, -inf, inf)
	again(lp.Optimal, 400)
	if err := solver.RemoveConstraints(cut); err != nil {
		t.Fatal(err)
	}
	wantOptimum(t, again(lp.Optimal, 0), first.Objective, 1e-12)
}
