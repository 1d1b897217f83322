package firstorder

import (
	"github.com/saddle/saddle/internal/engine/effort"
	"github.com/saddle/saddle/lp/internal/rays"
)

// raySearch spaces out the searches for a ray, each of which costs some iterations.
type raySearch struct {
	due, polishDue int // iterations
	primal, dual   residual
	refined        int // pairs of products so far
	refiner        *rays.Refiner
}

// residual follows one side's error from one search to the next.
type residual struct {
	last    float64
	lingers bool
}

func (r *residual) note(now float64) { r.last, r.lingers = now, now > lingering*r.last }

// findRay reports whether one of the solver's directions leads to a proof, if a search is due.
func (m *Method) findRay(meter *effort.Meter) bool {
	r, iterations := &m.search, m.solver.Iterations
	if iterations < r.due {
		return false
	}
	first := r.due == 0
	r.due = iterations + min(max(iterations/2, closestSearches), furthestSearches)
	r.primal.note(m.errors.Row)
	r.dual.note(m.errors.Cost)
	if first {
		return false
	}
	if r.refiner == nil {
		r.refiner = rays.New(m.judge)
	}
	polish := 0
	if iterations >= max(r.polishDue, firstPolish) {
		r.polishDue, polish = 2*iterations, iterations/polishEvery
	}
	xs, ys := m.solver.Candidates()
	try := func(kind rays.Kind, k int) bool {
		credit := firstRefinement + iterations/refineEvery
		allowed := rays.Effort{Refine: credit - r.refined}
		if k == len(xs)-1 { // the iterate itself, which is the steadiest
			allowed.Polish = polish
		}
		candidate := ys[k]
		if kind == rays.Improving {
			candidate = xs[k]
		}
		proved := r.refiner.Try(kind, candidate, &allowed, meter)
		r.refined = credit - allowed.Refine
		return proved
	}
	for k := range xs {
		if r.primal.lingers && try(rays.Farkas, k) || r.dual.lingers && try(rays.Improving, k) {
			return true
		}
	}
	return false
}
