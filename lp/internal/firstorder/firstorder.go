// Package firstorder is PDHG as a method for LPs and QPs. Package halpern takes the steps. This one steers them by
// the judge's errors, and looks for rays among their directions.
package firstorder

import (
	"context"
	"math"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/engine/effort"
	"github.com/saddle/saddle/internal/engine/halpern"
	"github.com/saddle/saddle/lp/internal/judge"
	"github.com/saddle/saddle/lp/internal/method"
	"github.com/saddle/saddle/lp/internal/program"
)

// Method is PDHG on one model.
type Method struct {
	// Errors are those of the last iterate that was checked.
	Errors judge.Errors

	solver *halpern.Solver
	judge  *judge.Judge
	search raySearch
}

// New returns the method for a judge's model, which must be packed. The judge is its stopping test.
func New(ctx context.Context, j *judge.Judge, start program.Point) (*Method, error) {
	solver, err := halpern.New(j.Problem, start.X, start.Y)
	if err != nil {
		return nil, err
	}
	return &Method{solver: solver, judge: j}, solver.Prepare(ctx, halpern.Recipe{Geometric: true})
}

// Advance implements [method.Method]. It pauses only at a check, and always goes on to at least one.
func (m *Method) Advance(meter *effort.Meter) method.Outcome {
	s := m.solver
	limit := s.Iterations + min(meter.MaxSteps, math.MaxInt-s.Iterations)
	for {
		if s.Iterations > 0 {
			s.Adapt(meter.Ctx, m.verdict())
		}
		steps, work := s.Iterations, int64(s.Effort/effort.EntriesPerVisit)
		stop := s.StepToCheck(meter.Ctx, limit)
		meter.Steps += s.Iterations - steps
		meter.Work += int64(s.Effort/effort.EntriesPerVisit) - work
		if stop == core.NumericalError {
			return method.Stuck
		}
		source := judge.Settled
		if s.Improving() || s.Iterations < leastSettled {
			source = judge.Iterate
		}
		m.Errors = m.judge.Measure(&s.Point, source)
		switch {
		case m.Errors.Worst() <= m.judge.Tol:
			return method.Converged
		case m.judge.Tol > 0 && m.findRay(meter):
			return method.Ray
		case stop != 0 || meter.Work > meter.Budget || meter.Spent():
			return method.Paused
		}
	}
}

// verdict tells the steps how the last iterate stands.
func (m *Method) verdict() halpern.Verdict {
	e, tol := m.Errors, m.judge.Tol
	// A huge bound can swell one objective, and would then make any part of the gap look small.
	size := e.ObjectiveSize - math.Abs(math.Abs(e.KKT.Primal)-math.Abs(e.KKT.Dual))
	standing := func(err, gap float64) halpern.Standing {
		return halpern.Standing{Error: err, Gap: gap, Met: err <= tol && gap <= tol*size}
	}
	v := halpern.Verdict{Error: e.Worst(), Primal: standing(e.Row, e.KKT.PrimalGap), Dual: standing(e.Cost, e.KKT.DualGap)}
	v.Rows, v.Columns = m.judge.Excesses()
	return v
}

// Point implements [method.Method].
func (m *Method) Point() program.Point {
	if ray := m.judge.Proof(); !ray.Empty() {
		return ray
	}
	p, z := m.judge.Problem, &m.solver.Point
	return program.Point{X: p.X.Export(z.X), Y: p.Y.Export(z.Y)}
}

// Idle is [halpern.Solver.Idle].
func (m *Method) Idle() bool { return m.solver.Idle() }

// Suspects reports whether the run behaves as if the model were infeasible, and as if it were unbounded: its error
// is not improving, and the residual of that side is not falling.
func (m *Method) Suspects() (infeasible, unbounded bool) {
	return m.search.primal.lingers && !m.solver.Improving(), m.search.dual.lingers && !m.solver.Improving()
}

// Release ends the method, and gives its vectors to the judge and the problem for reuse.
func (m *Method) Release() {
	m.solver.Release()
	m.judge.Lend(m.solver.Point)
}
