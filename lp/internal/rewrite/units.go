package rewrite

import "math"

// widestUnit is the largest power of ten of a unit.
const widestUnit = 8

// units returns a source of units from 1e-8 to 1e8. They lie either far apart or around one value. Those of a fragile
// model are powers of two, which round nothing.
func (m *model) units() func() float64 {
	spread := m.IntN(widestUnit + 1)
	centre := int(m.between(spread-widestUnit, widestUnit-spread))
	return func() float64 { return m.power(centre + int(m.between(-spread, spread))) }
}

// power returns 10 to the exponent, or for a fragile model the power of two that is nearest.
func (m *model) power(exponent int) float64 {
	if m.fragile {
		return math.Ldexp(1, int(math.Round(float64(exponent)*math.Log2(10))))
	}
	return math.Pow10(exponent)
}

func (m *model) anyUnit() float64 { return m.power(int(m.between(-widestUnit, widestUnit))) }

func (m *model) rescaleRows() bool {
	units := m.units()
	for i := range m.rows {
		m.rescaleRow(i, units())
	}
	return len(m.rows) > 0
}

func (m *model) rescaleRow(i int, unit float64) {
	r := m.rows[i]
	m.rows[i] = row{m.times(unit, r.affine), unit * r.lower, unit * r.upper}
}

func (m *model) rescaleColumns() bool {
	units := m.units()
	for j := range m.lower {
		m.rescaleColumn(j, units())
	}
	return true
}

// rescaleColumn multiplies the values of a variable.
func (m *model) rescaleColumn(j int, unit float64) {
	m.substitute(j, m.times(1/unit, variable(j)))
	m.lower[j], m.upper[j] = unit*m.lower[j], unit*m.upper[j]
}

func (m *model) rescaleCones() bool {
	units := m.units()
	for _, c := range m.cones {
		unit := units()
		for k, member := range c.members {
			c.members[k] = m.times(unit, member)
		}
	}
	return len(m.cones) > 0
}

// rescaleValues multiplies all values and limits, and the objective, and leaves A and the costs as they are.
func (m *model) rescaleValues() bool {
	unit := m.anyUnit()
	m.each(func(a affine) affine { return affine{a.terms, unit * a.constant} })
	for j := range m.lower {
		m.lower[j], m.upper[j] = unit*m.lower[j], unit*m.upper[j]
	}
	for i := range m.rows {
		m.rows[i].lower, m.rows[i].upper = unit*m.rows[i].lower, unit*m.rows[i].upper
	}
	m.curvature, m.Objective, m.unit = m.curvature/unit, unit*m.Objective, unit*m.unit
	return true
}

func (m *model) rescaleObjective() bool {
	unit := m.anyUnit()
	m.objective, m.curvature, m.Objective, m.unit = m.times(unit, m.objective), unit*m.curvature, unit*m.Objective, unit*m.unit
	return true
}

// boost multiplies one side of each rotated cone by α, and divides the other by it.
func (m *model) boost() (changed bool) {
	units := m.units()
	for _, c := range m.cones {
		if alpha := units(); c.shape == rotated {
			c.members[0], c.members[1], changed = m.times(alpha, c.members[0]), m.times(1/alpha, c.members[1]), true
		}
	}
	return changed
}
