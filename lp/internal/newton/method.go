package newton

import (
	"math"

	"github.com/saddle/saddle/internal/engine/effort"
	"github.com/saddle/saddle/lp/internal/judge"
	"github.com/saddle/saddle/lp/internal/kkt"
	"github.com/saddle/saddle/lp/internal/method"
	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/lp/internal/rays"
	"github.com/saddle/saddle/lp/internal/units"
)

// Method first polishes its start. If that fails it takes proximal-point steps, until the error is only rounding or has stopped falling.
type Method struct {
	method.Base
	system *kkt.System
	units  *kkt.Units
	axes   axes
	start  program.Point
	worst  float64 // the start's error
	// judge holds points to rounding, and tol is the error at which a point is still of use.
	judge *judge.Judge
	tol   float64

	solver          *solver // nil until polishing has failed
	steps, idle     int     // idle counts those in a row that have gained little
	last, objective float64 // the error and the objective after the last
	passes          int     // of the test, with rounding forgiven
	answer          program.Point
}

// New returns the method for a judge's model, which starts from a point whose error is given. The
// scaling is that of the columns and then the rows, and becomes the method's own.
func New(j *judge.Judge, system *kkt.System, scaling []float64, start program.Point, worst float64) *Method {
	fitted := unitsAt(j.Program, scaling, start)
	return &Method{system: system, units: fitted, axes: newAxes(j.Program, fitted), start: start, worst: worst, judge: j.Stricter(min(j.Tol, exactError)), tol: j.Tol, last: math.Inf(1)}
}

// unitsAt returns the units of a scaling, once they are fitted to a point.
func unitsAt(p *program.Program, scaling []float64, z program.Point) *kkt.Units {
	fitted := units.New(scaling, len(p.Cost))
	fitted.FitPoint(p, z)
	return kkt.NewUnits(fitted, len(p.Cost))
}

// polish reports whether a few guesses at the active set lead to the answer.
func (m *Method) polish(meter *effort.Meter) bool {
	p := newPolisher(m.judge.Program, m.system, m.units, m.start, meter)
	p.holdWhatPulls()
	gaveUp := func(c *course) bool {
		return meter.Stopped() || c.count == mostGuesses || c.last[0] > len(p.held)/hopeless+hopeless
	}
	if !p.search(m.judge, m.tol, gaveUp, meter) {
		return false
	}
	m.answer = p.point()
	return true
}

// Advance implements [method.Method].
func (m *Method) Advance(meter *effort.Meter) method.Result {
	outcome := m.run(meter)
	return method.Result{Outcome: outcome, Point: m.point()}
}

func (m *Method) run(meter *effort.Meter) method.Outcome {
	if !m.system.Prepare(usualFactorisations, meter) {
		return method.Paused
	}
	if m.solver == nil {
		if m.polish(meter) {
			return method.Exact
		}
		m.solver = newSolver(m.judge.Program, m.system, m.units, m.start, m.worst)
	}
	s := m.solver
	s.meter = meter
	clear(s.factored) // another method may have used the factors since
	for ; m.steps < mostSteps; m.steps++ {
		if !s.step() {
			return method.Paused
		}
		meter.Steps++
		errors, err := m.judge.Point(s.point(), judge.Exact)
		if err != nil {
			break
		}
		worst := errors.Worst()
		m.idle++
		if worst < gaining*m.last {
			m.idle = 0
		}
		gain := math.Abs(errors.KKT.Primal-m.objective) / errors.ObjectiveSize
		m.last, m.objective = worst, errors.KKT.Primal
		switch {
		case worst <= m.judge.Tol && errors.Primal > polished && m.passes < patience:
			m.passes++ // it passes only as rounding, which a few more steps can still lessen
		case worst <= m.judge.Tol, worst <= min(m.tol, nearTie) && errors.Row <= exactError && s.rho <= 10*lastRho && gain <= negligibleGain:
			if z := s.point(); m.axes.promise(m.judge.Program, z.X, m.judge.ReducedCosts(z)) {
				continue
			}
			m.answer = s.point()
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

// point returns the best point, or the ray that the steps have led to.
func (m *Method) point() program.Point {
	if !m.answer.Empty() {
		return m.answer
	}
	if ray := m.judge.Proof(); !ray.Empty() || !m.judge.HasPoint() {
		return ray
	}
	return m.judge.Best()
}
