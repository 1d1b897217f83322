package groups_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/saddle/saddle/internal/machine/groups"
	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/prox"
)

// A ray of the cone and its normal are orthogonal, so any sum of the two splits into just those.
func TestAnExponentialConeSplitsPlantedPoints(t *testing.T) {
	r := corpus.Random(1)
	for range 100_000 {
		rho := corpus.Uniform(r) * []float64{1, 5, 50, 300}[r.IntN(4)]
		ray, normal := []float64{math.Exp(rho), 1, rho}, []float64{-math.Exp(-rho), 1 - rho, 1}
		floats.Scale(math.Pow10(r.IntN(13)-6)/floats.Norm(ray, 2), ray)
		floats.Scale(math.Pow10(r.IntN(13)-6)/floats.Norm(normal, 2), normal)
		v := floats.AddTo(make([]float64, 3), ray, normal)
		inCone, inPolar := groups.Triple(v).Split()
		if miss := floats.Distance(inCone[:], ray, 2) + floats.Distance(inPolar[:], normal, 2); !(miss <= 1e-13*floats.Norm(v, 2)) {
			t.Fatalf("%v splits into %v and %v, want %v and %v", v, inCone, inPolar, ray, normal)
		}
	}
}

// By Moreau's theorem, what a projection leaves is normal to the set there. The points have zeros, and entries of all sizes.
func TestExponentialProjectionsLeaveANormal(t *testing.T) {
	r := corpus.Random(2)
	for _, set := range []prox.Set{prox.ExponentialCone, prox.PolarExponentialCone} {
		plan := groups.New([]prox.Group{{Set: set, Size: 3}}, 3, []uint32{2, 0, 1})
		for range 100_000 {
			v := make([]float64, 3)
			for k := range v {
				v[k] = corpus.Uniform(r) * float64(r.IntN(5)) * math.Pow10([]int{0, 0, 3, -9, 40}[r.IntN(5)])
			}
			at, normal := append([]float64(nil), v...), make([]float64, 3)
			plan.Project(at)
			rest, size := floats.SubTo(make([]float64, 3), v, at), floats.Norm(v, 2)
			plan.AddNormals(normal, rest, at)
			if !(floats.Distance(normal, rest, 2) <= 1e-12*size && math.Abs(floats.Dot(at, rest)) <= 1e-13*size*size) {
				t.Fatalf("set %d: %v projects to %v, and %v is normal there, want %v", set, v, at, normal, rest)
			}
		}
	}
}

func BenchmarkSplit(b *testing.B) {
	v := corpus.Vector(corpus.Random(1), 3<<10)
	for k := 0; b.Loop(); k = (k + 3) % len(v) {
		groups.Triple(v[k:]).Split()
	}
}
