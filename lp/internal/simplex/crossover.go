package simplex

import (
	"math"

	"github.com/saddle/saddle/lp/internal/program"
)

// FromPoint returns a solver that starts by a crossover from a point that is nearly optimal. That guesses which
// variables end on their bounds, and builds a basis from the rest. It then pushes the basic reduced costs to 0 and the
// other values to their bounds, which keeps the point's errors as they are. The simplex method mends those.
func FromPoint(p *program.Program, scaling []float64, tol float64, z program.Point) *Solver {
	s := newSolver(p, scaling, tol)
	s.loadPoint(z)
	s.candidates, s.crossover = s.classify(), true
	return s
}

func (s *Solver) push() phase {
	s.pushDual()
	s.pushPrimal()
	if s.stopped() {
		return (*Solver).push
	}
	return (*Solver).startRound
}

func (s *Solver) loadPoint(z program.Point) {
	for j, x := range z.X {
		s.x[j], s.reduced[j] = x/s.unit[j], s.cost[j]
	}
	for i, y := range z.Y {
		y, activity := y*s.unit[s.n+i]/s.objectiveUnit, 0.0
		for _, e := range s.rows.At(int32(i)) {
			activity += float64(e.Value * s.x[e.Index])
			s.reduced[e.Index] += float64(e.Value * y)
		}
		s.x[s.n+i] = activity
	}
}

// classify puts a variable on the bound that its reduced cost pushes it to, if that outweighs
// its distance. It zeroes the other reduced costs, and lists the variables that are on no bound.
func (s *Solver) classify() (inside []int32) {
	var values, costs float64
	for j := range s.variables() {
		s.confine(j)
		values += math.Abs(s.x[j])
		costs += math.Abs(s.reduced[j])
	}
	rate := (values + coarsest) / (costs + coarsest)
	for j := range s.variables() {
		d, x := s.reduced[j], s.x[j]
		if end := s.bound(j, -d); math.Abs(end-x) <= rate*math.Abs(d) {
			s.x[j] = end
			continue
		}
		s.reduced[j] = 0
		switch {
		case x-s.lower[j] <= s.primalTol[j]:
			s.x[j] = s.lower[j]
		case s.upper[j]-x <= s.primalTol[j]:
			s.x[j] = s.upper[j]
		default:
			inside = append(inside, j)
		}
	}
	return inside
}

// pushDual brings each basic variable's reduced cost to 0, or else exchanges it for one whose
// reduced cost gets there first.
func (s *Solver) pushDual() {
	for p := int32(s.n); p < s.variables(); p++ {
		if s.stopped() || s.factors.Stale() && !s.refactor() {
			return
		}
		if !s.basic(p) || math.Abs(s.reduced[p]) <= s.dualTol[p] {
			continue
		}
		s.solveRow(p)
		direction := math.Copysign(1, s.reduced[p])
		reach, entering := harris(s.costBlockers(direction, pushPivot))
		if !(math.Abs(s.reduced[p]) > reach) {
			s.reprice(s.reduced[p])
			continue
		}
		// No value moves, so the column need not be solved. The update checks the pivot.
		q := entering.variable
		s.spare.Clear()
		s.spare.AddLine(1, s.columns.At(q))
		s.factors.Enter(s.spare)
		s.reprice(direction * entering.step())
		s.reduced[q] = 0
		s.exchange(q, p, s.row.Values[q])
	}
}

// pushPrimal brings each variable that is neither basic nor on a bound to the nearer one, or to 0
// if it has none, or else exchanges it for one that gets there first.
func (s *Solver) pushPrimal() {
	for q := range s.variables() {
		if s.setMoves(q); s.moves[q] != rises|falls {
			continue
		}
		x, target := s.x[q], s.lower[q]
		if s.upper[q]-x < x-target {
			target = s.upper[q]
		} else if math.IsInf(target, 0) {
			target = 0
		}
		if x == target {
			continue
		}
		if s.stopped() || s.factors.Stale() && !s.refactor() {
			return
		}
		s.solveColumn(q)
		direction := math.Copysign(1, target-x)
		if reach, leaving := s.firstValueBlocker(direction, pushPivot); math.Abs(target-x) > reach {
			s.advance(q, leaving, direction)
		} else {
			s.move(q, target-x)
			s.x[q] = target
		}
	}
}
