package simplex

import "math"

// gain returns how fast the objective falls as variable j rises, or minus how fast as it
// falls. It is 0 within the tolerance, or if the variable cannot move that way.
func (s *Solver) gain(j int32) float64 {
	if d := s.reduced[j]; (d < -s.dualTol[j] && s.canRise(j) || d > s.dualTol[j] && s.canFall(j)) && !s.basic(j) {
		return -d
	}
	return 0
}

// primal makes a feasible point optimal by the primal simplex method, with Devex pricing. It
// shifts a bound rather than lose feasibility.
func (s *Solver) primal() Outcome {
	s.resetWeights()
	s.suspectAll(s.gain)
	var stalled stall
	for troubled := false; !s.stopped(); {
		if troubled || s.factors.Stale() {
			if !s.refresh() {
				break
			}
			s.suspectAll(s.gain)
		}
		q := s.worst(s.gain)
		if troubled = false; q < 0 {
			return Vertex
		}
		direction := math.Copysign(1, s.gain(q))
		s.solveColumn(q)
		reach, leaving := harris(s.valueBlockers(direction, smallPivot))
		if leaving.variable < 0 && s.factors.Fresh() {
			reach, leaving = harris(s.valueBlockers(direction, tinyPivot))
		}
		if end := s.end(q, direction); !math.IsInf(end, 0) && math.Abs(end-s.x[q]) <= reach {
			s.move(q, end-s.x[q])
			s.x[q] = end
			continue
		}
		if leaving.variable >= 0 {
			s.solveRow(leaving.variable)
		}
		if troubled = leaving.variable < 0 || !s.agree(q, leaving.variable); !troubled {
			if s.primalPivot(q, leaving, direction); stalled.note(leaving) {
				s.perturbBounds()
			}
		} else if s.factors.Fresh() {
			if leaving.variable < 0 && s.provesUnbounded(q, direction) {
				return Unbounded
			}
			s.dualTol[q], troubled = 2*math.Abs(s.reduced[q]), false
		}
	}
	return GaveUp
}

func (s *Solver) primalPivot(q int32, leaving blocker, direction float64) {
	p, step := leaving.variable, s.reduced[q]/s.row.Values[q]
	s.reprice(step)
	s.reduced[q], s.reduced[p] = 0, -step
	s.updateReference(q, p)
	if leaving.room < 0 {
		s.lower[p], s.upper[p] = min(s.lower[p], s.x[p]), max(s.upper[p], s.x[p])
	}
	s.advance(q, leaving, direction)
	for _, j := range s.row.Index {
		if s.gain(j) != 0 {
			s.suspects.add(j)
		}
	}
	s.meter.Add(2 * len(s.row.Index))
}

// advance moves variable q until the blocker is on its bound, and exchanges the two.
func (s *Solver) advance(q int32, leaving blocker, direction float64) {
	p := leaving.variable
	s.move(q, direction*leaving.step())
	s.x[p] = s.end(p, -direction*s.column.Values[s.position[p]])
	s.exchange(q, p)
}

// provesUnbounded keeps the solved column as a ray, unless its gain could be rounding.
func (s *Solver) provesUnbounded(q int32, direction float64) bool {
	ray, slope, terms := make([]float64, len(s.x)), 0.0, 0.0
	follow := func(j int32, rate float64) {
		term := float64(rate * s.given.cost[j])
		ray[j], slope, terms = rate*s.unit[j], slope+term, terms+math.Abs(term)
	}
	follow(q, direction)
	for _, k := range s.column.Index {
		follow(s.basis[k], -direction*s.column.Values[k])
	}
	s.ray = ray[:s.n]
	return slope < -doubtful*terms
}
