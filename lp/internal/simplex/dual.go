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
	s.degenerate = 0
	s.loadBasics()
	if s.chooseRow() >= 0 {
		s.spreadCosts()
		s.shiftCosts()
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
			s.shiftCosts()
		}
		leaving := s.chooseRow()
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
			s.loadBasic(s.position[leaving])
		}
	}
	return method.Paused
}

// shiftCosts makes every reduced cost right for its variable's status.
func (s *Solver) shiftCosts() {
	for j := range s.variables() {
		switch gain := s.gain(j); {
		case gain == 0:
		case s.canRise(j) && s.canFall(j):
			s.setReduced(j, 0)
		default:
			s.setReduced(j, float64(math.Copysign(perturbation*s.dualTol[j], gain)*s.jitter()))
		}
	}
	s.loadBasics()
}

func (s *Solver) setReduced(j int32, to float64) {
	s.cost[j], s.reduced[j], s.moved = s.cost[j]+(to-s.reduced[j]), to, true
}

func (s *Solver) dualPivot(entering blocker, leaving int32, direction float64) {
	q, k := entering.variable, s.position[leaving]
	if entering.room < 0 {
		s.setReduced(q, 0)
	}
	step := s.reduced[q] / s.row.Values[q]
	s.reprice(step)
	s.reduced[q], s.reduced[leaving] = 0, -step
	s.flip(direction)
	s.updateEdges(q, k)

	bound := s.bound(leaving, direction)
	rise := (s.x[leaving] - bound) / s.column.Values[k]
	s.followBasics(s.column, rise)
	s.x[q], s.x[leaving], s.moved = s.x[q]+rise, bound, true
	s.exchange(q, leaving, s.column.Values[k])
	s.loadBasic(k)
	s.setMoves(q)
	s.setMoves(leaving)
}

func (s *Solver) flip(direction float64) {
	if len(s.flips) == 0 {
		return
	}
	s.flipped.Clear()
	for _, j := range s.flips {
		to := s.bound(j, direction*s.row.Values[j])
		s.flipped.AddLine(to-s.x[j], s.columns.At(j))
		s.x[j] = to
		s.setMoves(j)
	}
	s.factors.FTRAN(s.flipped)
	s.followBasics(s.flipped, 1)
}
