package metric

import (
	"math"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/machine/simd"
)

// maxAGD bounds the work when τσ‖A‖² is near 1. The bracket is then wider.
const maxAGD = 2000

// Each P⁻¹u starts from the last, so its error need only be small beside the change in u. Those of a step and of the
// value leave these fractions of their first residuals. The last change is already under 1e-5 of u.
const stepAccuracy, lastAccuracy = 1e-4, 1e-8

type agdVectors struct {
	w, u, v  []float64 // v = P⁻¹u
	momentum simd.Momentum
}

// AGD computes IDS(z) by Algorithm 2 of the paper, with w + d written as w:
//
//	w⁺ = proj_F(u − (2/β)·P⁻¹u),  u⁺ = w⁺ + (√κ − 1)/(√κ + 1)·(w⁺ − w)
//
// Up to ρ = 1/2 it has the paper's β = 4s and κ = 4, and beyond that the β and κ
// that P's spectrum calls for. It stops when the projected gradient step shows the
// value to be right to a relative 1e-10.
func (m *Meter) AGD(z *core.Point) Value {
	x, y := &m.x, &m.y
	least := min(m.least, 0.5)
	rootKappa := math.Sqrt(2 / least)
	inertia := (rootKappa - 1) / (rootKappa + 1)

	if start := m.Diagonal(z); !finite(start.Upper) { // puts w and u at the element of F nearest 0
		return start
	}
	var value Value
	var move float64
	for value.Iterations < maxAGD {
		value.Iterations++
		m.inverse.improve(m, x.agd.v, y.agd.v, x.agd.u, y.agd.u, stepAccuracy)
		alongX, alongY := x.descend(least, inertia), y.descend(least, inertia)
		move = float64(x.step*alongX[0]) + float64(y.step*alongY[0])
		size := float64(x.step*alongX[1]) + float64(y.step*alongY[1]) // at most twice IDS
		if 4*move <= width*least*least*size {
			break
		}
	}
	m.inverse.improve(m, x.agd.v, y.agd.v, x.agd.w, y.agd.w, lastAccuracy)
	value.Upper = x.Dot(x.agd.w, x.agd.v) + y.Dot(y.agd.w, y.agd.v)
	// Strong convexity bounds what is left by the last projected step.
	value.Lower = max(0, value.Upper-2*move/(least*least))
	return value
}

// Diagonal returns τ·dist²(0, F_x) + σ·dist²(0, F_y), which is IDS when P is
// diagonal, as that of the proximal point method is.
func (m *Meter) Diagonal(z *core.Point) Value {
	m.aim(z)
	total := 0.0
	for _, s := range [...]*side{&m.x, &m.y} {
		a := &s.agd
		if a.w == nil {
			a.w, a.u, a.v = s.Vector(), s.Vector(), s.Vector()
		}
		clear(a.w)
		clear(a.u)
		clear(a.v)
		total += float64(s.step * s.descend(0, 0)[1])
	}
	if !finite(total) || m.broken() {
		return m.notFinite()
	}
	return Value{Lower: total, Upper: total}
}

func (s *side) descend(least, inertia float64) simd.Sums {
	a := &s.agd
	a.momentum = simd.Momentum{W: a.w, U: a.u, V: a.v, Z: s.z, Rate: least / s.step, Inertia: inertia}
	a.momentum.Gradient, a.momentum.Sign = s.set(1, a.u, -a.momentum.Rate, a.v)
	s.Each(&a.momentum)
	return s.Sums()
}
