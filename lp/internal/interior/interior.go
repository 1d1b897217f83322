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

	// Embedded, if it is set before the first step, asks for the homogeneous embedding. The program must have cones.
	Embedded bool
	// Warm, if it is set before the first step, is the answer of a similar program. The program must have no cones.
	Warm program.Point

	best      []float64
	bestError float64
	// idle counts the steps since an error last fell well below its record.
	steps, idle int
	record      measures
	refiner     *rays.Refiner
	// stepWork and rayWork are what the steps have taken, and the search for rays.
	stepWork, rayWork int64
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
		ready := m.system.Prepare(usualSteps, meter) && m.begin()
		meter.Budget = budget
		if !ready {
			return method.Paused
		}
		if m.Embedded {
			m.embed()
		}
		m.best, m.record = slices.Clone(m.u), m.now
	}
	for {
		before := meter.Work
		taken := m.step()
		m.stepWork += meter.Work - before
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
		case m.seemsToDiverge() && m.diverges():
			return method.Ray
		case !m.Warm.Empty() && m.steps >= mostWarmSteps:
			return method.Stuck
		case m.idle > patience || m.idle > 1 && m.goodEnough() || m.steps >= mostSteps:
			return method.Stuck
		case meter.Spent():
			return method.Paused
		}
	}
}

// begin finds the first point, and fails only if the meter is stopped.
func (m *Method) begin() bool {
	if !m.Warm.Empty() && m.startAt(m.Warm) {
		return true
	}
	m.Warm = program.Point{}
	return m.start()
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
	tau := 1.0
	if m.embedding != nil {
		tau = max(m.embedding.tau, leastTau) // its residuals fall even if those of the divided iterate do not
	}
	gains(m.now.primal*tau, &m.record.primal, m.target*tau)
	gains(m.now.dual*tau, &m.record.dual, m.target*tau)
	gains(m.now.gap, &m.record.gap, m.target)
	// Once the products are a tiny part of the gap, only the proximal terms lead on. A cone program gains more from other units.
	if crawls := m.curved != nil && m.now.product < crawling*m.now.gap*m.now.objectiveSize; !crawls {
		gains(m.now.product, &m.record.product, m.target*m.now.objectiveSize)
	} else if m.idle > 0 {
		m.idle += crawlingIdleness
	}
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
