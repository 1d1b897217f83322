package main

import "github.com/saddle/saddle/lp"

// conflict lists the constraints, bounds and cones that cannot all hold.
func (l listing) conflict() string {
	m, c, words := l.model, l.Conflict, "\nThese cannot all hold.\n"
	if c.Irreducible {
		words = "\nThese cannot all hold. Without any one of them, the rest could.\n"
	}
	constraints := demands(c.Constraints, m.ConstraintNames, conesByMember(m, false), func(_, i int) string {
		return demand(l.Ray[i] > 0, m.RowLower[i], m.RowUpper[i])
	})
	variables := demands(c.Variables, m.VariableNames, conesByMember(m, true), func(k, j int) string {
		return demand(c.AtLower[k], m.Lower[j], m.Upper[j])
	})
	return words +
		table([]string{"constraint", "must be"}, len(constraints), l.show, func(k int) []string { return constraints[k] }) +
		table([]string{"variable", "must be"}, len(variables), l.show, func(k int) []string { return variables[k] })
}

// conesByMember returns the cone of each variable, or of each constraint, that is in one.
func conesByMember(m *lp.Model, variables bool) map[int]lp.Cone {
	cones := map[int]lp.Cone{}
	for _, c := range m.Cones {
		for k := 0; k < c.Size && c.Variables == variables; k++ {
			cones[c.First+k] = c
		}
	}
	return cones
}

// demands returns a name and a demand for each of some rising indexes. The members of a cone share one.
func demands(indexes []int, names []string, cones map[int]lp.Cone, limit func(k, index int) string) (lines [][]string) {
	end := 0 // of the last cone
	for k, index := range indexes {
		c, inCone := cones[index]
		switch {
		case index < end:
		case inCone:
			end = c.First + c.Size
			lines = append(lines, []string{names[c.First] + " to " + names[end-1], "in " + coneName(c)})
		default:
			lines = append(lines, []string{names[index], limit(k, index)})
		}
	}
	return lines
}

func coneName(c lp.Cone) string {
	switch {
	case c.Dual:
		return "a dual exponential cone"
	case c.Exponential:
		return "an exponential cone"
	case c.Rotated:
		return "a rotated cone"
	}
	return "a second-order cone"
}

func demand(below bool, lower, upper float64) string {
	if below {
		return "at least " + number(lower)
	}
	return "at most " + number(upper)
}
