package units_test

import (
	"math"
	"slices"
	"testing"

	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/lp/internal/units"
	"github.com/saddle/saddle/sparse"
)

func TestUnitsFollowTheData(t *testing.T) {
	inf := math.Inf(1)
	// The columns' scaling rounds to 4 and 1, and the row's to 1/2. Each finite limit is then 64, and each cost 8.
	p := &program.Program{Cost: []float64{2, -8}, Lower: []float64{0, 1e-15}, Upper: []float64{256, inf}, RowLower: []float64{128}, RowUpper: []float64{inf}}
	u := units.New([]float64{3.5, 1.2, 0.45}, 2)
	u.FitData(p, 0)
	if !slices.Equal(u.Value, []float64{256, 64, 128}) || u.Objective != 64*8 {
		t.Errorf("got %+v", u)
	}
}

func TestUnitsFollowAPoint(t *testing.T) {
	// At x = 32 the slope of x²/2 has two terms of 32, its own and the row's.
	q, _ := sparse.FromTriplets(1, 1, []int{0}, []int{0}, []float64{1})
	u := units.New([]float64{1, 1}, 1)
	u.FitPoint(&program.Program{Cost: []float64{0}, Q: q}, program.Point{X: []float64{32}, Y: []float64{-32}})
	if !slices.Equal(u.Value, []float64{32, 32}) || u.Objective != 32*64 {
		t.Errorf("got %+v", u)
	}
}
