package newton

import (
	"math"

	"github.com/saddle/saddle/lp/internal/effort"
	"github.com/saddle/saddle/lp/internal/judge"
	"github.com/saddle/saddle/lp/internal/method"
	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/lp/internal/rays"
)

// Method takes proximal-point steps until the error is only rounding, or has stopped falling.
type Method struct {
	solver *solver
	// judge holds points to rounding, and tol is the error at which a point is still of use.
	judge *judge.Judge
	tol   float64

	steps, idle int // idle counts those in a row that have gained little
	last        float64
}

// New returns the method for a model, which starts from a point whose error is given. The
// factors even out the model's columns and then its rows, and become the method's own.
func New(m judge.Model, factors []float64, tol float64, start program.Point, worst float64) *Method {
	strict := judge.New(m, judge.Config{Tol: min(tol, exact), Each: true})
	return &Method{solver: newSolver(m.Program, factors, start, worst), judge: strict, tol: tol, last: math.Inf(1)}
}

// Advance implements [method.Method].
func (m *Method) Advance(meter *effort.Meter) method.Outcome {
	s := m.solver
	if !s.charge(meter) {
		return method.Paused
	}
	for ; m.steps < mostSteps; m.steps++ {
		if !s.step() {
			return method.Paused
		}
		errors, err := m.judge.Point(s.point(), judge.Exact)
		if err != nil {
			break
		}
		worst := errors.Worst()
		m.idle++
		if worst < gaining*m.last {
			m.idle = 0
		}
		m.last = worst
		switch {
		case worst <= m.judge.Tol:
			return method.Exact
		case m.near() && m.idle >= patience && s.sigma == lastSigma:
			return method.Converged
		case !m.near() && m.idle > 0 && m.driftProves(meter):
			return method.Ray
		}
	}
	if m.near() {
		return method.Converged
	}
	return method.Stuck
}

func (m *Method) near() bool { return m.judge.HasPoint() && m.judge.BestErrors().Worst() <= m.tol }

// driftProves reports whether the last step leads to a ray. It tends to one if the QP has no optimum.
func (m *Method) driftProves(meter *effort.Meter) bool {
	drift, refiner := m.solver.drift(), rays.New(m.judge)
	allowed := rays.Effort{Refine: refinement}
	return refiner.Prove(program.Point{Y: drift.Y}, &allowed, meter) || refiner.Prove(program.Point{X: drift.X}, &allowed, meter)
}

// Point implements [method.Method].
func (m *Method) Point() program.Point {
	if ray := m.judge.Proof(); !ray.Empty() || !m.judge.HasPoint() {
		return ray
	}
	return m.judge.Best()
}
