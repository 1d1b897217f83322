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
	method.Base
	solver *halpern.Solver
	judge  *judge.Judge
	search raySearch
	errors judge.Errors // of the last iterate that was checked
	shows  bool         // results have the point
}

// New returns the method for a judge's model, which must be packed. The judge is its stopping test, and so has
// seen each point and ray already. Results have them too only if shows is set.
func New(ctx context.Context, j *judge.Judge, start program.Point, shows bool) (*Method, error) {
	solver, err := halpern.New(j.Problem, start.X, start.Y)
	if err != nil {
		return nil, err
	}
	return &Method{solver: solver, judge: j, shows: shows}, solver.Prepare(ctx, halpern.Recipe{Geometric: true})
}

// Advance implements [method.Method]. It pauses only at a check, and always goes on to at least one.
func (m *Method) Advance(meter *effort.Meter) method.Result {
	r := method.Result{Outcome: m.iterate(meter)}
	// A side behaves as if there were a ray if its residual lingers, while the error is not improving.
	stagnant := !m.solver.Improving()
	r.Trend = method.Trend{Idle: m.solver.Idle(), SeemsInfeasible: stagnant && m.search.primal.lingers, SeemsUnbounded: stagnant && m.search.dual.lingers}
	if m.shows {
		r.Point = m.point()
	}
	return r
}

func (m *Method) iterate(meter *effort.Meter) method.Outcome {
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
		m.errors = m.judge.Measure(&s.Point, source)
		switch {
		case m.errors.Worst() <= m.judge.Tol:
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
	e, tol := m.errors, m.judge.Tol
	// A huge bound can swell one objective, and would then make any part of the gap look small.
	size := e.ObjectiveSize - math.Abs(math.Abs(e.KKT.Primal)-math.Abs(e.KKT.Dual))
	standing := func(err, gap float64) halpern.Standing {
		return halpern.Standing{Error: err, Gap: gap, Met: err <= tol && gap <= tol*size}
	}
	v := halpern.Verdict{Error: e.Worst(), Primal: standing(e.Row, e.KKT.PrimalGap), Dual: standing(e.Cost, e.KKT.DualGap)}
	v.Rows, v.Columns = m.judge.Excesses()
	return v
}

// point returns the iterate, or the ray that it has led to.
func (m *Method) point() program.Point {
	if ray := m.judge.Proof(); !ray.Empty() {
		return ray
	}
	p, z := m.judge.Problem, &m.solver.Point
	return program.Point{X: p.X.Export(z.X), Y: p.Y.Export(z.Y)}
}

// Close implements [method.Method]. It gives the vectors to the judge and the problem for reuse.
func (m *Method) Close() {
	m.solver.Release()
	m.judge.Lend(m.solver.Point)
}
