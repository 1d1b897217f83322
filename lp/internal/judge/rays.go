package judge

import (
	"math"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/engine/halpern"
	"github.com/saddle/saddle/lp/internal/program"
)

// raySearch looks for certificates among the solver's directions. A search costs
// some iterations, so searches are spaced out, and each is made only on a
// side whose residual has stopped falling.
type raySearch struct {
	due                    int
	primal, dual           float64 // the residuals at the last search
	primalStuck, dualStuck bool
	x, y                   raySide
	// The next search that may polish, and the steps that the candidate in hand may take.
	polishDue, polishSteps int
}

// raySide adds the room to clean a ray, which most searches never need: for the sizes of
// a product's terms, and for marks on the entries that miss.
type raySide struct {
	core.RaySide
	terms, marks []float64
}

const (
	closestSearches, furthestSearches = 50, 1000 // in iterations
	// stuck is the share of a residual that must be left since the last search.
	stuck = 0.7

	// rayShare is the most that an entry of a ray's product may miss by, relative to the
	// sizes of its own terms. No change of units alters that share.
	rayShare = 1e-8
	// rayMargin is the factor by which a ray's objective must exceed what its misses, or
	// rounding, could account for.
	rayMargin = 100
	// An entry that is this small beside the largest, once equilibrated, is dropped at once.
	rayDust = 1e-12
	// A direction that misses by more than this, relative to the same, is not worth cleaning.
	rayPromise = 1e-4
	// mostCleanings bounds how far the dropping of entries may spread.
	mostCleanings = 30
	// Polishing starts once a run is long, comes each time that its iterations have doubled,
	// and may take a share of them.
	firstPolish, polishShare = 2000, 6
)

func (r *raySearch) try(j *Judge, s *halpern.Solver, now residuals) (halpern.Status, []float64) {
	if s.Iterations < r.due {
		return 0, nil
	}
	first := r.due == 0
	r.due = s.Iterations + min(max(s.Iterations/2, closestSearches), furthestSearches)
	r.primalStuck, r.dualStuck = now.row > stuck*r.primal, now.cost > stuck*r.dual
	r.primal, r.dual = now.row, now.cost
	if first {
		return 0, nil
	}
	r.prepare(s)
	xs, ys := s.Candidates()
	for k := range xs {
		// The last candidate is the iterate itself, which is the steadiest.
		if r.polishSteps = 0; k == len(xs)-1 && s.Iterations >= max(r.polishDue, firstPolish) {
			r.polishDue, r.polishSteps = 2*s.Iterations, s.Iterations/polishShare
		}
		if r.primalStuck {
			if status, ray := r.tryDual(j, ys[k]); status != 0 {
				return status, ray
			}
		}
		if r.dualStuck {
			if status, ray := r.tryPrimal(j, xs[k]); status != 0 {
				return status, ray
			}
		}
	}
	return 0, nil
}

func (r *raySearch) prepare(s *halpern.Solver) {
	if p := s.Problem(); r.x.Half == nil {
		r.x.RaySide = core.RaySide{Half: &p.X, Unit: s.Scaling.Columns, V: p.X.Vector()}
		r.y.RaySide = core.RaySide{Half: &p.Y, Unit: s.Scaling.Rows, V: p.Y.Vector()}
	}
}

// aim makes the side's ray from a candidate, and reports whether it is worth cleaning further.
func (r *raySide) aim(candidate core.Difference, other *raySide, cleaned bool) (e evidence, promising bool) {
	found := r.Aim(candidate, rayDust, &other.RaySide)
	e = evidence{found.Objective, found.Terms}
	return e, e.gains() && (cleaned || found.Miss <= rayPromise)
}

func (r *raySearch) makeRoomToClean() {
	if x, y := &r.x, &r.y; x.terms == nil {
		x.terms, x.marks, y.terms, y.marks = x.Vector(), x.Vector(), y.Vector(), y.Vector()
	}
}

func (r *raySearch) tryDual(j *Judge, candidate core.Difference) (halpern.Status, []float64) {
	if r.dualRay(j.p, j.solver, candidate) {
		if ray := proved(program.Scaled(-1, j.p.Y.Export(r.y.V)), j.model, CheckInfeasible); ray != nil {
			return halpern.Infeasible, ray
		}
	}
	return 0, nil
}

func (r *raySearch) tryPrimal(j *Judge, candidate core.Difference) (halpern.Status, []float64) {
	if r.primalRay(j.p, j.solver, candidate) {
		if ray := proved(j.p.X.Export(r.x.V), j.model, CheckUnbounded); ray != nil {
			return halpern.InfeasibleOrUnbounded, ray
		}
	}
	return 0, nil
}

// dualRay reports whether the candidate, left in r.y.V, proves infeasibility column by
// column. A column that misses can only be fed by noise, if there is a ray at all. So
// the entries in it are dropped, which may expose others, until none misses.
func (r *raySearch) dualRay(p *core.Problem, s *halpern.Solver, candidate core.Difference) bool {
	f, g, x, y := &p.X.Family, &p.Y.Family, &r.x, &r.y
	for cleaning := range mostCleanings {
		e, promising := y.aim(candidate, x, cleaning > 0)
		if !promising {
			return false
		}
		candidate = core.Direction(y.V)
		r.makeRoomToClean()
		if cleaning == 0 && r.polishSteps > 0 {
			signs := signed{Half: &p.Y, miss: func(i int, v float64) float64 { return v - dualDirection(g, i, v) }}
			pulls := signed{Half: &p.X, miss: func(j int, pull float64) float64 { return -primalDirection(f, j, -pull) }}
			newPolisher(signs, pulls, y.Unit, x.Unit).polish(y.V, r.polishSteps)
			continue
		}
		p.X.Terms(x.terms, y.V)
		var a audit
		a.columns(f, x.V, x.terms, s.Point.X, x.marks)
		if a.join(p.Ranks); a.share <= rayShare {
			return a.clears(e)
		}
		p.Y.Terms(y.marks, x.marks)
		dropMarked(y)
	}
	return false
}

// primalRay is dualRay for an improving direction, which it leaves in r.x.V.
func (r *raySearch) primalRay(p *core.Problem, s *halpern.Solver, candidate core.Difference) bool {
	f, g, x, y := &p.X.Family, &p.Y.Family, &r.x, &r.y
	for cleaning := range mostCleanings {
		e, promising := x.aim(candidate, y, cleaning > 0)
		if !promising {
			return false
		}
		candidate = core.Direction(x.V)
		r.makeRoomToClean()
		if cleaning == 0 && r.polishSteps > 0 {
			signs := signed{Half: &p.X, miss: func(j int, v float64) float64 { return v - primalDirection(f, j, v) }}
			activities := signed{Half: &p.Y, miss: func(i int, v float64) float64 { return dualDirection(g, i, v) }}
			newPolisher(signs, activities, x.Unit, y.Unit).polish(x.V, r.polishSteps)
			continue
		}
		p.Y.Terms(y.terms, x.V)
		p.CurvatureTerms(x.terms, x.V)
		var a audit
		for i, activity := range y.V {
			y.marks[i] = a.miss(dualDirection(g, i, activity), y.terms[i], s.Point.Y[i])
		}
		coupled := p.Curvature(x.V)
		for j, d := range x.V {
			curve := float64(d * f.Curvature(j))
			if coupled != nil {
				curve += coupled[j]
			}
			x.terms[j] = a.miss(curve, x.terms[j], 0)
		}
		if a.join(p.Ranks); a.share <= rayShare {
			return a.clears(e)
		}
		p.CurvatureTerms(x.marks, x.terms)
		dropMarked(x)
		p.X.Terms(x.marks, y.marks)
		dropMarked(x)
	}
	return false
}

func dropMarked(r *raySide) {
	for k, mark := range r.marks {
		if mark > 0 {
			r.V[k] = 0
		}
	}
}

// proved normalises the ray, and returns it if the caller's own check accepts it. That needs the whole
// matrix, so on several ranks the search has made the same test.
func proved(ray []float64, m *program.Program, check func(*program.Program, []float64) (int, error)) []float64 {
	largest := 0.0
	for _, v := range ray {
		largest = max(largest, math.Abs(v))
	}
	largest = m.Ranks.Max(largest)
	for i := range ray {
		ray[i] /= largest
	}
	if m.Ranks != nil {
		return ray
	}
	if _, err := check(m, ray); err != nil {
		return nil
	}
	return ray
}
