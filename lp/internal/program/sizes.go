package program

import "math"

// PowerOfTwo returns the largest that is no more than v, which must be positive and normal.
func PowerOfTwo(v float64) float64 { return math.Float64frombits(math.Float64bits(v) &^ (1<<52 - 1)) }

// Sizes counts numbers by their binary exponents, passing over zeros and infinities.
type Sizes struct {
	counts [256]int32 // from 2⁻¹²⁸ up
	total  int32
}

// Add counts a number.
func (s *Sizes) Add(v float64) {
	if v = math.Abs(v); v > 0 && v <= math.MaxFloat64 {
		const bias = 1023 - len(s.counts)/2
		s.counts[min(max(int(math.Float64bits(v)>>52)-bias, 0), len(s.counts)-1)]++
		s.total++
	}
}

// Median returns a power of two near the lower median, or 1 if there are no numbers.
func (s *Sizes) Median() float64 {
	seen := int32(0)
	for k, n := range s.counts[:] {
		if seen += n; n > 0 && 2*seen >= s.total {
			return math.Ldexp(1, k-len(s.counts)/2)
		}
	}
	return 1
}
