package lp

import (
	"math"

	"github.com/saddle/saddle/internal/core"
	"github.com/saddle/saddle/internal/halpern"
	"github.com/saddle/saddle/pdhg"
)

// judge is the stopping test of an LP or QP. It remembers the best point.
type judge struct {
	model     *Model
	p         *core.Problem
	inspector *core.Inspector
	tol       float64
	warm      bool
	report    func(pdhg.Progress)
	// One more than the norms of the row limits and of the costs.
	limitSize, costSize float64

	best         residuals
	bestX, bestY []float64
	// current says that the best point is the solver's. A cold start is only provisional:
	// it often has small residuals, and is no use.
	current, provisional bool

	search raySearch
	ray    []float64
}

func newJudge(m *Model, p *core.Problem, tol float64, report func(pdhg.Progress)) *judge {
	return &judge{
		model: m, p: p, inspector: core.NewInspector(p), tol: tol, report: report,
		limitSize: 1 + halpern.SlopeNorm(&p.Y, nil), costSize: 1 + halpern.SlopeNorm(&p.X, nil),
	}
}

// residuals are the relative errors of a point.
type residuals struct {
	kkt               core.KKT
	primal, dual, gap float64
}

func (r residuals) worst() float64 { return max(r.primal, r.dual, r.gap) }

func (r residuals) met(tol float64) bool { return r.worst() <= tol }

func (r residuals) objectiveSize() float64 { return 1 + math.Abs(r.kkt.Primal) + math.Abs(r.kkt.Dual) }

// measure returns the residuals of the solver's point, and keeps the point if it
// is the best so far.
func (j *judge) measure(s *halpern.Solver) residuals {
	k := j.inspector.KKT(&s.Point)
	r := residuals{kkt: k, primal: k.PrimalViolation / j.limitSize, dual: k.DualViolation / j.costSize}
	r.gap = math.Abs(k.Primal-k.Dual) / r.objectiveSize()
	if j.bestX == nil {
		j.bestX, j.bestY, j.provisional = j.p.X.Vector(), j.p.Y.Vector(), true
	}
	if j.current = r.worst() <= j.best.worst() || j.provisional; j.current {
		j.best, j.provisional = r, s.Iterations == 0 && !j.warm || math.IsNaN(r.worst())
		j.p.X.Copy(j.bestX, s.Point.X)
		j.p.Y.Copy(j.bestY, s.Point.Y)
	}
	return r
}

func (j *judge) Assess(s *halpern.Solver) halpern.Verdict {
	r := j.measure(s)
	if j.report != nil {
		j.report(j.progress(s, r))
	}
	verdict := halpern.Verdict{
		Primal: max(r.primal, r.kkt.PrimalShare/r.objectiveSize()),
		Dual:   max(r.dual, r.kkt.DualShare/r.objectiveSize()),
	}
	if r.met(j.tol) {
		verdict.Status = halpern.Optimal
	} else if j.tol > 0 {
		verdict.Status, j.ray = j.search.try(j, s, r)
	}
	return verdict
}

func (j *judge) progress(s *halpern.Solver, r residuals) pdhg.Progress {
	m := j.model
	return pdhg.Progress{
		Iterations: s.Iterations,
		Objective:  m.Constant + float64(m.sense()*r.kkt.Primal), DualObjective: m.Constant + float64(m.sense()*r.kkt.Dual),
		PrimalResidual: r.primal, DualResidual: r.dual, Gap: r.gap, IDS: math.NaN(),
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
