package interior

import (
	"math"

	"github.com/saddle/saddle/lp/internal/program"
)

// startAt is start from the answer of a similar program, which has no curved cones. That answer is on the boundary, where steps
// would be short. So each slack and its multiplier move inside, by about as much as the answer now misses by.
// It reports false, and does nothing, if the multipliers are out of all proportion to the program. Those of dependent rows would stay so.
func (it *iterate) startAt(z program.Point) bool {
	for i, y := range z.Y {
		if math.Abs(y)*it.units.Value[it.n+i] > largestWarm*it.units.Objective {
			return false
		}
	}
	it.allocate()
	for j, x := range z.X {
		it.u[j] = min(max(x, it.Lower[j]), it.Upper[j])
	}
	copy(it.u[it.n:], z.Y)
	it.system.Multiply(it.v, it.u, it.meter)
	for j, c := range it.Cost {
		it.w[j], it.v[j] = -(c + it.v[j]), it.u[j]
	}
	copy(it.w[it.n:], z.Y)
	it.bounds.startNear(it.v, it.w, it.units.Value, it.units.Objective, max(warmMargin*it.naturalResidual(), leastWarmMargin))
	it.measure()
	return true
}

// naturalResidual returns the largest scaled distance between a value in v and its projection after a step along its multiplier in w.
func (it *iterate) naturalResidual() (largest float64) {
	for k, v := range it.v {
		lower, upper := it.Limits(k)
		projected := min(max(v+it.w[k]/it.units.Weight[k], lower), upper)
		largest = max(largest, math.Abs(projected-v)/it.units.Value[k])
	}
	return largest
}

// startNear sets the slacks from the values v, and the multipliers from w. Once scaled, the larger of each pair is at least the
// margin, and their product is at least its square.
func (o *orthant) startNear(v, w, units []float64, objective, margin float64) {
	for _, b := range o.blocks {
		for i, k := range b.Index() {
			s, z := b.Sign*(v[k]-b.Limit[i])/units[k], -b.Sign*w[k]*units[k]/objective
			if s > z {
				s = max(s, margin)
				z = max(z, margin*margin/s)
			} else {
				z = max(z, margin)
				s = max(s, margin*margin/z)
			}
			b.S[i], b.Z[i] = s*units[k], z*objective/units[k]
		}
	}
}
