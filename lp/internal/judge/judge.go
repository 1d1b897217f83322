// Package judge decides the status of an LP or QP. Other stages only propose points and rays.
package judge

import (
	"math"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/engine/halpern"
	"github.com/saddle/saddle/internal/engine/run"
	"github.com/saddle/saddle/lp/internal/program"
)

// Config is what a judge is asked for.
type Config struct {
	Tol float64
	// DualSlack, at least 1, loosens the tolerance of the reduced costs and the gap.
	DualSlack float64
	// Each asks that every row and cost hold on its own, and not only their norms.
	Each bool
	// Warm says that the start is a point worth keeping.
	Warm bool
	// Report, if not nil, is told of each check.
	Report func(run.Progress)
	// Detour, if not nil, may find a ray by other means when a residual is stuck.
	Detour func(s *halpern.Solver, primalStuck, dualStuck bool) (halpern.Status, []float64)
}

// Judge is the stopping test of an LP or QP. It remembers the best point.
type Judge struct {
	Config
	// Ray is the proof, once there is one.
	Ray []float64

	model     *program.Program
	solver    *halpern.Solver
	p         *core.Problem
	inspector *core.Inspector
	// One more than the norms of the row limits and of the costs.
	limitSize, costSize float64
	// floors is nil under the norm test.
	floors *floors

	best         residuals
	bestX, bestY []float64
	// current says that the best point is the solver's. A cold start is only provisional:
	// it often has small residuals, and is no use.
	current, provisional bool

	search   raySearch
	proposed core.Point // room for another stage's point
}

// New returns the judge of a program, whose solver has been set up.
func New(m *program.Program, s *halpern.Solver, c Config) *Judge {
	p := s.Problem()
	j := &Judge{
		Config: c, model: m, solver: s, p: p, inspector: core.NewInspector(p),
		limitSize: 1 + halpern.SlopeNorm(&p.Y), costSize: 1 + halpern.SlopeNorm(&p.X),
	}
	if c.Each {
		j.floors = newFloors(m, s)
	}
	return j
}

// Accepts reports whether the solver's point is optimal.
func (j *Judge) Accepts() bool {
	return j.measure(&j.solver.Point, j.solver.Iterations, false).worst() <= j.Tol
}

// residuals are the relative errors of a point.
type residuals struct {
	kkt core.KKT
	// The three errors of the norm test.
	primal, dual, gap float64
	norms             float64 // the larger of the first two, less any rounding that is forgiven
	// The worst row and reduced cost, and the gap in the objective's own unit. Under the
	// norm test they repeat the three above.
	row, cost, ownGap float64
	objectiveSize     float64 // what ownGap is relative to
}

func (r residuals) worst() float64 { return max(r.norms, r.row, r.cost, r.ownGap) }

// cancellation is the most by which the terms of the gap may cancel. Far from any
// optimum, the two objectives can still cross by chance.
const cancellation = 30

func (j *Judge) residuals(z *core.Point, k core.KKT) residuals {
	gap, objectives := math.Abs(k.Primal-k.Dual), math.Abs(k.Primal)+math.Abs(k.Dual)
	r := residuals{kkt: k, primal: k.PrimalViolation / j.limitSize, dual: k.DualViolation / j.costSize, gap: gap / (1 + objectives)}
	r.row, r.cost, r.objectiveSize = r.primal, r.dual, 1+objectives
	if f := j.floors; f != nil {
		r.row, r.cost = j.inspector.Excess(z, &f.rows, &f.columns)
		r.objectiveSize, gap = f.gap+objectives, max(gap, (k.PrimalShare+k.DualShare)/cancellation)
	}
	r.cost, r.ownGap = r.cost/j.DualSlack, gap/r.objectiveSize/j.DualSlack
	r.dual /= j.DualSlack
	r.norms = max(r.primal, r.dual)
	return r
}

// measure returns the residuals of a point, and keeps the point if it is the best so far.
// One that is settled can do no better, and is forgiven the rounding in its gap.
func (j *Judge) measure(z *core.Point, iterations int, settled bool) residuals {
	k := j.inspector.KKT(z)
	r := j.residuals(z, k)
	// The floors follow the point. They may be stale while it is far off, but never for a verdict.
	own := z == &j.solver.Point
	exact := settled && !own
	if f := j.floors; f != nil && (r.worst() <= j.Tol || exact || r.norms <= j.Tol && (iterations >= f.due || !own)) {
		f.due = iterations + iterations/4
		b := f.refresh(z, j.Tol)
		if r = j.residuals(z, k); settled && r.worst() > j.Tol {
			r = j.residuals(z, withoutRounding(k, b))
		}
		if exact {
			r.norms = max(r.primal-math.Sqrt(b.rows)/j.limitSize, r.dual-math.Sqrt(b.curves)/j.costSize)
		}
	}
	if j.bestX == nil {
		j.bestX, j.bestY, j.provisional = j.p.X.Vector(), j.p.Y.Vector(), true
	}
	better := r.worst() <= max(j.best.worst(), j.Tol) || j.provisional
	if j.current = better && own; better {
		j.best, j.provisional = r, own && iterations == 0 && !j.Warm || math.IsNaN(r.worst())
		j.p.X.Copy(j.bestX, z.X)
		j.p.Y.Copy(j.bestY, z.Y)
	}
	return r
}

// withoutRounding takes the noise out of the dual objective, and forgives the gap and its
// shares what the rounding of large terms leaves in doubt.
func withoutRounding(k core.KKT, b blur) core.KKT {
	k.Dual -= b.noise
	k.Dual += min(max(k.Primal-k.Dual, -b.doubt), b.doubt)
	k.PrimalShare, k.DualShare = max(k.PrimalShare-b.doubt, 0), max(k.DualShare-b.doubt, 0)
	return k
}

// Assess implements [halpern.Judge].
func (j *Judge) Assess(s *halpern.Solver) halpern.Verdict {
	r := j.measure(&s.Point, s.Iterations, !s.Improving())
	verdict := halpern.Verdict{
		Error:  r.worst(),
		Primal: j.standing(r, r.row, r.kkt.PrimalShare),
		Dual:   j.standing(r, r.cost, r.kkt.DualShare),
	}
	if f := j.floors; f != nil {
		verdict.Rows, verdict.Columns = f.rows.Excess, f.columns.Excess
	}
	if j.Report != nil {
		j.Report(j.progress(s, r))
	}
	if r.worst() <= j.Tol {
		verdict.Status = halpern.Optimal
	} else if j.Tol > 0 {
		if verdict.Status, j.Ray = j.search.try(j, s, r); j.Ray == nil && j.Detour != nil {
			verdict.Status, j.Ray = j.Detour(s, j.search.primalStuck, j.search.dualStuck)
		}
	}
	return verdict
}

func (j *Judge) standing(r residuals, err, share float64) halpern.Standing {
	// A huge bound can swell one objective, and would then make any share look small.
	size := r.objectiveSize - math.Abs(math.Abs(r.kkt.Primal)-math.Abs(r.kkt.Dual))
	return halpern.Standing{Error: err, Share: share, Met: err <= j.Tol && share <= j.Tol*size}
}

func (j *Judge) progress(s *halpern.Solver, r residuals) run.Progress {
	return run.Progress{
		Iterations: s.Iterations,
		Objective:  r.kkt.Primal, DualObjective: r.kkt.Dual,
		PrimalResidual: r.primal, DualResidual: r.dual, Gap: r.gap, IDS: math.NaN(),
		WorstError: r.worst(), Stalled: j.Tol > 0 && r.worst() > j.Tol && s.Stalled(),
	}
}

// RestoreBest puts the best point back in the solver, and describes it.
func (j *Judge) RestoreBest() run.Progress {
	s := j.solver
	if !j.current || !s.Finite() {
		s.Point.X, s.Point.Y = j.bestX, j.bestY
		j.p.Multiply(&s.Point)
	}
	return j.progress(s, j.best)
}
