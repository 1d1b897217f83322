package simd_test

import (
	"math"
	"testing"

	"github.com/saddle/saddle/internal/machine/simd"
	"github.com/saddle/saddle/internal/testkit/simdtest"
)

// conesOf returns cones in either layout, whose slacks and multipliers are inside them unless the source is wild.
func conesOf(s *source) (c *simd.Cones, count, size int) {
	count, size = []int{1, 3, 8, 24}[s.IntN(4)], []int{1, 2, 3, 4, 9, 30}[s.IntN(6)]
	c = simd.NewCones(size, s.vector(count))
	for _, v := range []*[]float64{&c.S, &c.Z, &c.Residual, &c.DY, &c.Work} {
		for k := range count {
			head := c.Place(k, 0)
			(*v)[head] = 1
			for i := 1; i < size; i++ {
				(*v)[c.Place(k, i)] = s.number()
				(*v)[head] += math.Abs((*v)[c.Place(k, i)])
			}
		}
	}
	for _, v := range []*[]float64{&c.S, &c.Z, &c.Residual, &c.W, &c.Lambda, &c.H, &c.DY, &c.Quotient, &c.DS, &c.DZ, &c.Work} {
		*v = guard(s, *v)
	}
	return c, count, size
}

func TestConesMatchTheirTwins(t *testing.T) {
	sameOnEachBackend(t, "Cones", func(s *source) uint64 {
		c, _, _ := conesOf(s)
		results := []float64{c.Violation()}
		c.Scale()
		for _, aim := range []func(){c.Predict, func() { c.Correct(0.3) }, func() { c.Centre(s.centring()) }} {
			aim()
			primal, dual := c.Follow()
			results = append(append(results, primal, dual), c.H...)
		}
		c.Step(0.5, 0.25)
		return simdtest.Hash(results, c.S, c.Z, c.W, c.Lambda, c.Quotient, c.DS, c.DZ)
	})
}

// The scaling keeps ⟨s, z⟩, and the longest step ends on a cone's boundary.
func TestConesStepToTheirBoundary(t *testing.T) {
	for seed := range 60 {
		s := newSource(t, seed, false)
		c, count, size := conesOf(s)
		c.Scale()
		c.Predict()
		primal, dual := c.Follow()
		primal, dual = 1/max(primal, 1e-3), 1/max(dual, 1e-3)
		want := simd.InnerAfter(c.Lambda, primal, c.DS, c.Lambda, dual, c.DZ)
		c.Step(primal, dual)
		if got := simd.Inner(c.S, c.Z); math.Abs(got-want) > 1e-8*(1+math.Abs(want)) {
			t.Errorf("seed %d: ⟨s, z⟩ is %v, and %v when scaled", seed, got, want)
		}
		least := inf // eigenvalue
		for k := range count {
			length := 0.0
			for i := 1; i < size; i++ {
				length = math.Hypot(length, c.Z[c.Place(k, i)])
			}
			least = min(least, c.Z[c.Place(k, 0)]-length)
		}
		if math.Abs(least) > 1e-10 {
			t.Errorf("seed %d: the least eigenvalue of z is %v", seed, least)
		}
		s.close()
	}
}
