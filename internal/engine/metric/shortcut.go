package metric

import (
	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/machine/simd"
)

// Step is the PDHG step that led to a point, for one side. With v = previous − z
// on the other side, Before − After is this side's product with v.
type Step struct{ Previous, Before, After []float64 }

// visibleStep is the least ‖v‖²/‖z‖² for which the shortcut is used. Rounding z
// perturbs a shorter step by more than the width of a bracket.
const visibleStep = 1e-12

// AfterStep brackets IDS(z), where z came from one exact PDHG step.
//
// The step v = previous − z has Pv ∈ F(z). If no coordinate arrived on a bound
// or kink, that element is the nearest, and IDS(z) = vᵀPv with no product at
// all. If a few arrived, sweeps that start from v stay near them.
func (m *Meter) AfterStep(z *core.Point, xStep, yStep Step) Value {
	m.aim(z)
	x, y := &m.x, &m.y
	if x.Separable() && y.Separable() {
		alongX, alongY := x.arrivals(xStep), y.arrivals(yStep)
		length := alongX[0]/x.step + alongY[0]/y.step
		square := length - alongX[1] - alongY[1]
		if size := alongX[2]/x.step + alongY[2]/y.step; length > visibleStep*size && finite(square) {
			if alongX[3]+alongY[3] == 0 {
				return Value{Lower: square, Upper: square}
			}
			if value, ok := m.sweepLocally(square); ok {
				return value
			}
		}
	}
	m.prepareSweeps()
	x.Combine(x.v, 1, xStep.Previous, -1, z.X)
	y.Combine(y.v, 1, yStep.Previous, -1, z.Y)
	return m.Sweeps(z)
}

func (s *side) arrivals(step Step) simd.Sums {
	s.local.step = simd.Arrivals{Z: s.z, Previous: step.Previous, Before: step.Before, After: step.After}
	s.Each(&s.local.step)
	return s.Sums()
}
