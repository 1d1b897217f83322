package simd_test

import (
	"math"
	"testing"

	"github.com/saddle/saddle/internal/machine/layout"
	"github.com/saddle/saddle/internal/machine/simd"
	"github.com/saddle/saddle/internal/testkit/simdtest"
)

func vectorOf[V layout.Float](s *source, n int) []V {
	v := make([]V, n)
	for i := range v {
		v[i] = V(s.number())
	}
	return guard[V](s, v)
}

func hashOf[V layout.Float](vectors ...[]V) uint64 {
	var all []float64
	for _, v := range vectors {
		for _, e := range v {
			all = append(all, float64(e))
		}
	}
	return simdtest.Hash(all)
}

// sameOnEachBackend fails unless a run, on inputs from one seed, gives the same hash on each.
func sameOnEachBackend(t *testing.T, name string, run func(s *source) uint64) {
	for seed := range 60 {
		hashes := map[uint64]bool{}
		for _, backend := range simd.Backends() {
			s := newSource(t, seed, seed%3 == 0)
			simdtest.With(backend, func() { hashes[run(s)] = true })
			s.close()
		}
		if len(hashes) != 1 {
			t.Fatalf("%s: the backends differ at seed %d", name, seed)
		}
	}
}

func spanOf[V layout.Float](s *source, uniformBounds bool) *simd.Span[V] {
	n, first := s.IntN(70), s.IntN(9)
	uniform := func() simd.Coefficient[V] { return simd.Uniform(V(s.number())) }
	either := func() simd.Coefficient[V] {
		if s.IntN(3) == 0 {
			return uniform()
		}
		return simd.Varying(vectorOf[V](s, first+n))
	}
	span := &simd.Span[V]{
		State: vectorOf[V](s, n), Anchor: vectorOf[V](s, n), Point: vectorOf[V](s, n), Work: vectorOf[V](s, n), Result: vectorOf[V](s, n),
		First: first, Scale: either(), Shift: either(), Tilt: either(), Q: either(), A: either(), B: uniform(), Lower: either(), Upper: either(),
		Before: 0.75, After: 0.8, Step: V(math.Abs(s.number())), Sign: -1,
	}
	if uniformBounds {
		span.Q, span.Lower, span.Upper = uniform(), uniform(), uniform()
	}
	return span
}

func testSpans[V layout.Float](t *testing.T) {
	for name, kernel := range map[string]func(*simd.Span[V]){
		"StepQuadratic": (*simd.Span[V]).StepQuadratic, "StepShrink": (*simd.Span[V]).StepShrink, "StepBarrier": (*simd.Span[V]).StepBarrier,
		"Open": (*simd.Span[V]).Open, "Close": (*simd.Span[V]).Close, "BallFactor": (*simd.Span[V]).BallFactor, "NormFactor": (*simd.Span[V]).NormFactor,
		"ProxSoftplus": (*simd.Span[V]).ProxSoftplus, "ProxEntropy": (*simd.Span[V]).ProxEntropy,
		"NearestQuadratic": (*simd.Span[V]).NearestQuadratic,
		"Distance":         func(s *simd.Span[V]) { s.Result = []V{s.Distance()} },
	} {
		sameOnEachBackend(t, name, func(s *source) uint64 {
			span := spanOf[V](s, name != "StepQuadratic")
			kernel(span)
			return hashOf(span.State, span.Anchor, span.Point, span.Work, span.Result)
		})
	}
}

func TestSpansMatchTheirTwins(t *testing.T) {
	testSpans[float32](t)
	testSpans[float64](t)
}

func testTaps[V layout.Float](t *testing.T) {
	for name, kernel := range map[string]func(dst, in []V, at int, taps []simd.Tap[V]){"SetTaps": simd.SetTaps[V], "AddTaps": simd.AddTaps[V]} {
		sameOnEachBackend(t, name, func(s *source) uint64 {
			const reach = 5
			n, taps := 1+s.IntN(200), []simd.Tap[V]{{Offset: -reach, Weight: 2}, {Offset: reach, Weight: 1}}[:s.IntN(3)]
			for range s.IntN(4) {
				taps = append(taps, simd.Tap[V]{Offset: s.IntN(2*reach) - reach, Weight: V(s.number())})
			}
			dst := vectorOf[V](s, n)
			kernel(dst, vectorOf[V](s, n+2*reach), reach, taps)
			return hashOf(dst)
		})
	}
}

func TestTapsMatchTheirTwins(t *testing.T) {
	testTaps[float32](t)
	testTaps[float64](t)
}

func TestSpansAndTapsCheckTheirLengths(t *testing.T) {
	v, one := make([]float64, 16), simd.Uniform(1.0)
	for name, call := range map[string]func(){
		"a short state":       (&simd.Span[float64]{Point: v, State: v[1:], Anchor: v, Work: v, Shift: one}).Close,
		"a short coefficient": (&simd.Span[float64]{Point: v, State: v, Anchor: v, Work: v, First: 1, Shift: simd.Varying(v)}).Close,
		"a missing one":       (&simd.Span[float64]{Point: v, State: v, Anchor: v, Work: v}).Close,
		"a varying radius":    (&simd.Span[float64]{Point: v, Work: v, Q: simd.Varying(v)}).BallFactor,
		"a tap out of reach":  func() { simd.SetTaps(make([]float64, 16), v, 0, []simd.Tap[float64]{{Offset: 1}}) },
	} {
		func() {
			defer func() {
				if recover() == nil {
					t.Errorf("%s is accepted", name)
				}
			}()
			call()
		}()
	}
}
