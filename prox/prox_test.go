package prox_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/internal/testkit/simdtest"
	"github.com/saddle/saddle/prox"
)

func ExampleL1() {
	v := []float64{-3, 0.5, 2}
	prox.L1(1).Prox(v, v, 1)
	fmt.Println(v)
	// Output: [-2 0 1]
}

// The prox t of v is the one point with (v − t)/s ∈ ∂h(t).
func TestProxMeetsItsOptimalityCondition(t *testing.T) {
	simdtest.EachBackend(t, func(t *testing.T) {
		const n, step = 1100, 0.3
		r := corpus.Random(1)
		c, lower := corpus.Vector(r, n), corpus.Vector(r, n)
		upper := slices.Clone(lower)
		floats.AddConst(0.5, upper)
		for k, h := range []prox.Separable{
			{}, prox.L1(0.7), prox.Linear(c, lower, upper), prox.Box(lower, nil), prox.Support(lower, upper), prox.Support(nil, upper),
			prox.LeastSquares(c), {Quadratic: []float64{2}, Left: lower, Right: upper, Lower: []float64{-0.2}, Upper: []float64{0.4}},
		} {
			v, at, nearest := corpus.Vector(r, n), make([]float64, n), make([]float64, n)
			h.Prox(at, v, step)
			floats.Scale(1/step, floats.SubTo(v, v, at))
			if h.NearestSubgradient(nearest, v, at); !floats.EqualApprox(nearest, v, 1e-14) || h.Validate(n) != nil {
				t.Errorf("function %d fails", k)
			}
		}
	})
}

func TestValidateNamesTheFault(t *testing.T) {
	inf := math.Inf(1)
	for want, h := range map[string]prox.Separable{
		"Lower has 2 values": {Lower: []float64{0, 0}},
		"quadratic term -1":  {Quadratic: []float64{-1}},
		"slopes 1 and -1":    prox.L1(-1),
		"slopes NaN":         prox.L1(math.NaN()),
		"bounds 2 and 1":     prox.Box([]float64{0, 2, 0}, []float64{1}),
		"infinite slope":     {Right: []float64{inf}, Lower: []float64{1}},
	} {
		if err := h.Validate(3); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
