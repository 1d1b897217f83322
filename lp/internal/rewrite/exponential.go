package rewrite

import (
	"math"

	"github.com/saddle/saddle/internal/machine/exact"
)

// These rewrite exponential cones.

// shiftExponents adds a number c to the exponent of each cone, and multiplies its first member by exp c. That is a
// change of the first member's unit, by up to about 1e8.
func (m *model) shiftExponents() (changed bool) {
	units := m.units()
	for _, c := range m.cones {
		if !c.isExponential() {
			continue
		}
		by := math.Round(exact.Log(units()))
		v := c.members
		v[0] = m.times(exact.Exp(by), v[0])
		if c.shape == exponential {
			v[2] = m.sum(v[2], by, v[1])
		} else {
			v[1] = m.sum(v[1], by, v[2])
		}
		changed = true
	}
	return changed
}

// dualiseExponentials writes each exponential cone as a dual one, and each dual one as an exponential one. The
// dual cone holds v just if the other holds (e·v₀, −v₂, −v₁).
func (m *model) dualiseExponentials() (changed bool) {
	for k, c := range m.cones {
		if !c.isExponential() {
			continue
		}
		factor, other := math.E, exponential
		if c.shape == exponential {
			factor, other = 1/math.E, dualExponential
		}
		v := c.members
		m.cones[k] = cone{[]affine{m.times(factor, v[0]), m.times(-1, v[2]), m.times(-1, v[1])}, other}
		changed = true
	}
	return changed
}
