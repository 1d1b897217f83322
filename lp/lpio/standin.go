package lpio

import (
	"slices"
	"strings"

	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/sparse"
)

// Solvers disagree on how a file states the objective's constant, and not every
// format can state every row's limits exactly. Writers therefore use extra
// variables, which all solvers read alike, and readers take them out again:
//
//	the constant c         c·~constant, with ~constant fixed at 1
//	lower ≤ row ≤ upper    row − ~rangeN = 0, with those bounds on ~rangeN
//
// GLPK reads no LP file without a constraint, so such a model gets an empty one.
const (
	standInMark  = '~'
	noRowName    = "~none"
	constantName = "~constant"
	rangePrefix  = "~range"
)

func isStandIn(name string) bool { return name == constantName || strings.HasPrefix(name, rangePrefix) }

// absorbStandIns takes the extra variables out, if they are the last ones and are
// exactly as a writer leaves them. The model means the same either way.
func absorbStandIns(m *lp.Model) {
	n := len(m.Cost)
	if slices.Equal(m.ConstraintNames, []string{noRowName}) && m.A.NNZ() == 0 && m.RowLower[0] <= 0 && m.RowUpper[0] >= 0 {
		m.A, m.RowLower, m.RowUpper, m.ConstraintNames = corner(m.A, 0, n), m.RowLower[:0], m.RowUpper[:0], m.ConstraintNames[:0]
	}
	for n > 0 && isStandIn(m.VariableNames[n-1]) {
		n--
	}
	if n == len(m.Cost) {
		return
	}
	rows := len(m.RowLower)
	owners := slices.Repeat([]int{-1}, len(m.Cost)-n) // the row of each range
	for i := range rows {
		columns, values := m.A.Row(i)
		k, _ := slices.BinarySearch(columns, n)
		if k == len(columns) {
			continue
		}
		if k != len(columns)-1 || values[k] != -1 || owners[columns[k]-n] >= 0 || m.RowLower[i] != 0 || m.RowUpper[i] != 0 {
			return
		}
		owners[columns[k]-n] = i
	}
	for k, owner := range owners {
		j := n + k
		constant := owner < 0 && m.VariableNames[j] == constantName && m.Lower[j] == 1 && m.Upper[j] == 1 && m.Constant == 0
		if !constant && (owner < 0 || m.Cost[j] != 0) || m.Q != nil && rowLength(m.Q, j) > 0 {
			return
		}
	}

	for k, owner := range owners {
		if owner < 0 {
			m.Constant = m.Cost[n+k]
		} else {
			m.RowLower[owner], m.RowUpper[owner] = m.Lower[n+k], m.Upper[n+k]
		}
	}
	m.Cost, m.Lower, m.Upper, m.VariableNames = m.Cost[:n], m.Lower[:n], m.Upper[:n], m.VariableNames[:n]
	m.A = corner(m.A, rows, n)
	if m.Q != nil {
		m.Q = corner(m.Q, n, n)
	}
}

func rowLength(a *sparse.CSR, i int) int {
	columns, _ := a.Row(i)
	return len(columns)
}

// corner returns the first rows and columns of a matrix with sorted rows.
func corner(a *sparse.CSR, rows, cols int) *sparse.CSR {
	starts, columns, values := make([]int, 1, rows+1), make([]int, 0, a.NNZ()), make([]float64, 0, a.NNZ())
	for i := range rows {
		js, vs := a.Row(i)
		k, _ := slices.BinarySearch(js, cols)
		columns, values = append(columns, js[:k]...), append(values, vs[:k]...)
		starts = append(starts, len(columns))
	}
	part, err := sparse.NewCSR(rows, cols, starts, columns, values)
	if err != nil {
		panic(err) // part of a valid matrix is valid
	}
	return part
}
