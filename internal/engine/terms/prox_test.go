package terms

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/saddle/saddle/internal/engine/convex"
	"github.com/saddle/saddle/internal/machine/layout"
	"github.com/saddle/saddle/internal/machine/team"
	"github.com/saddle/saddle/operators"
)

// ProxOf returns the prox of a function at v, as a step of x takes it in one precision.
func ProxOf[V layout.Float](t *testing.T, h convex.Function, v []float64, step float64) []float64 {
	m, err := newModel(&Problem{F: h, Terms: []Term{{A: operators.Identity(len(v))}}})
	if err != nil {
		t.Fatal(err)
	}
	steps := &steps{rows: []convex.Values{{1}}, loads: []convex.Values{{1}}, weights: []weight{{omega: 1}}, columns: convex.Values{step}}
	s, x, y := newStepper[V](m, steps, team.New(1)), make([]float64, len(v)), make([]float64, len(v))
	s.start(v, y)
	s.restart(1, make([]reach, 1), make([]reach, 1))
	s.anchors(x, y)
	return x
}

func TestAWeightFollowsTheMovementsAndCalmsWhenItTurns(t *testing.T) {
	w := weight{omega: 1, first: 1, stride: longestStride}
	for range 30 {
		w.follow(reach{x: 1, y: 1e8}, reach{}, 1)
	}
	if math.Abs(w.omega/1e4-1) > 1e-3 {
		t.Errorf("ω is %v, want 1e4", w.omega)
	}
	var changes []float64
	for k := range 12 {
		w.follow([]reach{{x: 1}, {y: 1}}[k%2], reach{}, 1)
		changes = append(changes, math.Abs(w.last))
	}
	if slices.Reverse(changes); !slices.IsSorted(changes) || floats.Min(changes) != shortestStride {
		t.Errorf("the changes, from the last back, are %v", changes)
	}
}
