package simd_test

import (
	"math"
	"testing"

	"github.com/saddle/saddle/internal/machine/simd"
	"github.com/saddle/saddle/internal/testkit/simdtest"
)

// redraw gives each vector new entries, on a guard page.
func (s *source) redraw(vectors ...*[]float64) {
	for _, v := range vectors {
		*v = s.vector(len(*v))
	}
}

func (s *source) centring() simd.Centring {
	return simd.Centring{Primal: s.Float64(), Dual: s.Float64(), Low: 0.25, High: 1}
}

func TestBoundsMatchTheirTwins(t *testing.T) {
	sameOnEachBackend(t, "Bounds", func(s *source) uint64 {
		index, values := make([]uint32, 1+s.IntN(70)), 0
		for i := range index {
			values += 1 + s.IntN(3)
			index[i] = uint32(values - 1)
		}
		b, out := simd.NewBounds(guard(s, index), float64(1-2*s.IntN(2))), s.vector(values)
		s.redraw(&b.Limit, &b.Softness, &b.Precision, &b.S, &b.Z, &b.Residual, &b.Change, &b.DS, &b.DZ)
		peaks := []float64{b.Measure(s.vector(values), out)}
		b.Scale(out, 0.01)
		for _, aim := range []func(){func() { b.Predict(out) }, func() { b.Correct(out, 0.3) }, func() { b.Centre(out, s.centring()) }} {
			aim()
			primal, dual := b.Follow(s.vector(values))
			peaks = append(peaks, primal, dual)
		}
		return simdtest.Hash(out, peaks, b.Residual, b.Change, b.DS, b.DZ)
	})
}

// A step solves Newton's equations Z·Δs + S·Δz = Change and Δs = Sign·Δv + Residual, and its fractions are the largest.
func TestBoundsFollowNewtonsEquations(t *testing.T) {
	const n, mu = 21, 0.3
	s, index := newSource(t, 1, false), make([]uint32, n)
	defer s.close()
	for i := range index {
		index[i] = uint32(2 * i)
	}
	b := simd.NewBounds(index, -1)
	for i := range index {
		b.Limit[i], b.S[i], b.Z[i] = s.number(), 1+s.Float64(), 1+s.Float64()
	}
	v, dv, out := s.vector(2*n), s.vector(2*n), make([]float64, 2*n)
	b.Measure(v, out)
	b.Scale(out, 0)
	b.Predict(out)
	b.Correct(out, mu)
	primal, dual := b.Follow(dv)
	var wantPrimal, wantDual float64
	for i, k := range index {
		if !near(b.Z[i]*b.DS[i]+b.S[i]*b.DZ[i], mu-b.S[i]*b.Z[i]) || !near(b.S[i]+b.DS[i], b.Limit[i]-v[k]-dv[k]) {
			t.Errorf("bound %d has the steps %v and %v", i, b.DS[i], b.DZ[i])
		}
		wantPrimal, wantDual = math.Max(wantPrimal, -b.DS[i]/b.S[i]), math.Max(wantDual, -b.DZ[i]/b.Z[i])
	}
	if !near(primal, wantPrimal) || !near(dual, wantDual) {
		t.Errorf("the fractions are %v and %v, want %v and %v", primal, dual, wantPrimal, wantDual)
	}
}
