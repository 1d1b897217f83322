package collinear

import (
	"slices"

	"github.com/saddle/saddle/lp/internal/program"
)

// A Memo spares the search in later programs with the same matrices. It has the costs and the bounds at which no columns
// were nearly parallel, or nothing.
type Memo struct {
	cost, lower, upper []float64
	read               reading
}

// A reading is what a search has depended on of the objective: the costs of some columns, and perhaps its unit.
type reading struct {
	costs []bool
	unit  float64 // 0 unless it was read
}

// Find is the function of that name. It need not look again while the bounds only narrow, and the costs that
// it has read stay. A nil Memo always looks.
func (m *Memo) Find(p *program.Program) []Direction {
	if m == nil {
		return Find(p)
	}
	if m.covers(p) {
		return nil
	}
	directions, read := find(p)
	if directions == nil {
		*m = Memo{slices.Clone(p.Cost), slices.Clone(p.Lower), slices.Clone(p.Upper), read}
	}
	return directions
}

func (m *Memo) covers(p *program.Program) bool {
	if m.lower == nil {
		return false
	}
	for j, read := range m.read.costs {
		if p.Lower[j] < m.lower[j] || p.Upper[j] > m.upper[j] || read && p.Cost[j] != m.cost[j] {
			return false
		}
	}
	return m.read.unit == 0 || slices.Equal(p.Cost, m.cost) || p.ObjectiveUnit() == m.read.unit
}

// cost returns that of column j, and notes that the search depends on it.
func (s *search) cost(j int) float64 {
	s.read.costs[j] = true
	return s.Cost[j]
}

// objectiveUnit is likewise.
func (s *search) objectiveUnit() float64 {
	if s.read.unit == 0 {
		s.read.unit = s.ObjectiveUnit()
	}
	return s.read.unit
}

// inherit notes what the search of a program with some variables merged has depended on.
func (s *search) inherit(merged *search, t *ties) {
	if merged.read.unit != 0 {
		s.objectiveUnit()
	}
	for j := range merged.read.costs {
		s.read.costs[j] = s.read.costs[j] || merged.read.costs[t.follow(j, 0).Column]
	}
}
