package simplex

import (
	"math"
	"slices"

	"github.com/saddle/saddle/internal/machine/pages"
	"github.com/saddle/saddle/lp/internal/lu"
)

// factor makes a basis from the candidates, with logical variables where they fall short.
// One that is left out stays where it is, if that is within its bounds.
func (s *Solver) factor(candidates []int32, least float64) bool {
	basis, ok := s.factors.Factor(&s.columns, candidates, int32(s.n), least)
	s.broken = !ok
	if s.broken {
		return false
	}
	for _, j := range candidates {
		s.position[j] = -1
	}
	for k, j := range basis {
		s.position[j] = int32(k)
	}
	for _, j := range candidates {
		s.confine(j)
	}
	s.basis = pages.Resize(s.basis, len(basis))
	copy(s.basis, basis)
	return true
}

func (s *Solver) refactor() bool { return s.factor(s.basis, singular) }

// refresh computes the basic values and the reduced costs anew, from new factors.
func (s *Solver) refresh() bool {
	if s.stopped() || !s.factors.Fresh() && !s.refactor() {
		return false
	}
	s.computeValues()
	s.computeDuals()
	return true
}

func (s *Solver) computeValues() {
	for j, x := range s.x {
		if x != 0 && !s.basic(int32(j)) {
			line := s.columns.At(int32(j))
			s.exact.AddLine(-x, line)
			s.meter.Add(len(line))
		}
	}
	s.factors.FTRAN(s.exact)
	for k, j := range s.basis {
		s.x[j] = s.exact.Values[k]
	}
	s.exact.Clear()
	s.meter.Add(2 * len(s.x))
	if s.onlyRoundingMayBreak() {
		s.refineValues(s.x)
	}
}

// onlyRoundingMayBreak reports whether some basic variable is outside its bounds by no more than the rounding of the largest value.
// Taken at its word, such an excess would lead to a false ray, or to pivots without end.
func (s *Solver) onlyRoundingMayBreak() bool {
	least := math.Inf(1)
	for _, j := range s.basis {
		if excess := math.Abs(s.excess(j)); excess > 0 && excess < least {
			least = excess
		}
	}
	return slices.ContainsFunc(s.x, func(x float64) bool { return least <= solveRounding*math.Abs(x) })
}

func (s *Solver) computeDuals() {
	for k, j := range s.basis {
		if s.cost[j] != 0 {
			s.exact.Add(int32(k), s.cost[j])
		}
	}
	copy(s.reduced, s.cost)
	s.factors.BTRAN(s.exact)
	for _, i := range s.exact.Index {
		line, y := s.rows.At(i), s.exact.Values[i]
		for _, e := range line {
			s.reduced[e.Index] -= float64(y * e.Value)
		}
		s.meter.Add(len(line))
	}
	s.exact.Clear()
	for _, j := range s.basis {
		s.reduced[j] = 0
	}
	s.meter.Add(len(s.x))
}

// solveColumn sets s.column. The basic variables fall by that as variable j rises.
func (s *Solver) solveColumn(j int32) {
	s.column.Clear()
	s.column.AddLine(1, s.columns.At(j))
	s.factors.FTRANEntering(s.column)
}

// solveRow sets s.inverseRow and s.row, which says how the basic variable j falls as each other rises.
func (s *Solver) solveRow(j int32) {
	s.inverseRow.Clear()
	s.row.Clear()
	s.factors.BTRANLeaving(s.inverseRow, s.position[j])
	s.price()
}

// agree reports whether the pivot is the same from its row and from its column. If not, the
// updates have drifted.
func (s *Solver) agree(entering, leaving int32) bool {
	byRow, byColumn := s.row.Values[entering], s.column.Values[s.position[leaving]]
	if s.factors.Fresh() {
		return byRow*byColumn > 0
	}
	return math.Abs(byRow-byColumn) <= drift*math.Abs(byColumn)
}

// move raises variable j, whose column is solved, and the basic variables follow.
func (s *Solver) move(j int32, by float64) {
	s.x[j] += float64(by)
	s.moved = true
	s.moveBasics(s.column, by)
}

func (s *Solver) moveBasics(solved *lu.Vector, by float64) {
	if by == 0 {
		return
	}
	for _, k := range solved.Index {
		s.x[s.basis[k]] -= float64(by * solved.Values[k])
	}
	s.meter.Add(len(solved.Index))
}

// reprice takes a multiple of the solved row off the reduced costs.
func (s *Solver) reprice(by float64) {
	if by == 0 {
		return
	}
	for _, j := range s.row.Index {
		s.reduced[j] -= float64(by * s.row.Values[j])
	}
	s.meter.Add(len(s.row.Index))
}

// exchange makes the variable whose column was last solved basic, in place of another.
func (s *Solver) exchange(entering, leaving int32, pivot float64) {
	k := s.position[leaving]
	s.factors.Update(k, pivot)
	s.basis[k], s.position[entering], s.position[leaving] = entering, k, -1
	s.pivots++
	s.meter.Steps++
	s.meter.Add(100)
}
