package program_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/sparse"
)

// The cone is ‖(2x, t − 1)‖ ≤ s ≤ t + 1, on the variables x, t and s.
func TestSidesAreFoundThroughAHeadOfItsOwn(t *testing.T) {
	inf := math.Inf(1)
	a, _ := sparse.FromMatrix(mat.NewDense(4, 3, []float64{0, 0, 1, 2, 0, 0, 0, 1, 0, 0, -4, 4}))
	p := &program.Program{
		Cost: []float64{0, 1, 0}, A: a, RowLower: []float64{0, 0, 1, -inf}, RowUpper: []float64{0, 0, 1, 4},
		Lower: slices.Repeat([]float64{-inf}, 3), Upper: slices.Repeat([]float64{inf}, 3), Cones: []program.Cone{{First: 0, Size: 3}},
	}
	inlined, err := p.Inline()
	if err != nil || inlined == nil || len(inlined.Links) != 1 || inlined.Links[0].Row != 3 {
		t.Fatalf("got %+v and %v", inlined, err)
	}
	rows, cones, err := inlined.Sides()
	// The sides are u = 2t and v = 1.
	want := mat.NewDense(4, 3, []float64{0, 2, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0})
	if err != nil || cones[0].Second != 2 || !mat.Equal(rows.A, want) || !slices.Equal(rows.RowLower[:3], []float64{0, 0, -1}) {
		t.Errorf("the sides are %+v, with the apexes %v (%v)", cones, rows.RowLower, err)
	}

	p.RowLower[3], p.RowUpper[3] = 4, inf // s ≥ t + 1 holds nothing down
	if inlined, err := p.Inline(); inlined != nil || err != nil {
		t.Errorf("got %+v and %v", inlined, err)
	}
}
