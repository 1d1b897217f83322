package program

import (
	"math"
	"slices"

	"github.com/saddle/saddle/internal/machine/ranks"
)

// WithoutMetRows returns the program with no limits on each row that no variable can change, and that misses its
// limits only within the tolerance. No method could mend such a miss, and each would take it for a proof of
// infeasibility. Rounding is the error that is forgiven in a sum, relative to the sizes of its terms.
func (m *Program) WithoutMetRows(tol, rounding float64) *Program {
	relaxed, fixed, inCone := m, m.fixedValues(), m.InCone()
	for i, lower := range m.RowLower {
		activity, terms, constant := m.constantActivity(i, fixed)
		nearest := min(max(activity, lower), m.RowUpper[i])
		miss := math.Abs(activity - nearest)
		if !constant || inCone[i] || miss == 0 || miss > float64(tol*(1+math.Abs(nearest)))+float64(rounding*terms) {
			continue
		}
		if relaxed == m {
			relaxed = new(*m)
			relaxed.RowLower, relaxed.RowUpper = slices.Clone(m.RowLower), slices.Clone(m.RowUpper)
		}
		relaxed.RowLower[i], relaxed.RowUpper[i] = math.Inf(-1), math.Inf(1)
	}
	return relaxed
}

// constantActivity returns a row's activity and the sizes of its terms, if all its variables are fixed.
func (m *Program) constantActivity(i int, fixed func(j int) (float64, bool)) (activity, terms float64, constant bool) {
	columns, values := m.A.Row(i)
	for k, j := range columns {
		x, ok := fixed(j)
		if values[k] == 0 {
			continue
		}
		if !ok {
			return 0, 0, false
		}
		term := float64(values[k] * x)
		activity += term
		terms += math.Abs(term)
	}
	return activity, terms, true
}

// fixedValues returns a function that gives the value of any column of A, if its bounds are equal.
func (m *Program) fixedValues() func(j int) (float64, bool) {
	if m.Ranks == nil {
		return func(j int) (float64, bool) { return m.Lower[j], m.Lower[j] == m.Upper[j] }
	}
	type fixedColumn struct {
		index int
		value float64
	}
	var own []fixedColumn
	first, _ := m.Columns.Of(m.Ranks.Rank())
	for j, lower := range m.Lower {
		if lower == m.Upper[j] {
			own = append(own, fixedColumn{first + j, lower})
		}
	}
	all := slices.Concat(ranks.AllToAll(m.Ranks, slices.Repeat([][]fixedColumn{own}, m.Ranks.Size()))...)
	return func(j int) (float64, bool) {
		k, found := slices.BinarySearchFunc(all, j, func(c fixedColumn, j int) int { return c.index - j })
		if !found {
			return 0, false
		}
		return all[k].value, true
	}
}

// Identity is the transform between a program and one that [Program.WithoutMetRows] returns. The two have the same rows
// and columns, so each of its methods returns its argument.
type Identity struct{}

// Presolve returns z.
func (Identity) Presolve(z Point) Point { return z }

// PresolveBasis returns the basis.
func (Identity) PresolveBasis(basis []BasisStatus) []BasisStatus { return basis }

// Postsolve returns z.
func (Identity) Postsolve(z Point) Point { return z }

// PostsolveBasis returns the basis.
func (Identity) PostsolveBasis(basis []BasisStatus, _ Point) []BasisStatus { return basis }

// PostsolveRay returns the ray.
func (Identity) PostsolveRay(ray Point) Point { return ray }

// PostsolveObjective returns the objective.
func (Identity) PostsolveObjective(objective float64) float64 { return objective }
