package lp

import (
	"math"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/engine/halpern"
	"github.com/saddle/saddle/pdhg"
)

// judge is the stopping test of an LP or QP. It remembers the best point.
type judge struct {
	model     *Model
	p         *core.Problem
	inspector *core.Inspector
	tol       float64
	dualSlack float64 // divides the errors of the reduced costs and the gap
	warm      bool
	report    func(pdhg.Progress)
	// One more than the norms of the row limits and of the costs.
	limitSize, costSize float64
	// floors is nil under the norm test.
	floors *floors

	best         residuals
	bestX, bestY []float64
	// current says that the best point is the solver's. A cold start is only provisional:
	// it often has small residuals, and is no use.
	current, provisional bool

	search  raySearch
	detours *detours // nil on a detour
	ray     []float64
}

func newJudge(m *Model, p *core.Problem, tol float64, stop Stop, report func(pdhg.Progress)) *judge {
	j := &judge{
		model: m, p: p, inspector: core.NewInspector(p), tol: tol, report: report,
		limitSize: 1 + halpern.SlopeNorm(&p.Y), costSize: 1 + halpern.SlopeNorm(&p.X),
	}
	if stop == StopEach {
		j.floors = newFloors(m, p, tol)
	}
	return j
}

// residuals are the relative errors of a point.
type residuals struct {
	kkt core.KKT
	// The three errors of the norm test.
	primal, dual, gap float64
	// The worst row and reduced cost, and the gap in the objective's own unit. Under the
	// norm test they repeat the three above.
	row, cost, ownGap float64
	objectiveSize     float64 // what ownGap is relative to
}

func (r residuals) worst() float64 { return max(r.primal, r.dual, r.row, r.cost, r.ownGap) }

// cancellation is the most by which the terms of the gap may cancel. Far from any
// optimum, the two objectives can still cross by chance.
const cancellation = 30

func (j *judge) residuals(z *core.Point, k core.KKT) residuals {
	gap, objectives := math.Abs(k.Primal-k.Dual), math.Abs(k.Primal)+math.Abs(k.Dual)
	r := residuals{kkt: k, primal: k.PrimalViolation / j.limitSize, dual: k.DualViolation / j.costSize, gap: gap / (1 + objectives)}
	r.row, r.cost, r.objectiveSize = r.primal, r.dual, 1+objectives
	if f := j.floors; f != nil {
		r.row, r.cost = j.inspector.Excess(z, &f.rows, &f.columns)
		r.objectiveSize, gap = f.gap+objectives, max(gap, (k.PrimalShare+k.DualShare)/cancellation)
	}
	r.cost, r.ownGap = r.cost/j.dualSlack, gap/r.objectiveSize/j.dualSlack
	r.dual /= j.dualSlack
	return r
}

// measure returns the residuals of the solver's point, and keeps the point if it
// is the best so far.
func (j *judge) measure(s *halpern.Solver) residuals {
	k := j.inspector.KKT(&s.Point)
	r := j.residuals(&s.Point, k)
	// The floors follow the point. They may be stale while it is far off, but never for a verdict.
	if f := j.floors; f != nil && (r.worst() <= j.tol || max(r.primal, r.dual) <= j.tol && s.Iterations >= f.due) {
		if noise := f.refresh(s); !s.Improving() {
			k.Dual -= noise
		}
		r = j.residuals(&s.Point, k)
	}
	if j.bestX == nil {
		j.bestX, j.bestY, j.provisional = j.p.X.Vector(), j.p.Y.Vector(), true
	}
	if j.current = r.worst() <= max(j.best.worst(), j.tol) || j.provisional; j.current {
		j.best, j.provisional = r, s.Iterations == 0 && !j.warm || math.IsNaN(r.worst())
		j.p.X.Copy(j.bestX, s.Point.X)
		j.p.Y.Copy(j.bestY, s.Point.Y)
	}
	return r
}

func (j *judge) Assess(s *halpern.Solver) halpern.Verdict {
	r := j.measure(s)
	verdict := halpern.Verdict{
		Error:  r.worst(),
		Primal: halpern.Standing{Error: r.row, Share: r.kkt.PrimalShare},
		Dual:   halpern.Standing{Error: r.cost, Share: r.kkt.DualShare},
	}
	if f := j.floors; f != nil {
		verdict.Rows, verdict.Columns = f.rows.Excess, f.columns.Excess
	}
	if j.report != nil {
		j.report(j.progress(s, r))
	}
	if r.worst() <= j.tol {
		verdict.Status = halpern.Optimal
	} else if j.tol > 0 {
		if verdict.Status, j.ray = j.search.try(j, s, r); j.ray == nil && j.detours != nil {
			verdict.Status, j.ray = j.detours.try(s, j.search.primalStuck, j.search.dualStuck)
		}
	}
	return verdict
}

func (j *judge) progress(s *halpern.Solver, r residuals) pdhg.Progress {
	m := j.model
	return pdhg.Progress{
		Iterations: s.Iterations,
		Objective:  m.Constant + float64(m.sense()*r.kkt.Primal), DualObjective: m.Constant + float64(m.sense()*r.kkt.Dual),
		PrimalResidual: r.primal, DualResidual: r.dual, Gap: r.gap, IDS: math.NaN(),
		WorstError: r.worst(), Stalled: j.tol > 0 && r.worst() > j.tol && s.Stalled(),
	}
}

// restoreBest puts the best point back in the solver, and describes it.
func (j *judge) restoreBest(s *halpern.Solver) pdhg.Progress {
	if !j.current || !s.Finite() {
		s.Point.X, s.Point.Y = j.bestX, j.bestY
		j.p.Multiply(&s.Point)
	}
	return j.progress(s, j.best)
}
