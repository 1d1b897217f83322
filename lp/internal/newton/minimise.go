package newton

import (
	"math"
	"slices"
)

// inner is the state of the minimisation within one proximal-point step.
type inner struct {
	slope        []float64 // of the objective, at the step's start
	below, above []float64 // the displacements beyond which a limit pulls
	pull         []float64 // the multiplier that the displacement gives
	gradient     []float64
	// diagonal completes the coupling to Newton's matrix. It is 0 for a row that does not pull.
	diagonal, factored                []float64
	solution, direction, residual, by []float64
	unscaled, added                   []float64
}

func (in *inner) allocate(vector func() []float64) {
	for _, v := range []*[]float64{&in.slope, &in.below, &in.above, &in.pull, &in.gradient, &in.diagonal, &in.factored, &in.solution, &in.direction, &in.residual, &in.by, &in.unscaled, &in.added} {
		*v = vector()
	}
}

// excess returns how far a displacement is beyond where its limits start to pull.
func (in *inner) excess(k int, d float64) float64 {
	if d > in.above[k] {
		return d - in.above[k]
	}
	if d < in.below[k] {
		return d - in.below[k]
	}
	return 0
}

// minimise takes Newton steps until one stays within its piece.
func (s *solver) minimise() (converged, ok bool) {
	const mostNewtonSteps = 2000
	for step := 0; ; step++ {
		s.linearise()
		if converged = step > 0 && slices.Equal(s.diagonal, s.factored); converged || step == mostNewtonSteps {
			return converged, true
		}
		if !slices.Equal(s.diagonal, s.factored) && !s.factor() || s.meter.Spent() {
			return false, false
		}
		copy(s.factored, s.diagonal)
		s.solve()
		length := s.search()
		for k, d := range s.direction {
			s.moved[k] += float64(length * d)
		}
	}
}

// linearise sets the pulls, the gradient and the diagonal at the present displacement.
func (s *solver) linearise() {
	for k, d := range s.moved {
		s.pull[k], s.diagonal[k] = s.sigma*s.excess(k, d), 0
		if active := s.pull[k] != 0 || s.lower[k] == s.upper[k]; k < s.n {
			if s.by[k], s.diagonal[k] = d, s.rho; active {
				s.diagonal[k] += s.sigma
			}
		} else if s.by[k] = s.pull[k]; active {
			s.diagonal[k] = -1 / s.sigma
		}
	}
	s.multiply(s.gradient, s.by, len(s.by))
	clear(s.gradient[s.n:])
	for j := range s.n {
		s.gradient[j] += s.slope[j] + float64(s.rho*s.moved[j]) + s.pull[j]
	}
}

// solve sets the direction, by refinement for as long as that gains digits.
func (s *solver) solve() {
	const mostRefinements, enough = 8, 1e-26
	clear(s.solution)
	for k, g := range s.gradient {
		s.residual[k] = -g
	}
	first := s.squares(s.residual)
	for refinement, last := 0, math.Inf(1); refinement < mostRefinements && last > enough*first; refinement++ {
		s.solveScaled(s.residual)
		for k, correction := range s.residual {
			s.by[k] = s.solution[k] + correction
		}
		s.multiply(s.residual, s.by, len(s.by))
		for k, d := range s.diagonal {
			if s.residual[k] = -s.gradient[k] - s.residual[k] - float64(d*s.by[k]); d == 0 {
				s.residual[k] = 0
			}
		}
		size := s.squares(s.residual)
		if size < last {
			s.solution, s.by = s.by, s.solution
		}
		if !(size < last/4) {
			break
		}
		last = size
	}
	s.multiply(s.direction, s.solution, s.n)
	copy(s.by, s.direction[:s.n]) // Q's part
	copy(s.direction, s.solution[:s.n])
}

// squares sums those of a residual. A row's is multiplied by σ on its way into the gradient.
func (s *solver) squares(v []float64) (total float64) {
	for k, e := range v {
		if k >= s.n {
			e *= math.Sqrt(s.sigma)
		}
		total += float64(e * e)
	}
	return total
}

// search returns the length that minimises along the direction. The slope is piecewise linear and
// rises, so Newton's method, kept within a bracket, finds its zero.
func (s *solver) search() float64 {
	var start, curve float64
	for j, d := range s.direction[:s.n] {
		start, curve = start+float64(d*s.gradient[j]), curve+float64(d*(s.by[j]+float64(s.rho*d)))
	}
	if !(start < 0) {
		return 0
	}
	const tries, flat = 60, 1e-9
	low, high, length := 0.0, math.Inf(1), 1.0
	for range tries {
		slope, curvature := start+float64(length*curve), curve
		for k, d := range s.direction {
			excess := s.excess(k, s.moved[k]+float64(length*d))
			if slope += float64(d * (float64(s.sigma*excess) - s.pull[k])); excess != 0 {
				curvature += float64(s.sigma * d * d)
			}
		}
		if s.meter.Add(3 * len(s.direction)); math.Abs(slope) <= -flat*start {
			break
		} else if slope > 0 {
			high = length
		} else {
			low = length
		}
		if length -= slope / curvature; !(low < length && length < high) {
			length = min((low+high)/2, 2*low+1)
		}
	}
	return length
}
