package simplex

import (
	"math"

	"github.com/saddle/saddle/lp/internal/method"
)

// excess returns how far a basic variable is above its upper bound, or minus how far below its
// lower one. It is 0 within the tolerance.
func (s *Solver) excess(j int32) float64 {
	switch x := s.x[j]; {
	case x > s.upper[j]+s.primalTol[j]:
		return x - s.upper[j]
	case x < s.lower[j]-s.primalTol[j]:
		return x - s.lower[j]
	}
	return 0
}

// startDual shifts the costs until the basis is optimal for them, unless it is feasible already.
func (s *Solver) startDual() {
	s.resetWeights()
	s.degenerate = 0
	s.suspectAll(s.excess)
	if s.worst(s.excess) >= 0 {
		s.shiftCosts(true)
	}
}

// dual makes the point feasible by the dual simplex method, with steepest-edge pricing and a
// ratio test that flips bounds. It returns Converged once it is.
func (s *Solver) dual() method.Outcome {
	for drifted := false; !s.stopped(); {
		if drifted || s.factors.Stale() {
			if !s.refresh() {
				break
			}
			s.shiftCosts(false)
		}
		leaving := s.worst(s.excess)
		if leaving < 0 {
			return method.Converged
		}
		if s.cycling() {
			return method.Stuck
		}
		excess := s.excess(leaving)
		s.solveRow(leaving)
		entering := s.longStep(leaving, excess)
		if entering.variable >= 0 {
			s.solveColumn(entering.variable)
		}
		drifted = false
		switch {
		case entering.variable >= 0 && s.agree(entering.variable, leaving):
			s.dualPivot(entering, leaving, math.Copysign(1, excess))
			if s.degenerate.note(entering) {
				s.perturbCosts()
			}
		case !s.factors.Fresh():
			drifted = true
		case entering.variable < 0 && s.provesInfeasible(leaving, excess):
			return method.Ray
		default:
			s.primalTol[leaving] = 2 * math.Abs(excess)
		}
	}
	return method.Paused
}

// shiftCosts makes every reduced cost right for its variable's place. At the start, a variable
// that is plainly on the wrong bound goes to the other instead.
func (s *Solver) shiftCosts(flip bool) {
	flipped := false
	for j := range s.variables() {
		gain := s.gain(j)
		if gain == 0 {
			continue
		}
		switch to := s.bound(j, gain); {
		case flip && math.Abs(gain) > plainly && !math.IsInf(to, 0):
			s.x[j], flipped = to, true
		case s.canRise(j) && s.canFall(j):
			s.setReduced(j, 0)
		default:
			s.setReduced(j, float64(math.Copysign(perturbation*s.dualTol[j], gain)*s.jitter()))
		}
	}
	if flipped {
		s.computeValues()
		s.moved = true
	}
	s.suspectAll(s.excess)
}

func (s *Solver) setReduced(j int32, to float64) {
	s.cost[j], s.reduced[j], s.moved = s.cost[j]+(to-s.reduced[j]), to, true
}

// longStep chooses the variable to enter. Those before it go to their other bounds, for as long as
// that does not use up the excess, and are listed in s.flips. There is none if nothing can use it up.
func (s *Solver) longStep(leaving int32, excess float64) blocker {
	direction, left := math.Copysign(1, excess), math.Abs(excess)
	blockers := s.costBlockers(direction, smallPivot)
	if len(blockers) == 0 && s.factors.Fresh() {
		blockers = s.costBlockers(direction, tinyPivot)
	}
	last, lastFlips, groups := blocker{variable: -1}, 0, 0
	for s.flips = s.flips[:0]; len(blockers) > 0; {
		reach, chosen := harris(blockers)
		if chosen.rate < worsePivot*last.rate {
			s.flips = s.flips[:lastFlips]
			return last
		}
		last, lastFlips = chosen, len(s.flips)
		s.meter.Add(3 * len(blockers))
		beyond := blockers[:0]
		for _, b := range blockers {
			if j := b.variable; b.room > reach*b.rate && j != chosen.variable {
				beyond = append(beyond, b)
			} else {
				left -= float64(b.rate * math.Abs(s.bound(j, direction*s.row.Values[j])-s.x[j]))
				s.flips = append(s.flips, j)
			}
		}
		blockers, groups = beyond, groups+1
		if left <= s.primalTol[leaving] || groups == mostGroups {
			s.flips = s.flips[:lastFlips]
			return last
		}
	}
	return blocker{variable: -1}
}

func (s *Solver) dualPivot(entering blocker, leaving int32, direction float64) {
	q, pivot := entering.variable, s.column.Values[s.position[leaving]]
	if entering.room < 0 {
		s.setReduced(q, 0)
	}
	step := s.reduced[q] / s.row.Values[q]
	s.reprice(step)
	s.reduced[q], s.reduced[leaving] = 0, -step
	s.flip(direction)
	s.updateEdges(q, leaving)

	bound := s.bound(leaving, direction)
	s.move(q, (s.x[leaving]-bound)/pivot)
	s.x[leaving] = bound
	s.exchange(q, leaving)
	s.suspectBasics(s.column.Index)
}

func (s *Solver) suspectBasics(positions []int32) {
	for _, k := range positions {
		if j := s.basis[k]; s.excess(j) != 0 {
			s.suspects.add(j)
		}
	}
	s.meter.Add(2 * len(positions))
}

func (s *Solver) flip(direction float64) {
	if len(s.flips) == 0 {
		return
	}
	s.spare.Clear()
	for _, j := range s.flips {
		to := s.bound(j, direction*s.row.Values[j])
		s.spare.AddLine(to-s.x[j], s.columns.At(j))
		s.x[j] = to
	}
	s.factors.FTRAN(s.spare)
	s.moveBasics(s.spare, 1)
	s.suspectBasics(s.spare.Index)
}
