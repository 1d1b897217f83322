package simplex

import (
	"math"

	"github.com/saddle/saddle/lp/internal/method"
)

// gain returns how fast the objective falls as variable j rises, or minus how fast as it
// falls. It is 0 within the tolerance, or if the variable cannot move that way.
func (s *Solver) gain(j int32) float64 {
	if d := s.reduced[j]; (d < -s.dualTol[j] && s.canRise(j) || d > s.dualTol[j] && s.canFall(j)) && !s.basic(j) {
		return -d
	}
	return 0
}

func (s *Solver) startPrimal() {
	if !s.reloaded { // the weights of the last solve save a tenth of the pivots
		s.resetWeights()
	}
	s.degenerate = 0
	s.suspectAll()
}

// primal makes a feasible point optimal by the primal simplex method, with Devex pricing. It
// shifts a bound rather than lose feasibility. It returns Converged at the optimum.
func (s *Solver) primal() method.Outcome {
	for drifted := false; !s.stopped(); {
		if drifted || s.factors.Stale() {
			if !s.refresh() {
				break
			}
			s.suspectAll()
		}
		drifted = false
		q := s.chooseColumn()
		if q < 0 {
			return method.Converged
		}
		if s.cycling() {
			return method.Stuck
		}
		direction := math.Copysign(1, s.gain(q))
		s.solveColumn(q)
		reach, leaving := s.firstValueBlocker(direction, smallPivot)
		if leaving.variable < 0 && s.factors.Fresh() {
			reach, leaving = s.firstValueBlocker(direction, tinyPivot)
		}
		if end := s.bound(q, direction); !math.IsInf(end, 0) && math.Abs(end-s.x[q]) <= reach {
			s.move(q, end-s.x[q])
			s.x[q] = end
			s.setMoves(q)
			continue
		}
		if leaving.variable >= 0 {
			s.solveRow(leaving.variable)
		}
		switch {
		case leaving.variable >= 0 && s.agree(q, leaving.variable):
			s.primalPivot(q, leaving, direction)
			if s.degenerate.note(leaving) {
				s.perturbBounds()
			}
		case !s.factors.Fresh():
			drifted = true
		case leaving.variable < 0 && s.provesUnbounded(q, direction):
			return method.Ray
		default:
			s.dualTol[q] = 2 * math.Abs(s.reduced[q])
		}
	}
	return method.Paused
}

func (s *Solver) primalPivot(q int32, leaving blocker, direction float64) {
	p := leaving.variable
	if leaving.room < 0 {
		s.lower[p], s.upper[p] = min(s.lower[p], s.x[p]), max(s.upper[p], s.x[p])
	}
	s.advance(q, leaving, direction)
	s.setMoves(q)
	s.setMoves(p)
	s.repriceColumns(q, p)
}

// advance moves variable q until the blocker is on its bound, and exchanges the two.
func (s *Solver) advance(q int32, leaving blocker, direction float64) {
	p := leaving.variable
	s.move(q, direction*leaving.step())
	pivot := s.column.Values[s.position[p]]
	s.x[p] = s.bound(p, -direction*pivot)
	s.exchange(q, p, pivot)
	s.norms[q] = 1
}
