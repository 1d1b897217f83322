package program

// A Shape is what the choice of a method goes by.
type Shape struct {
	Rows, Columns, Entries int
	// Costs counts the costs that are not 0, and Curved the variables that Q has entries for.
	Costs, Curved    int
	Quadratic, Conic bool
}

// Shape returns the program's.
func (m *Program) Shape() Shape {
	s := Shape{Rows: len(m.RowLower), Columns: len(m.Cost), Entries: m.Entries(), Quadratic: m.Q != nil, Conic: m.Cones != nil}
	for _, cost := range m.Cost {
		if cost != 0 {
			s.Costs++
		}
	}
	for j := 0; m.Q != nil && j < len(m.Cost); j++ {
		if columns, _ := m.Q.Row(j); len(columns) > 0 {
			s.Curved++
		}
	}
	return s
}

// Bulk counts the entries that a step of PDHG visits: those of the matrices, and two for each coordinate.
func (m *Program) Bulk() int { return m.Entries() + 2*(len(m.Cost)+len(m.RowLower)) }

// BrokenAtOrigin counts the rows that miss their limits where each variable is as near to 0 as it can be.
func (m *Program) BrokenAtOrigin() (rows int) {
	x, activities := make([]float64, len(m.Cost)), make([]float64, len(m.RowLower))
	for j := range x {
		x[j] = min(max(0, m.Lower[j]), m.Upper[j])
	}
	m.A.MulVec(activities, x)
	for i, activity := range activities {
		if activity < m.RowLower[i] || activity > m.RowUpper[i] {
			rows++
		}
	}
	return rows
}
