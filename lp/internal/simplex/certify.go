package simplex

import (
	"math"

	"github.com/saddle/saddle/lp/internal/lu"
	"github.com/saddle/saddle/lp/internal/method"
)

// certify refines the vertex, and judges each violation that the tolerances let through by what it could gain.
// Where columns are nearly parallel, a reduced cost of 1e-10 can hide half of the objective, because the ratio test
// allows a step of 1e10. A violation that matters gets a tighter tolerance, and the method goes on.
func (s *Solver) certify() phase {
	s.refineValues(s.x)
	s.refineDuals(s.reduced[s.n:], func(j int32) float64 { return s.cost[j] })
	objective := 0.0
	for j, c := range s.cost[:s.n] {
		objective += float64(c * s.x[j])
	}
	matters := float64(negligible*math.Abs(objective)) + leastChange
	certified := true
	for j := range s.variables() {
		if s.meter.Stopped() {
			return (*Solver).certify
		}
		if s.basic(j) {
			certified = s.valueHolds(j, matters) && certified
		} else {
			certified = s.reducedCostHolds(j, matters) && certified
		}
	}
	s.meter.Add(len(s.columns.Entries))
	if certified {
		return s.end(method.Exact)
	}
	s.startDual()
	return (*Solver).dualPhase
}

// reducedCostHolds reports whether bringing variable j into the basis would gain less than matters.
func (s *Solver) reducedCostHolds(j int32, matters float64) bool {
	if math.Abs(s.reduced[j]) > s.dualTol[j] {
		return true // it has the right sign
	}
	duals, line := s.reduced[s.n:], s.columns.At(j)
	d := -residual(line, duals, s.cost[j])
	direction := math.Copysign(1, -d)
	room := math.Abs(s.bound(j, direction) - s.x[j])
	if d == 0 || math.Abs(d)*room <= matters || math.Abs(d) <= rounding*(terms(line, duals)+math.Abs(s.cost[j])) {
		return true
	}
	s.solveColumn(j)
	slope, size := s.cost[j], math.Abs(s.cost[j])
	for _, k := range s.column.Index {
		term := float64(s.column.Values[k] * s.cost[s.basis[k]])
		slope, size = slope-term, size+math.Abs(term)
	}
	step := min(room, longestStep(s.valueBlockers(direction, tinyPivot)))
	// The column may have lost the whole slope as dust. Then d is all that there is to go by.
	dusted := size == 0 && !math.IsInf(step, 1)
	if !dusted && (slope*d <= 0 || math.Abs(d) <= 10*rounding*size) {
		return true // it is the rounding of the data
	}
	if math.Abs(d)*step <= matters {
		return true
	}
	s.reduced[j], s.dualTol[j] = d, math.Abs(d)/4
	return false
}

// valueHolds reports whether bringing the basic variable j within its bounds would cost less than matters.
func (s *Solver) valueHolds(j int32, matters float64) bool {
	excess := s.x[j] - min(max(s.x[j], s.lower[j]), s.upper[j])
	if math.Abs(excess) <= 10*rounding*(1+math.Abs(s.x[j])) {
		return true
	}
	s.solveRow(j)
	// With no variable to enter, the LP is feasible only to the tolerance, and that is all that is claimed.
	blockers := s.costBlockers(math.Copysign(1, excess), tinyPivot)
	if math.Abs(excess) <= rounding*s.rowTerms() || len(blockers) == 0 || math.Abs(excess)*shortest(blockers) <= matters {
		return true
	}
	s.primalTol[j] = math.Abs(excess) / 4
	return false
}

// longestStep returns the shortest step of the blockers that have room. A degenerate one may only hide a long edge.
func longestStep(blockers []blocker) float64 {
	step := math.Inf(1)
	for _, b := range blockers {
		if b.room > b.tol {
			step = min(step, b.step())
		}
	}
	return step
}

func terms(line []lu.Entry, v []float64) (total float64) {
	for _, e := range line {
		total += math.Abs(e.Value * v[e.Index])
	}
	return total
}
