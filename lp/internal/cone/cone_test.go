package cone_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/lp/internal/cone"
)

// A sample is a shape, with a way to draw a point of its curved boundary and the inward normal there.
type sample struct {
	cone.Shape
	boundary func(r *rand.Rand) (v, normal []float64)
}

func exponentialBoundary(r *rand.Rand) (v, normal []float64) {
	rho := 3 * corpus.Uniform(r)
	return []float64{math.Exp(rho), 1, rho}, []float64{math.Exp(-rho), rho - 1, -1}
}

var samples = map[string]sample{
	"norm": {cone.SecondOrder{}, func(r *rand.Rand) (v, normal []float64) {
		w := corpus.Vector(r, 3)
		return []float64{floats.Norm(w, 2), w[0], w[1], w[2]}, []float64{floats.Norm(w, 2), -w[0], -w[1], -w[2]}
	}},
	"sides": {cone.SecondOrder{Second: 2, OfSum: 1, OfDifference: 0.5}, func(r *rand.Rand) (v, normal []float64) {
		u, w := 2+corpus.Uniform(r), 2+corpus.Uniform(r)
		return []float64{u, w, w * w / (2 * u)}, []float64{w * w / (2 * u), -w, u}
	}},
	"exponential": {cone.Exponential{}, exponentialBoundary},
	"dual exponential": {cone.Exponential{}.Dual(), func(r *rand.Rand) (v, normal []float64) {
		normal, v = exponentialBoundary(r)
		return v, normal
	}},
}

func eachPoint(t *testing.T, test func(t *testing.T, s cone.Shape, v, normal []float64)) {
	for name, s := range samples {
		t.Run(name, func(t *testing.T) {
			for r, k := corpus.Random(1), 0; k < 200; k++ {
				v, normal := s.boundary(r)
				floats.Scale(1/floats.Norm(normal, 2), normal)
				test(t, s.Shape, v, normal)
			}
		})
	}
}

func moved(v []float64, by float64, along []float64) []float64 {
	return floats.AddScaledTo(make([]float64, len(v)), v, by, along)
}

func TestAShapeKnowsItsBoundary(t *testing.T) {
	const step = 1e-6
	eachPoint(t, func(t *testing.T, s cone.Shape, v, normal []float64) {
		inside, outside := moved(v, step, normal), moved(v, -step, normal)
		if !s.Holds(inside) || s.Holds(outside) || !s.Dual().Holds(moved(normal, step, v)) {
			t.Fatalf("%v is not on the boundary, or %v is not in the dual", v, normal)
		}
		if miss := s.Miss(outside); s.Miss(inside) != 0 || miss < step/2.01 || miss > 2.01*step {
			t.Fatalf("%v misses by %g, and %v by %g", inside, s.Miss(inside), outside, miss)
		}
		tangent := make([]float64, len(v))
		s.Tangent(tangent, v)
		if floats.Scale(1/floats.Norm(tangent, 2), tangent); !floats.EqualApprox(tangent, normal, 1e-12) {
			t.Fatalf("the normal at %v is %v, want %v", v, tangent, normal)
		}
	})
}

func TestAShortfallJustReachesTheCone(t *testing.T) {
	eachPoint(t, func(t *testing.T, s cone.Shape, v, normal []float64) {
		outside, units := moved(v, -1e-3, normal), []float64{1, 1e-3, 50, 1}[:len(v)]
		shortfall := slices.Clone(outside)
		s.Shortfall(shortfall, units)
		if !s.Holds(moved(outside, 1+1e-9, shortfall)) || s.Holds(moved(outside, 0.9, shortfall)) {
			t.Fatalf("%v falls short by %v", outside, shortfall)
		}
		leeway := slices.Repeat([]float64{2e-3}, len(v))
		if s.Favour(outside, leeway); !s.Holds(outside) {
			t.Fatalf("a leeway has brought %v only to %v", v, outside)
		}
	})
}

func TestABoostKeepsTheBoundaryAndEvensIt(t *testing.T) {
	for _, name := range []string{"sides", "exponential"} {
		s := samples[name]
		v, normal := s.boundary(corpus.Random(1))
		alpha, second := s.Evening(normal), map[string]int{"sides": 2, "exponential": 1}[name]
		for k := range v {
			v[k] *= math.Pow(alpha, s.BoostPower(k))
		}
		s.Shear(alpha).Apply(v)
		head := []float64{1, 0, 0}
		if math.Abs(v[0]/v[second]-1) > 1e-12 || !s.Holds(moved(v, 1e-9, head)) || s.Holds(moved(v, -1e-9, head)) {
			t.Errorf("%s: a boost by %g gives %v", name, alpha, v)
		}
	}
}

// The plain multipliers have no room for the smaller side, but their tail has.
func ExampleSecondOrder_FromSides() {
	shape := cone.SecondOrder{Second: 1, OfSum: 1, OfDifference: 0.5}
	y, tail := []float64{-1e10, -1e-10, 0}, make([]float64, 3)
	shape.FromSides(y, tail)
	fmt.Println(y)
	shape.ToSides(y, tail)
	fmt.Println(y)
	// Output:
	// [-1e+10 -1e+10 0]
	// [-1e+10 -1e-10 0]
}
