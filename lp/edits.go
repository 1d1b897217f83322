package lp

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/sparse"
)

// Entry is a new variable's coefficient in the constraint with the given index.
type Entry struct {
	Coefficient float64
	Constraint  int
}

// A draft holds a solver's matrices by rows that can grow, so that an edit costs only its own size.
type draft struct {
	a, q    [][]Term
	changed bool
	// The names that are in use.
	variables, constraints map[string]bool
}

func rowsOf(a *sparse.CSR) [][]Term {
	if a == nil {
		return nil
	}
	n, _ := a.Dims()
	rows := make([][]Term, n)
	a.DoNonZero(func(i, j int, v float64) { rows[i] = append(rows[i], Term{v, j}) })
	return rows
}

func matrixOf(rows [][]Term, cols int) (*sparse.CSR, error) {
	starts := make([]int, len(rows)+1)
	for i, row := range rows {
		starts[i+1] = starts[i] + len(row)
	}
	columns, values := make([]int, 0, starts[len(rows)]), make([]float64, 0, starts[len(rows)])
	for _, row := range rows {
		for _, t := range row {
			columns, values = append(columns, t.Variable), append(values, t.Coefficient)
		}
	}
	return sparse.NewCSR(len(rows), cols, starts, columns, values)
}

func setOf(names []string) map[string]bool {
	set := make(map[string]bool, len(names))
	for _, name := range names {
		set[name] = name != ""
	}
	return set
}

// edit makes ready for an edit to the matrix, and returns the first of some errors that is not nil.
func (s *Solver) edit(faults ...error) error {
	if err := cmp.Or(cmp.Or(faults...), s.takeWarmStart()); err != nil {
		return err
	}
	if m := &s.model; s.draft == nil {
		s.draft = &draft{a: rowsOf(m.A), q: rowsOf(m.Q), variables: setOf(m.VariableNames), constraints: setOf(m.ConstraintNames)}
		// Any room beyond the names is the caller's.
		m.VariableNames, m.ConstraintNames = slices.Clip(m.VariableNames), slices.Clip(m.ConstraintNames)
	}
	return nil
}

func (s *Solver) applyDraft() (err error) {
	m, d := &s.model, s.draft
	if d == nil || !d.changed {
		return nil
	}
	if m.A, err = matrixOf(d.a, len(m.Cost)); err == nil && d.q != nil {
		m.Q, err = matrixOf(d.q, len(m.Cost))
	}
	s.kept.Forget(false)
	d.changed = err != nil
	return err
}

func checkIndex(kind string, index, count int) error {
	if index < 0 || index >= count {
		return fmt.Errorf("lp: there is no %s %d, as there are %d", kind, index, count)
	}
	return nil
}

func checkFinite(what string, v float64) error {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return fmt.Errorf("lp: %s is %v", what, v)
	}
	return nil
}

func checkEnds(what string, lower, upper float64) error {
	if math.IsNaN(lower) || math.IsNaN(upper) {
		return fmt.Errorf("lp: the new %s are %v and %v", what, lower, upper)
	}
	return nil
}

// withName returns the names of so many items with one more, or nil if there are still none.
func withName(names []string, count int, used map[string]bool, name string) ([]string, error) {
	switch {
	case used[name]:
		return names, fmt.Errorf("lp: the name %q is used twice", name)
	case names == nil && name == "":
		return nil, nil
	case names == nil:
		names = make([]string, count)
	}
	used[name] = name != ""
	return append(names, name), nil
}

// AddVariable adds a variable with its entries in the constraints, and returns its index. Entries in the same
// constraint add up. As with the edits below, an error leaves the solver as it was.
func (s *Solver) AddVariable(name string, cost, lower, upper float64, entries ...Entry) (int, error) {
	m, j := &s.model, len(s.model.Cost)
	fault := cmp.Or(checkFinite("the new cost", cost), checkEnds("bounds", lower, upper))
	for _, e := range entries {
		fault = cmp.Or(fault, checkIndex("constraint", e.Constraint, len(m.RowLower)), checkFinite("a coefficient", e.Coefficient))
	}
	err := s.edit(fault)
	if err == nil {
		m.VariableNames, err = withName(m.VariableNames, j, s.draft.variables, name)
	}
	if err != nil {
		return 0, err
	}
	d := s.draft
	for _, e := range entries {
		d.a[e.Constraint] = append(d.a[e.Constraint], Term{e.Coefficient, j})
	}
	if d.q != nil {
		d.q = append(d.q, nil)
	}
	m.Cost, m.Lower, m.Upper = append(m.Cost, cost), append(m.Lower, lower), append(m.Upper, upper)
	s.start.X, s.basis, d.changed = inserted(s.start.X, j, 0), inserted(s.basis, j, program.AtLower), true
	return j, nil
}

// AddConstraint adds lower ≤ Σ terms ≤ upper, and returns its index. Terms in the same variable add up.
func (s *Solver) AddConstraint(name string, lower, upper float64, terms ...Term) (int, error) {
	m, i := &s.model, len(s.model.RowLower)
	fault := checkEnds("limits", lower, upper)
	for _, t := range terms {
		fault = cmp.Or(fault, checkIndex("variable", t.Variable, len(m.Cost)), checkFinite("a coefficient", t.Coefficient))
	}
	err := s.edit(fault)
	if err == nil {
		m.ConstraintNames, err = withName(m.ConstraintNames, i, s.draft.constraints, name)
	}
	if err != nil {
		return 0, err
	}
	s.draft.a, s.draft.changed = append(s.draft.a, slices.Clone(terms)), true
	m.RowLower, m.RowUpper = append(m.RowLower, lower), append(m.RowUpper, upper)
	s.start.Y, s.basis = inserted(s.start.Y, i, 0), inserted(s.basis, len(s.basis), program.Basic)
	return i, nil
}

// inserted leaves a nil list as it is.
func inserted[T any](list []T, at int, item T) []T {
	if list == nil {
		return nil
	}
	return slices.Insert(list, at, item)
}

// SetCoefficient changes an entry of A, which need not have been stored.
func (s *Solver) SetCoefficient(constraint, variable int, coefficient float64) error {
	m := &s.model
	err := s.edit(checkIndex("constraint", constraint, len(m.RowLower)), checkIndex("variable", variable, len(m.Cost)), checkFinite("the coefficient", coefficient))
	if err != nil {
		return err
	}
	row := slices.DeleteFunc(s.draft.a[constraint], func(t Term) bool { return t.Variable == variable })
	if coefficient != 0 {
		row = append(row, Term{coefficient, variable})
	}
	s.draft.a[constraint], s.draft.changed = row, true
	return nil
}

// SetMatrices replaces A and Q by others of the same shapes, which are shared and must not change. Either may be nil, and then stays
// as it is. A Q that is not convex is for Solve to report.
func (s *Solver) SetMatrices(a, q *sparse.CSR) error {
	m := &s.model
	rows, cols := len(m.RowLower), len(m.Cost)
	if err := cmp.Or(checkShape("A", a, rows, cols), checkShape("Q", q, cols, cols)); err != nil || a == nil && q == nil {
		return err
	}
	if err := s.applyDraft(); err != nil {
		return err
	}
	m.A, m.Q, s.draft = cmp.Or(a, m.A), cmp.Or(q, m.Q), nil
	s.kept.Forget(q != nil)
	return nil
}

func checkShape(name string, a *sparse.CSR, rows, cols int) error {
	if a == nil {
		return nil
	}
	if r, c := a.Dims(); r != rows || c != cols {
		return fmt.Errorf("lp: %s is %d×%d, want %d×%d", name, r, c, rows, cols)
	}
	return nil
}

// RemoveVariables removes those with the given indexes. Later ones move down to close the gaps.
func (s *Solver) RemoveVariables(indexes ...int) error {
	m := &s.model
	gone, fault := marks("variable", indexes, len(m.Cost))
	if fault != nil {
		return fault
	}
	cones, fault := m.conesWithout(gone, true)
	if err := s.edit(fault); err != nil {
		return err
	}
	m.Cones = cones
	d, moved := s.draft, make([]int, len(gone))
	for j := 1; j < len(gone); j++ {
		moved[j] = moved[j-1] + 1
		if gone[j-1] {
			moved[j]--
		}
	}
	d.q, d.changed = without(d.q, gone, 0), true
	for _, rows := range [...][][]Term{d.a, d.q} {
		for i, row := range rows {
			rows[i] = slices.DeleteFunc(row, func(t Term) bool { return gone[t.Variable] })
			for k, t := range rows[i] {
				rows[i][k].Variable = moved[t.Variable]
			}
		}
	}
	m.Cost, m.Lower, m.Upper = without(m.Cost, gone, 0), without(m.Lower, gone, 0), without(m.Upper, gone, 0)
	m.VariableNames = without(m.VariableNames, gone, 0)
	s.start.X, s.basis, d.variables = without(s.start.X, gone, 0), without(s.basis, gone, 0), setOf(m.VariableNames)
	return nil
}

// RemoveConstraints removes those with the given indexes. Later ones move down to close the gaps.
func (s *Solver) RemoveConstraints(indexes ...int) error {
	m := &s.model
	gone, fault := marks("constraint", indexes, len(m.RowLower))
	if fault != nil {
		return fault
	}
	cones, fault := m.conesWithout(gone, false)
	if err := s.edit(fault); err != nil {
		return err
	}
	m.Cones = cones
	d := s.draft
	d.a, d.changed = without(d.a, gone, 0), true
	m.RowLower, m.RowUpper = without(m.RowLower, gone, 0), without(m.RowUpper, gone, 0)
	m.ConstraintNames = without(m.ConstraintNames, gone, 0)
	s.start.Y, s.basis, d.constraints = without(s.start.Y, gone, 0), without(s.basis, gone, len(m.Cost)), setOf(m.ConstraintNames)
	return nil
}

func marks(kind string, indexes []int, count int) ([]bool, error) {
	marked := make([]bool, count)
	for _, k := range indexes {
		if err := checkIndex(kind, k, count); err != nil {
			return nil, err
		}
		marked[k] = true
	}
	return marked, nil
}

// without returns a copy of a list, less the marked items. The marks start at its item first.
func without[T any](list []T, gone []bool, first int) []T {
	kept := list[:0:0]
	for k, item := range list {
		if k < first || k >= first+len(gone) || !gone[k-first] {
			kept = append(kept, item)
		}
	}
	return kept
}
