package simplex

import "math"

// suspects lists the variables whose reduced costs may have the wrong sign, so that pricing need not look at the rest.
type suspects struct {
	list   []int32
	listed []bool
}

func (u *suspects) add(j int32) {
	if !u.listed[j] {
		u.list, u.listed[j] = append(u.list, j), true
	}
}

// chooseColumn returns the suspect whose gain is largest beside its weight, or −1. It drops those that have none.
func (s *Solver) chooseColumn() int32 {
	u, chosen, score := &s.suspects, int32(-1), 0.0
	kept := u.list[:0]
	for _, j := range u.list {
		if !s.gains(j) {
			u.listed[j] = false
			continue
		}
		kept = append(kept, j)
		if d := s.reduced[j]; d*d > score*s.weights[j] || chosen < 0 {
			chosen, score = j, d*d/s.weights[j]
		}
	}
	s.meter.Add(3 * len(u.list))
	u.list = kept
	return chosen
}

// gains reports whether [Solver.gain] is not 0. It reads the moves, and so needs no branch on the sign.
func (s *Solver) gains(j int32) bool {
	d := s.reduced[j]
	allowed := uint64(s.moves[j]) >> (1 - math.Float64bits(d)>>63) & 1
	return math.Float64frombits(math.Float64bits(math.Abs(d))&-allowed) > s.dualTol[j]
}

func (s *Solver) suspectAll() {
	for j := range s.variables() {
		if s.setMoves(j); s.gains(j) {
			s.suspects.add(j)
		}
	}
	s.meter.Add(2 * len(s.x))
}

func (s *Solver) resetWeights() {
	for j := range s.weights {
		s.weights[j] = 1
	}
}

// repriceColumns is [Solver.reprice] for a primal pivot, which has been made. It also keeps the suspects and Harris's Devex
// weights, and starts those again when they have grown too large.
func (s *Solver) repriceColumns(entering, leaving int32) {
	row, weights, reduced := s.row.Values, s.weights, s.reduced
	pivot := row[entering]
	step, base := reduced[entering]/pivot, weights[entering]/(pivot*pivot)
	outgrown := weights[entering] > largestWeight
	reduced[leaving] = 0
	for _, j := range s.row.Index {
		reduced[j] -= float64(step * row[j])
		// Weights are positive, so their bits rise with them.
		weights[j] = math.Float64frombits(max(math.Float64bits(weights[j]), math.Float64bits(row[j]*row[j]*base)))
		if s.gains(j) {
			s.suspects.add(j)
		}
	}
	reduced[entering], reduced[leaving], weights[leaving] = 0, -step, max(base, 1)
	if outgrown {
		s.resetWeights()
	}
	s.meter.Add(3 * len(s.row.Index))
}
