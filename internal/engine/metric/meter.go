// Package metric computes IDS in working order:
//
//	IDS(z) = min { wᵀP⁻¹w : w ∈ F(z) }
//	F(z) = (∂f(x) + Qx + Aᵀy, ∂g(y) − Ax),  P = [I/τ − Q, −Aᵀ; −A, I/σ]
package metric

import (
	"math"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/machine/simd"
)

// Value brackets IDS, up to rounding.
type Value struct {
	Lower, Upper float64
	Iterations   int
}

// width is the relative width at which a bracket is closed.
const width = 1e-10

// Meter measures the points of one problem in one metric.
type Meter struct {
	// Done, once closed, makes sweeps give up with the bracket that they have.
	Done <-chan struct{}

	p     *core.Problem
	x, y  side
	slack float64 // 1 − τσ‖A‖² − τ‖Q‖
	// least is the smallest eigenvalue of P once scaled to a unit diagonal.
	least   float64
	inverse inverse
}

// side is the meter's state for x or y. Each method allocates its own vectors
// on first use.
type side struct {
	*core.Half
	step float64
	// The point being measured: F = ∂h(z) + Sign·gradient.
	z, gradient []float64

	v, last []float64 // sweeps
	sweep   simd.Sweep
	agd     agdVectors
	local   neighbourhood

	nearest, shifted, product []float64 // for a function that is not separable
}

// New returns a meter for steps that norms.CheckSteps accepts.
func New(p *core.Problem, norms core.Norms, tau, sigma float64) *Meter {
	half, rhoSquared := float64(tau*norms.Q/2), float64((tau*norms.A)*(sigma*norms.A))
	return &Meter{
		p: p, x: side{Half: &p.X, step: tau}, y: side{Half: &p.Y, step: sigma},
		slack: norms.Slack(tau, sigma),
		least: 1 - half - math.Sqrt(float64(half*half)+rhoSquared),
	}
}

func (m *Meter) aim(z *core.Point) {
	m.x.z, m.x.gradient = z.X, z.Gradient
	m.y.z, m.y.gradient = z.Y, z.Activity
}

// broken reports whether the point or its products are not finite. The sums would
// not show it: a projection passes over a NaN in the ends of its interval.
func (m *Meter) broken() bool {
	return !finite(m.x.Dot(m.x.z, m.x.gradient) + m.y.Dot(m.y.z, m.y.gradient))
}

// set returns the gradient and sign with which a kernel's projection onto F
// gives the projection of target = alpha·a + beta·b. For a separable function
// the kernel does the work. For the user's own it is done here, and the kernel,
// which then sees the zero function, is handed F = {the answer}. For groups it
// is handed the normal that goes with the answer.
func (s *side) set(alpha float64, a []float64, beta float64, b []float64) (gradient []float64, sign float64) {
	if s.Separable() {
		return s.gradient, s.Sign
	}
	if s.nearest == nil {
		s.nearest = s.Vector()
	}
	s.Combine(s.nearest, alpha, a, beta, b)
	s.Combine(s.nearest, 1, s.nearest, -s.Sign, s.gradient)
	if s.Groups != nil {
		return s.withNormals(), 1
	}
	s.Custom.NearestSubgradient(s.nearest, s.nearest, s.z)
	s.Combine(s.nearest, 1, s.nearest, s.Sign, s.gradient)
	return s.nearest, 1
}

// withNormals returns Sign·gradient, plus the normal to each group's set that comes closest to what nearest holds.
func (s *side) withNormals() []float64 {
	if s.shifted == nil {
		s.shifted = s.Vector()
	}
	for i := range s.nearest {
		s.nearest[i] -= s.Family.Left(i)
	}
	s.Combine(s.shifted, s.Sign, s.gradient, 0, s.gradient)
	s.Groups.AddNormals(s.shifted, s.nearest, s.z)
	return s.shifted
}

// notFinite returns the value at a point where the arithmetic left the finite
// numbers: +Inf outside the domain, and NaN if the point holds a NaN.
func (m *Meter) notFinite() Value {
	clear(m.x.v)
	clear(m.y.v)
	if math.IsNaN(m.x.Dot(m.x.z, m.x.z) + m.y.Dot(m.y.z, m.y.z)) {
		return Value{Lower: math.NaN(), Upper: math.NaN()}
	}
	return Value{Lower: math.Inf(1), Upper: math.Inf(1)}
}

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

// Noise returns the IDS that rounding alone can give a point like z.
func (m *Meter) Noise(z *core.Point) float64 {
	const roundoff = 4e-15 // some tens of units in the last place
	m.aim(z)
	total := 0.0
	for _, s := range [...]*side{&m.x, &m.y} {
		total += s.Dot(s.z, s.z)/s.step + float64(s.step*s.Dot(s.gradient, s.gradient))
	}
	return roundoff * roundoff * total
}
