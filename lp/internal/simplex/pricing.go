package simplex

// suspects lists the variables that may be infeasible, so that pricing need not look at the rest.
type suspects struct {
	list   []int32
	listed []bool
}

func (u *suspects) add(j int32) {
	if !u.listed[j] {
		u.list, u.listed[j] = append(u.list, j), true
	}
}

// worst returns the suspect whose violation is largest beside its weight, or −1. It drops those that have none.
func (s *Solver) worst(violation func(j int32) float64) int32 {
	u, worst, score := &s.suspects, int32(-1), 0.0
	kept := u.list[:0]
	for _, j := range u.list {
		v := violation(j)
		if v == 0 {
			u.listed[j] = false
			continue
		}
		kept = append(kept, j)
		if v*v > score*s.weights[j] || worst < 0 {
			worst, score = j, v*v/s.weights[j]
		}
	}
	s.meter.Add(3 * len(u.list))
	u.list = kept
	return worst
}

func (s *Solver) suspectAll(violation func(j int32) float64) {
	for j := range s.variables() {
		if violation(j) != 0 {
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

// updateReference keeps Harris's Devex weights, and starts them again when they have grown too large.
func (s *Solver) updateReference(entering, leaving int32) {
	if s.weights[entering] > largestWeight {
		s.resetWeights()
		return
	}
	pivot := s.row.Values[entering]
	base := s.weights[entering] / (pivot * pivot)
	for _, j := range s.row.Index {
		if w := s.row.Values[j] * s.row.Values[j] * base; w > s.weights[j] {
			s.weights[j] = w
		}
	}
	s.weights[leaving] = max(base, 1)
	s.meter.Add(len(s.row.Index))
}
