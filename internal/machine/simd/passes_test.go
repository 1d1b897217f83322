package simd_test

import (
	"math"
	"testing"

	"github.com/saddle/saddle/internal/machine/simd"
	"github.com/saddle/saddle/internal/testkit/simdtest"
)

func TestPassesMatchTheirTwinsAndFormulas(t *testing.T) {
	sameOnEachBackend(t, "passes", func(s *source) uint64 {
		n := s.IntN(70) + s.IntN(10)/9*40_000
		x, y, a, b := s.vector(n), s.vector(n), s.vector(n), s.vector(n)
		got := []float64{simd.InnerAfter(x, 0.3, a, y, -2, b), simd.LargestWeighted(x, a)}
		var want [2]float64
		for i := range n {
			want[0] += (x[i] + 0.3*a[i]) * (y[i] - 2*b[i])
			want[1] = max(want[1], math.Abs(x[i])*a[i])
		}
		for k := range want {
			if !s.wild && !near(got[k], want[k]) {
				t.Errorf("pass %d gives %v, want %v", k, got[k], want[k])
			}
		}
		return simdtest.Hash(got)
	})
}
