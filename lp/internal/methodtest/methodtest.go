// Package methodtest runs one method on the oracle's models, without the driver. It is for tests.
package methodtest

import (
	"math"
	"slices"
	"testing"

	"github.com/saddle/saddle/internal/engine/effort"
	"github.com/saddle/saddle/internal/engine/run"
	"github.com/saddle/saddle/lp/internal/form"
	"github.com/saddle/saddle/lp/internal/judge"
	"github.com/saddle/saddle/lp/internal/method"
	"github.com/saddle/saddle/lp/internal/oracle"
	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/pdhg"
)

// A Case is a program with its exact answer, and a judge of its own.
type Case struct {
	Seed uint64
	*program.Program
	Status    pdhg.Status
	Objective float64
	Judge     *judge.Judge
}

// NewForm returns a program's given form, and a judge of it at a tolerance of 1e-6.
func NewForm(tb testing.TB, p *program.Program, packed bool) (*form.Form, *judge.Judge) {
	tb.Helper()
	must := func(err error) {
		if err != nil {
			tb.Fatal(err)
		}
	}
	r, err := run.Begin(tb.Context(), run.Options{Threads: 1})
	must(err)
	tb.Cleanup(func() { r.End() })
	f, err := form.Given(r, p, new(form.Kept))
	must(err)
	f.Lift(nil) // which finds the directions
	view, err := f.Load(packed)
	must(err)
	return f, judge.New(view, judge.Config{Tol: r.Tol, Each: true})
}

// NewJudge returns the judge of [NewForm].
func NewJudge(tb testing.TB, p *program.Program, packed bool) *judge.Judge {
	tb.Helper()
	_, j := NewForm(tb, p, packed)
	return j
}

// Scaling returns the scaling that leaves the program as it is.
func (c Case) Scaling() []float64 { return slices.Repeat([]float64{1}, len(c.Cost)+len(c.RowLower)) }

// Each runs a test on the minimisations among so many draws.
func Each(tb testing.TB, twist oracle.Twist, draws uint64, packed bool, test func(Case)) {
	for seed := range draws {
		drawn := oracle.Draw(seed, twist)
		if m := drawn.Model; !m.Maximize {
			p := &program.Program{Cost: m.Cost, Q: m.Q, A: m.A, RowLower: m.RowLower, RowUpper: m.RowUpper, Lower: m.Lower, Upper: m.Upper}
			f, j := NewForm(tb, p, packed)
			test(Case{seed, f.Program, drawn.Status, drawn.Objective, j})
		}
	}
}

// Run advances a method in turns of a small budget, so that it must resume. It gives up after so many turns.
func Run(tb testing.TB, m method.Method, budget int64, turns int) (r method.Result) {
	for ; r.Outcome == method.Paused && turns > 0; turns-- {
		r = m.Advance(&effort.Meter{Ctx: tb.Context(), Budget: budget, MaxSteps: math.MaxInt})
	}
	return r
}

// WantOptimum fails unless the judge accepts the point, and its objective is within tol of the exact one.
func (c Case) WantOptimum(tb testing.TB, z program.Point, tol float64) {
	tb.Helper()
	errors, err := c.Judge.Point(z, judge.Proposal)
	if got := c.Program.Objective(z.X); err != nil || errors.Worst() > c.Judge.Tol || !(math.Abs(got-c.Objective) <= tol*(1+math.Abs(got))) {
		tb.Errorf("seed %d: %v, with the error %v at %v, want %v at %v", c.Seed, err, errors.Worst(), got, c.Status, c.Objective)
	}
}

// WantRay fails unless the model has no optimum, and a ray of that kind proves so.
func (c Case) WantRay(tb testing.TB, ray program.Point) {
	tb.Helper()
	if c.Status == pdhg.Optimal || ray.Y != nil && c.Status != pdhg.Infeasible || !c.Judge.Ray(ray) {
		tb.Errorf("seed %d is %v, and has the ray %v", c.Seed, c.Status, ray)
	}
}
