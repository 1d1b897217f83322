package simd_test

import (
	"math"
	"slices"
	"testing"

	"github.com/saddle/saddle/internal/machine/simd"
	"github.com/saddle/saddle/internal/testkit/simdtest"
)

// Package ldl checks the fringe against a dense solve. Here the lanes' places collide at random.
func TestAFringeMatchesItsTwin(t *testing.T) {
	sameOnEachBackend(t, "Fringe", func(s *source) uint64 {
		const later = 9 // values and columns outside the fringe
		var shapes []simd.Shape
		for range 1 + s.IntN(4) {
			shape := simd.Shape{Lanes: []int{1, simd.FringeLanes}[s.IntN(2)], Width: 1 + s.IntN(simd.FringeWidth), Below: s.IntN(6)}
			shapes = append(shapes, slices.Repeat([]simd.Shape{shape}, 1+s.IntN(3))...)
		}
		own, columns := 0, later
		for _, shape := range shapes {
			own, columns = own+shape.Values(), columns+shape.Width*shape.Lanes
		}
		var rows, targets []uint32
		for _, shape := range shapes {
			for range shape.Below * shape.Lanes {
				rows = append(rows, uint32(s.IntN(later)))
			}
			for range shape.Targets() {
				targets = append(targets, uint32(own+s.IntN(later)))
			}
		}
		f, values, x := simd.NewFringe(shapes, guard(s, rows), guard(s, targets), columns), s.vector(own+later), s.vector(columns)
		changed := f.Factor(values, s.vector(columns))
		f.Forward(values, x)
		f.Backward(values, x)
		return simdtest.Hash(values, x, []float64{float64(changed)})
	})
}

func TestAFringeKeepsEachPivotBeyondItsLeast(t *testing.T) {
	f, values := simd.NewFringe([]simd.Shape{{Lanes: simd.FringeLanes, Width: 1}}, nil, nil, simd.FringeLanes), []float64{3, -1, 6, math.NaN()}
	changed := f.Factor(values, []float64{1, 2, -2, 1})
	if !slices.Equal(values[:3], []float64{0.25, 0.5, -0.25}) || !math.IsNaN(values[3]) || changed != 3 {
		t.Errorf("the inverse pivots are %v, and %d are changed", values, changed)
	}
}

func TestAFringeRefusesAnIndexOutOfRange(t *testing.T) {
	shapes, fit := []simd.Shape{{Lanes: simd.FringeLanes, Width: 1, Below: 1}}, []uint32{0, 0, 0, 0}
	for name, call := range map[string]func(){
		"row": func() { simd.NewFringe(shapes, []uint32{0, 5, 0, 0}, fit, 5) },
		"target": func() {
			simd.NewFringe(shapes, fit, []uint32{0, 9, 0, 0}, 5).Factor(make([]float64, 9), make([]float64, 5))
		},
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if recover() == nil {
					t.Error("there was no panic")
				}
			}()
			call()
		})
	}
}
