package driver_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/saddle/saddle/internal/engine/run"
	"github.com/saddle/saddle/internal/testkit/verify"
	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/lp/internal/driver"
	"github.com/saddle/saddle/lp/internal/oracle"
	"github.com/saddle/saddle/lp/internal/policy"
	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/pdhg"
	"github.com/saddle/saddle/sparse"
)

const tol = 1e-6

var (
	inf     = math.Inf(1)
	methods = []policy.Stage{0, policy.PDHG, policy.Simplex, policy.Interior}
)

func matrix(rows, cols int, values ...float64) *sparse.CSR {
	a, _ := sparse.FromMatrix(mat.NewDense(rows, cols, values))
	return a
}

func programOf(m *lp.Model) *program.Program {
	return &program.Program{Cost: m.Cost, Q: m.Q, A: m.A, RowLower: m.RowLower, RowUpper: m.RowUpper, Lower: m.Lower, Upper: m.Upper}
}

// draws returns the minimisations among so many of the oracle's models, by seed.
func draws(twist oracle.Twist, count uint64) map[uint64]oracle.Case {
	cases := map[uint64]oracle.Case{}
	for seed := range count {
		if c := oracle.Draw(seed, twist); !c.Model.Maximize {
			cases[seed] = c
		}
	}
	return cases
}

// trySolve returns an answer with its run's report.
func trySolve(ctx context.Context, m *lp.Model, limits run.Options, o driver.Options) (*driver.Answer, error) {
	limits.Threads, o.Each = 1, true
	r, err := run.Begin(ctx, limits)
	if err != nil {
		return nil, err
	}
	defer r.End()
	a, err := driver.Solve(r, programOf(m), o)
	if err == nil {
		a.Report = r.End()
	}
	return a, err
}

func solveWithin(ctx context.Context, t *testing.T, m *lp.Model, limits run.Options, o driver.Options) *driver.Answer {
	t.Helper()
	a, err := trySolve(ctx, m, limits, o)
	if err != nil {
		t.Fatal(err)
	}
	return a
}

func solve(t *testing.T, m *lp.Model, o driver.Options) *driver.Answer {
	t.Helper()
	return solveWithin(t.Context(), t, m, run.Options{MaxIters: 200_000}, o)
}

func status(a *driver.Answer) pdhg.Status { return pdhg.Status(a.Report.Status) }

func near(got, want, within float64) bool { return math.Abs(got-want) <= within*(1+math.Abs(want)) }

// check returns an error unless an answer is the true one, and its point, basis or ray proves so.
func check(m *lp.Model, a *driver.Answer, want oracle.Answer) error {
	within := 100 * tol
	if a.Exact {
		within = tol / 100
	}
	if status(a) != want.Status || want.Status == lp.Optimal && !near(a.Report.Objective, want.Objective, within) {
		return fmt.Errorf("it is %v at %v, want %v", status(a), a.Report.Objective, want)
	}
	s := &lp.Solution{
		Report: pdhg.Report{Status: status(a), Progress: pdhg.Progress(a.Report.Progress)},
		Values: a.Values, ReducedCosts: a.ReducedCosts, Activities: a.Activities, Duals: a.Duals, Ray: a.Ray,
	}
	var places []lp.Place
	for _, b := range a.Basis {
		places = append(places, lp.Place(b))
	}
	if n := len(m.Cost); places != nil {
		s.Finish, s.VariableBasis, s.ConstraintBasis = lp.Vertex, places[:n], places[n:]
	}
	return verify.Claim(m, s, tol)
}

func TestEverySettingProvesTheOraclesAnswer(t *testing.T) {
	for seed, c := range draws(oracle.Plain, 200) {
		for _, method := range methods {
			if method == policy.Simplex && c.Model.Q != nil {
				continue
			}
			for _, o := range []driver.Options{
				{Method: method}, {Method: method, Finish: policy.Never},
				{Method: method, Presolve: policy.Always, Finish: policy.Always}, {Method: method, Presolve: policy.Never, Finish: policy.Always},
			} {
				a := solve(t, c.Model, o)
				if err := check(c.Model, a, c.Answer); err != nil {
					t.Errorf("seed %d, %v, presolve %v, finish %v: %v", seed, method, o.Presolve, o.Finish, err)
				}
				if o.Finish == policy.Always && c.Status == lp.Optimal && (!a.Exact || c.Model.Q == nil && a.Basis == nil) {
					t.Errorf("seed %d, %v, presolve %v: the optimum is not finished", seed, method, o.Presolve)
				}
				if o.Presolve == policy.Never && a.Presolved != nil {
					t.Errorf("seed %d, %v: presolve has run", seed, method)
				}
			}
		}
	}
}

func TestBadlyScaledModelsGetTheOraclesAnswer(t *testing.T) {
	for _, twist := range []oracle.Twist{oracle.HugeLimit, oracle.HugePenalty, oracle.FreeFit} {
		for seed, c := range draws(twist, 30) {
			if a := solve(t, c.Model, driver.Options{}); status(a) != c.Status || c.Status == lp.Optimal && !near(a.Report.Objective, c.Objective, tol) {
				t.Errorf("%s %d is %v at %v, want %v", twist, seed, status(a), a.Report.Objective, c.Answer)
			}
		}
	}
}

func TestAConstantRowHasTheToleranceOfAnyOther(t *testing.T) {
	for miss, want := range map[float64]pdhg.Status{0.9 * tol: lp.Optimal, 1.1 * tol: lp.Infeasible} {
		m := &lp.Model{
			Cost: []float64{1}, A: matrix(2, 1, 1, 0), RowLower: []float64{2, miss}, RowUpper: []float64{inf, inf}, Lower: []float64{0}, Upper: []float64{inf},
		}
		for _, method := range methods {
			if err := check(m, solve(t, m, driver.Options{Method: method}), oracle.Answer{Status: want, Objective: 2}); err != nil {
				t.Errorf("0 ≥ %v, %v: %v", miss, method, err)
			}
		}
	}
}

// A tall LP may be solved by way of its dual, and must still have a vertex of its own.
func TestATallLPHasItsOwnVertex(t *testing.T) {
	// The rows are tangents of the unit circle. The highest point under them is on the one at the top.
	const rows = 400
	var normals []float64
	for i := range rows {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / rows)
		normals = append(normals, sin, cos)
	}
	m := &lp.Model{
		Cost: []float64{0, -1}, A: matrix(rows, 2, normals...), RowLower: slices.Repeat([]float64{-inf}, rows), RowUpper: slices.Repeat([]float64{1}, rows),
		Lower: []float64{-inf, -inf}, Upper: []float64{inf, inf},
	}
	a := solve(t, m, driver.Options{Method: policy.Simplex, Presolve: policy.Never})
	if err := check(m, a, oracle.Answer{Status: lp.Optimal, Objective: -1}); err != nil || a.Basis == nil {
		t.Errorf("%v, with the basis %v", err, a.Basis)
	}
}
