package simplex

import "math"

// degenerateRun counts the pivots in a row that have made no progress.
type degenerateRun int

// note reports whether ties should now be broken by a perturbation.
func (n *degenerateRun) note(b blocker) bool {
	progress := b.room > b.tol
	*n++
	if progress || *n > longestDegenerateRun {
		*n = 0
		return !progress
	}
	return false
}

// cycling reports whether there have been far more pivots than any solve needs.
func (s *Solver) cycling() bool { return s.pivots/mostPivotsEach > len(s.x) }

// jitter returns a number in [1, 2), from a sequence that is the same everywhere.
func (s *Solver) jitter() float64 {
	s.random = s.random*6364136223846793005 + 1442695040888963407
	return math.Float64frombits(math.Float64bits(1) | s.random>>12)
}

// perturbCosts makes each variable on a bound a little more content there.
func (s *Solver) perturbCosts() {
	for j := range s.variables() {
		if size := perturbation * s.dualTol[j]; !s.basic(j) && s.canRise(j) != s.canFall(j) && math.Abs(s.reduced[j]) < size {
			if s.canFall(j) {
				size = -size
			}
			s.setReduced(j, float64(size*s.jitter()))
		}
	}
	s.meter.Add(2 * len(s.x))
}

// perturbBounds gives each basic variable on a bound a little room. One that is fixed gets none: once it has left, it stays out.
func (s *Solver) perturbBounds() {
	for _, j := range s.basis {
		if s.lower[j] == s.upper[j] {
			continue
		}
		size := float64(perturbation * s.primalTol[j])
		if s.x[j] < s.lower[j]+size {
			s.lower[j] = min(s.lower[j], s.x[j]-float64(size*s.jitter()))
		}
		if s.x[j] > s.upper[j]-size {
			s.upper[j] = max(s.upper[j], s.x[j]+float64(size*s.jitter()))
		}
	}
	s.meter.Add(2 * s.m)
}
