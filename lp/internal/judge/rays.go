package judge

import (
	"math"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/engine/halpern"
	"github.com/saddle/saddle/internal/machine/simd"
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

// raySide is a side's room: for a ray or for its product with A, for the sizes of
// that product's terms, and for marks on the entries that miss.
type raySide struct {
	*core.Half
	unit            []float64 // from equilibration
	v, terms, marks []float64
	ray             simd.Ray
	pull            simd.Pull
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
		r.x, r.y = raySide{Half: &p.X, unit: s.Scaling.Columns, v: p.X.Vector()}, raySide{Half: &p.Y, unit: s.Scaling.Rows, v: p.Y.Vector()}
	}
}

// aim makes the side's ray from a candidate, and the other's product. It returns their evidence, and whether the
// misses are few enough for the ray to be worth cleaning. Most searches end here, and need no more room.
func (r *raySide) aim(candidate halpern.Difference, other *raySide) (e evidence, promising bool) {
	r.ray = simd.Ray{Dst: r.v, X: candidate.X, Y: candidate.Y, Beta: candidate.Beta, Unit: r.unit}
	r.Each(&r.ray)
	largest := r.Sums()[simd.Peak]
	if largest == 0 {
		return e, false
	}
	r.ray = simd.Ray{Dst: r.v, X: r.v, Y: r.v, Unit: r.unit, Dust: rayDust * largest}
	r.Each(&r.ray)
	own := r.Sums()
	other.MulVec(other.v, r.v)
	other.pull = simd.Pull{Product: other.v, Unit: other.unit, Sign: -other.Sign}
	other.Each(&other.pull)
	pulled := other.Sums()
	return evidence{objective: -own[0] - pulled[0], terms: own[1] + pulled[1]}, math.Sqrt(pulled[2]) <= rayPromise*largest
}

func (r *raySearch) makeRoomToClean() {
	if x, y := &r.x, &r.y; x.terms == nil {
		x.terms, x.marks, y.terms, y.marks = x.Vector(), x.Vector(), y.Vector(), y.Vector()
	}
}

func (r *raySearch) tryDual(j *Judge, candidate halpern.Difference) (halpern.Status, []float64) {
	if r.dualRay(j.p, j.solver, candidate) {
		if ray := proved(program.Scaled(-1, j.p.Y.Export(r.y.v)), j.model, CheckInfeasible); ray != nil {
			return halpern.Infeasible, ray
		}
	}
	return 0, nil
}

func (r *raySearch) tryPrimal(j *Judge, candidate halpern.Difference) (halpern.Status, []float64) {
	if r.primalRay(j.p, j.solver, candidate) {
		if ray := proved(j.p.X.Export(r.x.v), j.model, CheckUnbounded); ray != nil {
			return halpern.InfeasibleOrUnbounded, ray
		}
	}
	return 0, nil
}

// dualRay reports whether the candidate, left in r.y.v, proves infeasibility column by
// column. A column that misses can only be fed by noise, if there is a ray at all. So
// the entries in it are dropped, which may expose others, until none misses.
func (r *raySearch) dualRay(p *core.Problem, s *halpern.Solver, candidate halpern.Difference) bool {
	f, g, x, y := &p.X.Family, &p.Y.Family, &r.x, &r.y
	for cleaning := range mostCleanings {
		e, promising := y.aim(candidate, x)
		if !e.gains() || cleaning == 0 && !promising {
			return false
		}
		candidate = halpern.Direction(y.v)
		r.makeRoomToClean()
		if cleaning == 0 && r.polishSteps > 0 {
			signs := signed{Half: &p.Y, miss: func(i int, v float64) float64 { return v - dualDirection(g, i, v) }}
			pulls := signed{Half: &p.X, miss: func(j int, pull float64) float64 { return -primalDirection(f, j, -pull) }}
			newPolisher(signs, pulls, y.unit, x.unit).polish(y.v, r.polishSteps)
			continue
		}
		p.X.Terms(x.terms, y.v)
		var a audit
		a.columns(f, x.v, x.terms, s.Point.X, x.marks)
		if a.join(p.Ranks); a.share <= rayShare {
			return a.clears(e)
		}
		p.Y.Terms(y.marks, x.marks)
		dropMarked(y)
	}
	return false
}

// primalRay is dualRay for an improving direction, which it leaves in r.x.v.
func (r *raySearch) primalRay(p *core.Problem, s *halpern.Solver, candidate halpern.Difference) bool {
	f, g, x, y := &p.X.Family, &p.Y.Family, &r.x, &r.y
	for cleaning := range mostCleanings {
		e, promising := x.aim(candidate, y)
		if !e.gains() || cleaning == 0 && !promising {
			return false
		}
		candidate = halpern.Direction(x.v)
		r.makeRoomToClean()
		if cleaning == 0 && r.polishSteps > 0 {
			signs := signed{Half: &p.X, miss: func(j int, v float64) float64 { return v - primalDirection(f, j, v) }}
			activities := signed{Half: &p.Y, miss: func(i int, v float64) float64 { return dualDirection(g, i, v) }}
			newPolisher(signs, activities, x.unit, y.unit).polish(x.v, r.polishSteps)
			continue
		}
		p.Y.Terms(y.terms, x.v)
		p.CurvatureTerms(x.terms, x.v)
		var a audit
		for i, activity := range y.v {
			y.marks[i] = a.miss(dualDirection(g, i, activity), y.terms[i], s.Point.Y[i])
		}
		coupled := p.Curvature(x.v)
		for j, d := range x.v {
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
			r.v[k] = 0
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
