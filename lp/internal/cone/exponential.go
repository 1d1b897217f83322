package cone

import (
	"cmp"
	"math"

	"github.com/saddle/saddle/internal/machine/exact"
	"github.com/saddle/saddle/internal/machine/groups"
	"github.com/saddle/saddle/prox"
)

// Exponential is the closure of v₀ ≥ v₁·exp(v₂/v₁), with v₁ > 0. It adds the flat face on which v₁ = 0, v₀ ≥ 0 and v₂ ≤ 0.
// Its dual holds v just if it holds (e·v₀, −v₂, −v₁) itself.
type Exponential struct{ dual bool }

// members are the entries of bound ≥ scale·exp(power/scale).
type members struct{ bound, scale, power float64 }

// read returns the members of a point of the cone or of its dual.
func (c Exponential) read(v []float64) members {
	if c.dual {
		return members{math.E * v[0], -v[2], -v[1]}
	}
	return members{v[0], v[1], v[2]}
}

// write undoes read.
func (c Exponential) write(v []float64, m members) {
	if c.dual {
		m = members{m.bound / math.E, -m.power, -m.scale}
	}
	v[0], v[1], v[2] = m.bound, m.scale, m.power
}

// readSizes is read for units, leeways and the sizes of terms, which have no sign.
func (c Exponential) readSizes(v []float64) members {
	m := c.read(v)
	return members{m.bound, math.Abs(m.scale), math.Abs(m.power)}
}

// limit returns the largest power that the bound and the scale allow. It is −∞ if they allow none.
func (m members) limit() float64 {
	switch {
	case m.scale == 0 && m.bound >= 0:
		return 0
	case m.scale > 0 && m.bound > 0:
		return m.scale * exact.LogRatio(m.bound, m.scale)
	}
	return math.Inf(-1)
}

// favoured returns the members once each has moved by a multiple of its leeway. The limit peaks where the scale is bound/e.
func (m members) favoured(multiple float64, leeway members) members {
	m.bound += float64(multiple * leeway.bound)
	m.power -= float64(multiple * leeway.power)
	reach := float64(multiple * leeway.scale)
	m.scale = min(max(max(m.bound, 0)/math.E, m.scale-reach), m.scale+reach)
	return m
}

func (m members) inside() bool { return m.power <= m.limit() }

// Dual implements [Shape].
func (c Exponential) Dual() Shape { return Exponential{!c.dual} }

// Polar implements [Shape], for the cone itself. No program has rows in its dual.
func (Exponential) Polar() prox.Set { return prox.PolarExponentialCone }

// Miss implements [Shape].
func (c Exponential) Miss(v []float64) float64 {
	_, rest := groups.Triple(v).Split()
	if c.dual { // which is minus the polar cone
		rest, _ = groups.Triple{-v[0], -v[1], -v[2]}.Split()
	}
	return math.Sqrt(float64(rest[0]*rest[0]) + float64(rest[1]*rest[1]) + float64(rest[2]*rest[2]))
}

// Shortfall implements [Shape]. It finds the multiple by bisection on its exponent, and errs by up to a twentieth on the side of too much.
func (c Exponential) Shortfall(v, units []float64) {
	const octaves, halvings = 64, 10
	m, unit := c.read(v), c.readSizes(units)
	if m.inside() {
		clear(v)
		return
	}
	enough := max(-m.bound/unit.bound, math.Abs(m.scale)/unit.scale, m.power/unit.power) // for the flat face
	short := enough / (1 << octaves)
	for range halvings {
		if middle := math.Sqrt(short) * math.Sqrt(enough); m.favoured(middle, unit).inside() {
			enough = middle
		} else {
			short = middle
		}
	}
	c.write(v, members{enough * unit.bound, m.favoured(enough, unit).scale - m.scale, -enough * unit.power})
}

// Favour implements [Shape].
func (c Exponential) Favour(v, leeway []float64) {
	c.write(v, c.read(v).favoured(1, c.readSizes(leeway)))
}

// Holds implements [Shape].
func (c Exponential) Holds(v []float64) bool {
	m := c.read(v)
	return m.power <= m.limit()+float64(4*epsilon*(math.Abs(m.power)+m.scale))
}

// Signs implements [Shape].
func (c Exponential) Signs(signs []Sign, v, terms []float64) (curved bool) {
	m, size := c.read(v), c.readSizes(terms)
	curved = m.bound > flatSide*size.bound && m.scale > flatSide*size.scale
	switch {
	case curved && c.dual:
		copy(signs, []Sign{Nonnegative, Free, Nonpositive})
	case curved:
		copy(signs, []Sign{Nonnegative, Nonnegative, Free})
	case c.dual:
		copy(signs, []Sign{Nonnegative, Nonnegative, Zero})
	default:
		copy(signs, []Sign{Nonnegative, Zero, Nonpositive})
	}
	return curved
}

// Tangent implements [Shape]. It is the gradient of the limit less the power.
func (c Exponential) Tangent(dst, v []float64) {
	clear(dst)
	if m := c.read(v); m.bound > 0 && m.scale > 0 {
		gradient := c.read([]float64{m.scale / m.bound, exact.LogRatio(m.bound, m.scale) - 1, -1}) // the map to the dual is symmetric
		dst[0], dst[1], dst[2] = gradient.bound, gradient.scale, gradient.power
	}
}

// BoostPower implements [Shape], for the cone itself. The bound is multiplied by α, and the exponent gains log α.
func (Exponential) BoostPower(k int) float64 { return [...]float64{1, 0, 0}[k] }

// Shear implements [Shape].
func (Exponential) Shear(alpha float64) Shear {
	return Shear{From: 1, To: 2, Multiple: exact.Log(alpha)}
}

// Evening implements [Shape]. Near the central path, the bound over the scale is the inverse of this ratio.
func (Exponential) Evening(multipliers []float64) float64 { return multipliers[0] / -multipliers[2] }

// CompleteSizes implements [Shape]. The scale and the power have one unit. The bound has another, which is taken to be the same if nothing else tells it.
func (Exponential) CompleteSizes(values, multipliers []float64) {
	part := func(k int) int { return min(k, 1) }
	ofValues, ofMultipliers := gather(values, part), gather(multipliers, part)
	for _, s := range [...]*sizes{&ofValues, &ofMultipliers} {
		completeEachOther(&ofValues, &ofMultipliers)
		s[0], s[1] = cmp.Or(s[0], s[1]), cmp.Or(s[1], s[0])
	}
	ofValues.scatter(values, part)
	ofMultipliers.scatter(multipliers, part)
}

// ToSides implements [Shape]. The rows are the shape's as they stand.
func (Exponential) ToSides(_, _ []float64) {}

// FromSides implements [Shape].
func (Exponential) FromSides(_, _ []float64) {}
