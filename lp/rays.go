package lp

import (
	"math"

	"github.com/saddle/saddle/internal/halpern"
)

// raySearch looks for certificates among the solver's directions. A search costs
// some ten iterations, so searches are spaced out, and each is made only on a
// side whose residual has stopped falling.
type raySearch struct {
	due          int
	primal, dual float64 // the residuals at the last search
	x, y         []float64
}

const (
	closestSearches, furthestSearches = 50, 1000 // in iterations
	// stuck is the share of a residual that must be left since the last search.
	stuck = 0.7
)

func (r *raySearch) try(j *judge, s *halpern.Solver, now residuals) (halpern.Status, []float64) {
	if s.Iterations < r.due {
		return 0, nil
	}
	first := r.due == 0
	r.due = s.Iterations + min(max(s.Iterations/2, closestSearches), furthestSearches)
	primalStuck, dualStuck := now.primal > stuck*r.primal, now.dual > stuck*r.dual
	r.primal, r.dual = now.primal, now.dual
	if first {
		return 0, nil
	}
	if r.x == nil {
		r.x, r.y = j.p.X.Vector(), j.p.Y.Vector()
	}
	xs, ys := s.Candidates()
	for k := range xs {
		if primalStuck {
			if ray := r.dualRay(j, s, ys[k]); ray != nil {
				return halpern.Infeasible, ray
			}
		}
		if dualStuck {
			if ray := r.primalRay(j, s, xs[k]); ray != nil {
				return halpern.InfeasibleOrUnbounded, ray
			}
		}
	}
	return 0, nil
}

func (r *raySearch) dualRay(j *judge, s *halpern.Solver, candidate halpern.Difference) []float64 {
	x, y := &j.p.X, &j.p.Y
	for i := range r.y {
		r.y[i] = dualDirection(&y.Family, i, candidate.At(i))
	}
	x.MulVec(r.x, r.y)
	if !weighDualRay(&x.Family, &y.Family, r.y, r.x, s.Scaling.Columns).holds(s.Scaling.PrimalUnit) {
		return nil
	}
	return proved(scaled(-1, y.Export(r.y)), j.model.CheckInfeasible)
}

func (r *raySearch) primalRay(j *judge, s *halpern.Solver, candidate halpern.Difference) []float64 {
	x, y := &j.p.X, &j.p.Y
	for i := range r.x {
		r.x[i] = primalDirection(&x.Family, i, candidate.At(i))
	}
	y.MulVec(r.y, r.x)
	ray := primalRay{r.x, r.y, j.p.Curvature(r.x)}
	if !weighPrimalRay(&x.Family, &y.Family, ray, s.Scaling.Rows, s.Scaling.Columns).holds(s.Scaling.DualUnit) {
		return nil
	}
	return proved(x.Export(r.x), j.model.CheckUnbounded)
}

// proved normalises the ray, and returns it if the caller's own check accepts it.
func proved(ray []float64, check func([]float64) error) []float64 {
	largest := 0.0
	for _, v := range ray {
		largest = max(largest, math.Abs(v))
	}
	for i := range ray {
		ray[i] /= largest
	}
	if check(ray) != nil {
		return nil
	}
	return ray
}
