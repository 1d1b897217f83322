package simplex

import "math"

// A blocker is a variable that limits a step, because it has only so much room at its rate.
type blocker struct {
	variable        int32
	room, rate, tol float64 // the rate is positive; the room may be slightly negative
	uses            float64 // how much of the leaving variable's infeasibility a flip to the other bound removes
}

// harris returns the longest step that overruns no blocker by more than its tolerance, and the one
// with the largest rate among those that it reaches. A little infeasibility so buys a stable pivot.
func harris(blockers []blocker) (reach float64, chosen blocker) {
	reach, chosen.variable = math.Inf(1), -1
	for _, b := range blockers {
		if room := max(b.room, 0) + b.tol; room < reach*b.rate {
			reach, chosen = room/b.rate, b
		}
	}
	for _, b := range blockers {
		if b.rate > chosen.rate && b.room <= reach*b.rate {
			chosen = b
		}
	}
	return reach, chosen
}

func (b blocker) step() float64 { return max(b.room, 0) / b.rate }

// valueBlockers lists the basic variables that head for a bound as the solved column's variable
// moves in the given direction. Rates up to least are passed over.
func (s *Solver) valueBlockers(direction, least float64) []blocker {
	s.blockers = s.blockers[:0]
	for _, k := range s.column.Index {
		j, falls := s.basis[k], direction*s.column.Values[k]
		if falls > least && s.lower[j] > math.Inf(-1) {
			s.blockers = append(s.blockers, blocker{j, s.x[j] - s.lower[j], falls, s.primalTol[j], 0})
		} else if falls < -least && s.upper[j] < math.Inf(1) {
			s.blockers = append(s.blockers, blocker{j, s.upper[j] - s.x[j], -falls, s.primalTol[j], 0})
		}
	}
	s.meter.Add(3*len(s.column.Index) + 3*len(s.blockers))
	return s.blockers
}

// firstValueBlocker is [harris] on [Solver.valueBlockers]. It lists only those that are within the reach so far, which are few.
func (s *Solver) firstValueBlocker(direction, least float64) (reach float64, chosen blocker) {
	blockers, rates := s.blockers[:0], s.column.Values
	ends := [2][]float64{s.lower, s.upper} // by the sign, which a branch would not predict
	reach = math.Inf(1)
	for _, k := range s.column.Index {
		j, falls := s.basis[k], direction*rates[k]
		sign := math.Float64bits(falls) & (1 << 63)
		rate, room := math.Abs(falls), math.Float64frombits(math.Float64bits(s.x[j]-ends[sign>>63][j])^sign)
		if room <= reach*rate && rate > least && room <= math.MaxFloat64 {
			blockers = append(blockers, blocker{j, room, rate, s.primalTol[j], 0})
			if loose := max(room, 0) + s.primalTol[j]; loose < reach*rate {
				reach = loose / rate
			}
		}
	}
	s.blockers = blockers
	s.meter.Add(3*len(s.column.Index) + 3*len(blockers))
	return harris(blockers)
}

// costBlockers lists the other variables whose reduced costs head for the wrong sign as the
// solved row is taken off them, times the direction.
func (s *Solver) costBlockers(direction, least float64) []blocker {
	s.blockers = s.blockers[:0]
	for _, j := range s.row.Index {
		switch falls := direction * s.row.Values[j]; {
		case s.basic(j):
		case falls > least && s.canRise(j):
			s.blockers = append(s.blockers, blocker{j, s.reduced[j], falls, s.dualTol[j], 0})
		case falls < -least && s.canFall(j):
			s.blockers = append(s.blockers, blocker{j, -s.reduced[j], -falls, s.dualTol[j], 0})
		}
	}
	s.meter.Add(3*len(s.row.Index) + 3*len(s.blockers))
	return s.blockers
}
