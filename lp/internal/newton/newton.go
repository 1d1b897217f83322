// Package newton moves a point of a convex QP onto its active set.
//
// From a good point it is enough to guess that set and solve its equations, which is called polishing. Where that
// fails it takes proximal-point steps, as the method of multipliers does. Each minimises
//
//	objective(x + d) + ρ‖d‖²/2 + Σ σ·distance(vᵢ + yᵢ/σ, its limits)²/2
//
// where v holds x + d and A(x + d). That has one minimum whatever the active set, so the steps
// are safe while the set is wrong. It is piecewise quadratic, so Newton's method lands on the
// minimum once the set is right. Each step makes σ larger and ρ smaller, and so the next more exact.
package newton

import (
	"cmp"
	"slices"

	"github.com/saddle/saddle/internal/engine/effort"
	"github.com/saddle/saddle/lp/internal/kkt"
	"github.com/saddle/saddle/lp/internal/program"
)

// solver holds a point of a QP, in scaled units. Its vectors have an entry for each variable, and then for each row.
type solver struct {
	n                  int
	system             *kkt.System
	cost, lower, upper []float64
	// An entry of x or y is scale times its scaled value, and its equation is scaled by scale/units.Objective.
	units *kkt.Units
	scale []float64

	x, y       []float64 // values with activities, and multipliers
	sigma, rho float64
	// The last step in x, and in y.
	moved, pulled []float64
	midway        bool // through a step, when the meter ran out

	meter *effort.Meter
	inner
}

// newSolver returns one that stands at z, whose error is given.
func newSolver(p *program.Program, system *kkt.System, units *kkt.Units, z program.Point, worst float64) *solver {
	n := len(p.Cost)
	s := &solver{n: n, system: system, units: units, sigma: min(max(softest/worst, softest), hardestFirst), rho: firstRho}
	s.lower, s.upper = slices.Concat(p.Lower, p.RowLower), slices.Concat(p.Upper, p.RowUpper)
	vector := func() []float64 { return make([]float64, len(units.Value)) }
	s.scale, s.cost, s.x, s.y, s.moved, s.pulled = vector(), vector(), vector(), vector(), vector(), vector()
	s.allocate(vector)
	reduced := p.ReducedCosts(z)
	for k, unit := range units.Value {
		s.lower[k], s.upper[k] = s.lower[k]/unit, s.upper[k]/unit
		if k >= n {
			s.scale[k] = units.Objective / unit
			s.y[k] = z.Y[k-n] / s.scale[k]
			continue
		}
		s.scale[k], s.cost[k], s.x[k] = unit, p.Cost[k]*unit/units.Objective, z.X[k]/unit
		if r := reduced[k]; r > 0 && s.x[k] == s.lower[k] || r < 0 && s.x[k] == s.upper[k] {
			s.y[k] = -r * unit / units.Objective
		}
	}
	return s
}

// multiply sets dst to the scaled matrix times the first n entries of v.
func (s *solver) multiply(dst, v []float64, n int) {
	clear(s.unscaled[n:])
	for k, e := range v[:n] {
		s.unscaled[k] = e * s.scale[k]
	}
	s.system.Multiply(dst, s.unscaled, s.meter)
	for k := range dst {
		dst[k] *= s.scale[k] / s.units.Objective
	}
}

// factor factorises the scaled matrix plus the diagonal. A row whose entry is 0 is left out.
func (s *solver) factor() bool {
	for k, d := range s.diagonal {
		s.added[k] = cmp.Or(d, -kkt.Omitted) * s.units.Objective / s.scale[k] / s.scale[k]
	}
	return s.system.Factor(s.added, s.meter)
}

// solveScaled replaces b by the solution of that system.
func (s *solver) solveScaled(b []float64) {
	for k := range b {
		b[k] *= s.units.Objective / s.scale[k]
	}
	s.system.Solve(b, b, s.meter)
	for k := range b {
		b[k] /= s.scale[k]
	}
}

// step takes one proximal-point step. It fails only if the meter runs out, and may then be called again.
func (s *solver) step() bool {
	if !s.midway {
		s.centre()
	}
	converged, ok := s.minimise()
	s.midway = !ok
	if s.midway {
		clear(s.factored)
		return false
	}
	for k, d := range s.moved {
		s.x[k], s.y[k], s.pulled[k] = s.x[k]+d, s.pull[k], s.pull[k]-s.y[k]
	}
	if converged {
		s.sigma, s.rho = min(growth*s.sigma, lastSigma), max(s.rho/growth, lastRho)
	}
	return true
}

// centre starts a step from the present point.
func (s *solver) centre() {
	s.multiply(s.slope, s.x, s.n)
	for k, x := range s.x {
		if k < s.n {
			s.slope[k] += s.cost[k]
		} else {
			x, s.x[k] = s.slope[k], s.slope[k]
		}
		// Limits are taken relative to the point, so that σ does not magnify its rounding.
		s.below[k], s.above[k], s.moved[k] = (s.lower[k]-x)-s.y[k]/s.sigma, (s.upper[k]-x)-s.y[k]/s.sigma, 0
	}
}

// point returns the solver's, with each variable that a bound holds exactly on it.
func (s *solver) point() program.Point {
	x := slices.Clone(s.x)
	for j, y := range s.y[:s.n] {
		if y > 0 {
			x[j] = s.upper[j]
		} else if y < 0 {
			x[j] = s.lower[j]
		}
	}
	return s.unscale(x, s.y)
}

// drift returns the last step. If the QP has no optimum, its X or its Y tends to a ray.
func (s *solver) drift() program.Point { return s.unscale(s.moved, s.pulled) }

func (s *solver) unscale(x, y []float64) program.Point {
	u := slices.Concat(x[:s.n], y[s.n:])
	for k, scale := range s.scale {
		u[k] *= scale
	}
	return program.Point{X: u[:s.n:s.n], Y: u[s.n:]}
}
