package rewrite

import (
	"math"
	"slices"
)

// These rewrite squares and cones.

// squareNorms turns ‖w‖ ≤ h into ‖w‖² ≤ h². If h is constant, that becomes a row on one square, or on one for each entry.
func (m *model) squareNorms() (changed bool) {
	cones, separate := m.cones, m.coin()
	m.cones = nil
	for _, c := range cones {
		head, tail := c.members[0], c.members[1:]
		switch {
		case c.shape != plain:
			m.cones = append(m.cones, c)
			continue
		case !head.isConstant() || head.constant < 0:
			m.addCone(rotated, append([]affine{head, m.times(0.5, head)}, tail...)...)
		case separate:
			m.addRow(m.addSquares(tail), -inf, m.plus(0, head.constant, head.constant))
		default:
			m.addRow(m.addSquare(tail...), -inf, m.plus(0, head.constant, head.constant))
		}
		changed = true
	}
	return changed
}

// addSquares is [model.addSquare] with a cone for each affine.
func (m *model) addSquares(of []affine) (total affine) {
	for _, a := range of {
		total = m.sum(total, 1, m.addSquare(a))
	}
	return total
}

func (m *model) squaresAsOneCone() bool {
	return len(m.squares) > 0 && m.replaceSquares(m.addSquare(m.squares...))
}

func (m *model) squaresAsCones() bool {
	return len(m.squares) > 0 && m.replaceSquares(m.addSquares(m.squares))
}

func (m *model) replaceSquares(total affine) bool {
	m.objective, m.squares = m.sum(m.objective, m.curvature/2, total), nil
	return true
}

// unrotate writes u·v ≥ ‖w‖² as ‖(u − v, 2w)‖ ≤ u + v, as CVXPY does, or with the difference last. It leaves a cone
// whose sum would round one side away.
func (m *model) unrotate() (changed bool) {
	last := m.IntN(3) == 0
	for k, c := range m.cones {
		if c.shape != rotated {
			continue
		}
		u, v := c.members[0], m.times(2, c.members[1])
		if swamps(u, v) {
			continue
		}
		members := []affine{m.sum(u, 1, v), m.sum(u, -1, v)}
		for _, w := range c.members[2:] {
			members = append(members, m.times(2, w))
		}
		if end := len(members) - 1; last {
			members[1], members[end] = members[end], members[1]
		}
		m.cones[k], changed = cone{members: members}, true
	}
	return changed
}

// swamps reports whether the sum of two affines would lose several digits of some number in one of them.
func swamps(u, v affine) bool {
	const widest = 1e3
	apart := func(a, b float64) bool {
		a, b = math.Abs(a), math.Abs(b)
		return min(a, b) > 0 && max(a, b) > widest*min(a, b)
	}
	for j, a := range u.terms {
		if apart(a, v.at(j)) {
			return true
		}
	}
	return apart(u.constant, v.constant)
}

// passOnHeads turns ‖w‖ ≤ h into ‖w‖ ≤ s ≤ h, as CVXPY does with a norm. It does the same for the first member of
// an exponential cone or its dual, which may also rise at will.
func (m *model) passOnHeads() (changed bool) {
	for _, c := range m.cones {
		if c.shape != rotated {
			s := m.addVariable(-inf, inf)
			m.addRow(m.sum(s, -1, c.members[0]), -inf, 0)
			c.members[0], changed = s, true
		}
	}
	return changed
}

// passOnMembers puts each cone on variables of its own, which equal its members.
func (m *model) passOnMembers() bool {
	for _, c := range m.cones {
		for k, member := range slices.Clone(c.members) {
			c.members[k] = m.addVariable(-inf, inf)
			m.addRow(m.sum(c.members[k], -1, member), 0, 0)
		}
	}
	return len(m.cones) > 0
}
