// Package newton moves a point of a convex QP onto its active set.
//
// It takes proximal-point steps, as the method of multipliers does. Each minimises
//
//	objective(x + d) + ρ‖d‖²/2 + Σ σ·distance(vᵢ + yᵢ/σ, its limits)²/2
//
// where v holds x + d and A(x + d). That has one minimum whatever the active set, so the steps
// are safe while the set is wrong. It is piecewise quadratic, so Newton's method lands on the
// minimum once the set is right. Each step makes σ larger and ρ smaller, and so the next more exact.
package newton

import (
	"math"
	"slices"

	"github.com/saddle/saddle/lp/internal/effort"
	"github.com/saddle/saddle/lp/internal/ldl"
	"github.com/saddle/saddle/lp/internal/lu"
	"github.com/saddle/saddle/lp/internal/program"
)

// solver holds a scaled QP and a point. Its vectors have an entry for each variable, and then for each row.
type solver struct {
	n int
	// coupling is [Q Aᵀ; A 0] without its diagonal, which is curvature.
	coupling                      lu.Lines
	curvature, cost, lower, upper []float64
	unit                          []float64 // of each value
	objectiveUnit                 float64

	x, y       []float64 // values with activities, and multipliers
	sigma, rho float64
	// The last step in x, and in y.
	moved, pulled []float64
	midway        bool // through a step, when the meter ran out

	factors *ldl.Factors
	meter   *effort.Meter
	inner
}

// newSolver returns one that stands at z, whose error is given.
func newSolver(p *program.Program, factors []float64, z program.Point, worst float64) *solver {
	n := len(p.Cost)
	s := &solver{n: n, sigma: min(max(softest/worst, softest), hardestFirst), rho: firstRho, unit: factors}
	s.lower, s.upper = slices.Concat(p.Lower, p.RowLower), slices.Concat(p.Upper, p.RowUpper)
	vector := func() []float64 { return make([]float64, len(s.unit)) }
	s.curvature, s.cost, s.x, s.y, s.moved, s.pulled = vector(), vector(), vector(), vector(), vector(), vector()
	s.allocate(vector)
	s.chooseUnits(p, z)
	reduced := p.ReducedCosts(z)
	for k, unit := range s.unit {
		if s.lower[k], s.upper[k] = s.lower[k]/unit, s.upper[k]/unit; k >= n {
			s.y[k] = z.Y[k-n] * unit / s.objectiveUnit
			continue
		}
		s.cost[k], s.x[k] = p.Cost[k]*unit/s.objectiveUnit, z.X[k]/unit
		if r := reduced[k]; r > 0 && s.x[k] == s.lower[k] || r < 0 && s.x[k] == s.upper[k] {
			s.y[k] = -r * unit / s.objectiveUnit
		}
	}
	s.load(p)
	return s
}

// charge counts further work on the meter, and reports whether that can afford the factors.
func (s *solver) charge(meter *effort.Meter) bool {
	s.meter = meter
	if s.factors == nil {
		meter.Add(10*len(s.coupling.Entries) + 100*len(s.unit))
		s.factors = ldl.Analyse(&s.coupling, meter)
	} else {
		s.factors.Charge(meter)
	}
	return s.factors != nil
}

// chooseUnits makes the entries of A, the point's values and its slopes all about 1.
func (s *solver) chooseUnits(p *program.Program, z program.Point) {
	curve := make([]float64, s.n)
	p.Q.MulVec(curve, z.X)
	var values, slopes program.Sizes
	for k, factor := range s.unit {
		if s.unit[k] = program.PowerOfTwo(math.Sqrt2 * factor); k >= s.n {
			s.unit[k] = 1 / s.unit[k]
			continue
		}
		values.Add(z.X[k] / s.unit[k])
		slopes.Add((math.Abs(p.Cost[k]) + math.Abs(curve[k])) * s.unit[k])
	}
	typical := values.Median()
	for k := range s.unit {
		s.unit[k] *= typical
	}
	s.objectiveUnit = typical * slopes.Median()
}

func (s *solver) load(p *program.Program) {
	// Half of Q goes in with A, so that adding the transpose gives a matrix that is exactly symmetric.
	var half, mirror lu.Lines
	half.Reset()
	for k, unit := range s.unit {
		matrix, row, factor := p.Q, k, unit/s.objectiveUnit/2
		if k >= s.n {
			matrix, row, factor = p.A, k-s.n, 1/unit
		}
		columns, values := matrix.Row(row)
		for at, j := range columns {
			if v := float64(values[at] * s.unit[j] * factor); j == k {
				s.curvature[k] += v + v
			} else {
				half.Entries = append(half.Entries, lu.Entry{Index: int32(j), Value: v})
			}
		}
		half.End()
	}
	mirror.Transpose(&half, len(s.unit))
	s.coupling.Reset()
	sums := s.moved
	for k := range int32(len(s.unit)) {
		both := slices.Concat(half.At(k), mirror.At(k))
		for _, e := range both {
			sums[e.Index] += e.Value
		}
		for _, e := range both {
			if sums[e.Index] != 0 {
				s.coupling.Entries, sums[e.Index] = append(s.coupling.Entries, lu.Entry{Index: e.Index, Value: sums[e.Index]}), 0
			}
		}
		s.coupling.End()
	}
}

// multiply sets dst to the coupling times the first n entries of v.
func (s *solver) multiply(dst, v []float64, n int) {
	for k := range dst {
		total := 0.0
		for _, e := range s.coupling.At(int32(k)) {
			if int(e.Index) < n {
				total += float64(e.Value * v[e.Index])
			}
		}
		dst[k] = total
	}
	s.meter.Add(len(s.coupling.Entries) + 4*len(dst))
}

// step takes one proximal-point step. It fails only if the meter runs out, and may then be called again.
func (s *solver) step() bool {
	if !s.midway {
		s.centre()
	}
	converged, ok := s.minimise()
	if s.midway = !ok; s.midway {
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
			s.slope[k] += s.cost[k] + float64(s.curvature[k]*x)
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
	return s.unscaled(x, s.y)
}

// drift returns the last step. If the QP has no optimum, its X or its Y tends to a ray.
func (s *solver) drift() program.Point { return s.unscaled(s.moved, s.pulled) }

func (s *solver) unscaled(x, y []float64) program.Point {
	z := program.Point{X: make([]float64, s.n), Y: make([]float64, len(y)-s.n)}
	for k, unit := range s.unit {
		if k < s.n {
			z.X[k] = x[k] * unit
		} else {
			z.Y[k-s.n] = y[k] * s.objectiveUnit / unit
		}
	}
	return z
}
