package metric

import (
	"math"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/machine/simd"
)

// maxSweeps bounds the work when τσ‖A‖² is near 1. The bracket is then wider.
const maxSweeps = 1000

func (m *Meter) prepareSweeps() {
	if m.x.v == nil {
		m.x.v, m.x.last, m.y.v, m.y.last = m.x.Vector(), m.x.Vector(), m.y.Vector(), m.y.Vector()
	}
}

// Sweeps brackets IDS(z) to a relative width of 1e-10.
func (m *Meter) Sweeps(z *core.Point) Value { return m.Bracket(z, width) }

// Bracket brackets IDS(z) to the given relative width.
func (m *Meter) Bracket(z *core.Point, width float64) Value { return m.sweep(z, width, math.NaN(), 0) }

// Compare brackets IDS(z) just well enough to tell on which side of a threshold it lies.
func (m *Meter) Compare(z *core.Point, threshold float64) Value {
	return m.sweep(z, width, threshold, 0)
}

// sweep stops at a width, once the bracket has left a threshold, which may be NaN, or once it lies under the noise. It maximises the dual
//
//	2·min{⟨w, v⟩ : w ∈ F} − vᵀPv
//
// over v_x and v_y in turn, starting from the v of the last call.
func (m *Meter) sweep(z *core.Point, width, threshold, noise float64) Value {
	if m.aim(z); m.broken() {
		return m.notFinite()
	}
	m.prepareSweeps()
	x, y := &m.x, &m.y
	value := Value{Upper: math.Inf(1)}
	alongX := x.halfSweep(y.v, m.p.Curvature(x.v))
	for value.Iterations < maxSweeps && !m.cancelled() {
		value.Iterations++
		inner := alongX[0] + y.halfSweep(x.v, nil)[0]
		// The next half sweep finds the residual r = w − Pv that this one left.
		alongX = x.halfSweep(y.v, m.p.Curvature(x.v))
		lower, gap := inner+alongX[1], x.step*alongX[2]/m.slack
		if !finite(lower + gap) {
			return m.notFinite()
		}
		upper := lower + gap
		if lower < 0 {
			// After a call at a point far away, the two can be huge and cancel to less than their rounding.
			upper = max(upper, 0) + float64(width*gap)
		}
		unchanged := upper >= value.Upper && lower <= value.Lower
		value.Upper = min(value.Upper, upper)
		value.Lower = min(max(value.Lower, lower), value.Upper)
		if unchanged || gap <= width*lower || gap == 0 || value.Lower > threshold || value.Upper <= threshold || value.Upper < noise {
			break
		}
	}
	return value
}

func (s *side) halfSweep(other, offset []float64) simd.Sums {
	s.sweep = simd.Sweep{V: s.v, Last: s.last, Z: s.z, Gradient: s.gradient, Step: s.step, Sign: s.Sign}
	if s.Separable() {
		s.Apply(&s.sweep, other, offset)
		return s.Sums()
	}
	if s.product == nil {
		s.product = s.Vector()
	}
	s.Product(s.product, other, offset)
	s.sweep.Gradient, s.sweep.Sign = s.set(-1, s.product, 0, s.product)
	s.Feed(&s.sweep, s.product)
	return s.Sums()
}

func (m *Meter) cancelled() bool {
	select {
	case <-m.Done:
		return true
	default:
		return false
	}
}
