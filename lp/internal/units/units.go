// Package units says how large the values and the multipliers of a program are expected to be. Methods that factorise set
// their tolerances and their regularisation by that. Each unit is a power of two, so scaling by it rounds nothing.
package units

import (
	"math"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/lp/internal/program"
)

// computedZero is a limit that stands for 0, relative to the largest value that the limits force.
const computedZero = 1e-14

// Units are those of one program.
type Units struct {
	// Value is the unit of each variable and then each activity. Objective over Value is the unit of its multiplier.
	Value     []float64
	Objective float64
}

// New returns the units in which the entries of A are near 1. It takes over the scaling of n columns and then the rows.
func New(scaling []float64, n int) Units {
	for k, factor := range scaling {
		scaling[k] = program.PowerOfTwo(math.Sqrt2 * factor)
		if k >= n {
			scaling[k] = 1 / scaling[k]
		}
	}
	return Units{Value: scaling, Objective: 1}
}

// rescale multiplies the unit of every value, and the unit of every multiplier.
func (u *Units) rescale(values, multipliers float64) {
	u.Objective *= values * multipliers
	for k := range u.Value {
		u.Value[k] *= values
	}
}

// FitData makes a typical limit 1, and likewise the objective's typical slope there. A typical limit counts as at least a fraction
// of the largest value that the limits force. That fraction is 0, or a power of two.
func (u *Units) FitData(p *program.Program, fraction float64) {
	largest := 0.0
	for k, unit := range u.Value {
		lower, upper := p.Limits(k)
		largest = max(largest, math.Abs(min(max(0, lower), upper))/unit)
	}
	var limits, slopes program.Sizes
	for k, unit := range u.Value {
		lower, upper := p.Limits(k)
		for _, limit := range [...]float64{lower / unit, upper / unit} {
			if math.Abs(limit) > computedZero*largest {
				limits.Add(limit)
			}
		}
	}
	value := max(limits.Median(), fraction*program.PowerOfTwo(min(largest, 0x1p127)))
	var curves []float64
	if p.Q != nil {
		curves = core.Diagonal(p.Q)
	}
	for j, cost := range p.Cost {
		slope, unit := math.Abs(cost), u.Value[j]
		if curves != nil {
			slope += float64(curves[j] * unit * value)
		}
		slopes.Add(slope * unit)
	}
	u.rescale(value, slopes.Median())
}

// FitPoint makes the mean size of the values of a QP's point 1, and likewise the mean size of its multipliers.
func (u *Units) FitPoint(p *program.Program, z program.Point) {
	n := len(p.Cost)
	var values, multipliers float64
	curve := core.Diagonal(p.Q)
	for j, unit := range u.Value[:n] {
		values += math.Abs(z.X[j] / unit)
		multipliers += float64((math.Abs(p.Cost[j]) + math.Abs(curve[j]*z.X[j])) * unit)
	}
	for i, y := range z.Y {
		multipliers += math.Abs(y * u.Value[n+i])
	}
	mean := func(total float64) float64 {
		if total /= float64(n); total > 1e-100 && total < 1e100 {
			return program.PowerOfTwo(total)
		}
		return 1
	}
	u.rescale(mean(values), mean(multipliers/u.Objective))
}
