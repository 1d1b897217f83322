// Package interior is a primal-dual interior point for LPs, convex QPs and cone programs: Mehrotra's predictor and corrector,
// with Gondzio's centring steps where a factorisation is dear.
//
// Each step is that of a proximal-point problem about the present iterate. The proximal terms, ρ for the variables and δ for
// the multipliers, change no solution. They make the KKT matrix quasi-definite, so that it needs no pivoting, and free
// variables, dependent rows and dense columns need no special care.
package interior

import (
	"math"
	"slices"

	"github.com/saddle/saddle/internal/engine/effort"
	"github.com/saddle/saddle/lp/internal/judge"
	"github.com/saddle/saddle/lp/internal/kkt"
	"github.com/saddle/saddle/lp/internal/method"
	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/lp/internal/rays"
)

// Method is the interior point on one program.
type Method struct {
	method.Base
	*iterate
	judge *judge.Judge
	// target is the error at which the method next reports that it has converged.
	target float64

	best      []float64
	bestError float64
	// idle counts the steps since an error last fell well below its record.
	steps, idle int
	record      measures
	refiner     *rays.Refiner
}

// New returns the method for a judge's program, which is to be solved to the target. The scaling is that of the
// columns and then the rows, and becomes the method's own. The judge only hears of rays.
func New(j *judge.Judge, system *kkt.System, scaling []float64, target float64) *Method {
	return &Method{iterate: newIterate(j.Program, system, scaling), judge: j, target: target, bestError: math.Inf(1)}
}

// Advance implements [method.Method]. It pauses only between steps, and takes one even if that is more than the budget.
func (m *Method) Advance(meter *effort.Meter) method.Result {
	outcome := m.run(meter)
	return method.Result{Outcome: outcome, Point: m.point()}
}

func (m *Method) run(meter *effort.Meter) method.Outcome {
	m.meter = meter
	if m.best == nil {
		budget := meter.Budget
		meter.Budget = math.MaxInt64
		ready := m.system.Prepare(usualSteps, meter) && m.start()
		meter.Budget = budget
		if !ready {
			return method.Paused
		}
		m.best, m.record = slices.Clone(m.u), m.now
	}
	for {
		taken := m.step()
		if meter.Err != nil {
			return method.Paused
		}
		meter.Steps++
		m.note()
		meter.Tell()
		switch {
		case !taken:
			return method.Stuck
		case m.now.worst() < m.target:
			m.target = m.now.worst() / 10
			return method.Converged
		case m.idle > 0 && m.diverges():
			return method.Ray
		case m.idle > patience || m.idle > 1 && m.goodEnough() || m.steps >= mostSteps:
			return method.Stuck
		case meter.Spent():
			return method.Paused
		}
	}
}

// goodEnough reports whether the best point is one that idle steps are not worth improving. A finish wants more than the tolerance.
func (m *Method) goodEnough() bool {
	return m.bestError <= m.judge.Tol/100 || m.curved != nil && m.bestError <= m.judge.Tol/2
}

// note keeps the best point, and counts idle steps.
func (m *Method) note() {
	m.steps++
	m.idle++
	if m.now.worst() < m.bestError {
		m.bestError = m.now.worst()
		copy(m.best, m.u)
	}
	gains := func(now float64, record *float64, enough float64) {
		if now < gaining**record && *record > enough {
			*record, m.idle = now, 0
		}
	}
	gains(m.now.primal, &m.record.primal, m.target)
	gains(m.now.dual, &m.record.dual, m.target)
	gains(m.now.product, &m.record.product, m.target*m.now.objectiveSize)
	gains(m.now.gap, &m.record.gap, m.target)
}

// diverges reports whether the last step leads to a ray, as it does in the end if there is no optimum.
func (m *Method) diverges() bool {
	if m.refiner == nil {
		m.refiner = rays.New(m.judge)
	}
	proves := func(ray program.Point) bool {
		return m.refiner.Prove(ray, &rays.Effort{Polish: rayEffort, Refine: rayEffort}, m.meter)
	}
	return m.now.primal > m.target && (proves(program.Point{Y: m.du[m.n:]}) || proves(program.Point{Y: m.u[m.n:]})) ||
		m.now.dual > m.target && proves(program.Point{X: m.du[:m.n]})
}

// Glimpse implements [method.Method].
func (m *Method) Glimpse() *method.Glimpse {
	if nan := math.NaN(); m.best == nil {
		return &method.Glimpse{Objective: nan, Primal: nan, Dual: nan, Gap: nan}
	}
	return &method.Glimpse{Objective: m.now.objective, Primal: m.now.primal, Dual: m.now.dual, Gap: m.now.gap}
}

// point returns the best point, or the ray that the steps have led to.
func (m *Method) point() program.Point {
	if ray := m.judge.Proof(); !ray.Empty() || m.best == nil {
		return ray
	}
	u := slices.Clone(m.best)
	return program.Point{X: u[:m.n:m.n], Y: u[m.n:]}
}
