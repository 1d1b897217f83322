package conflict_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/saddle/saddle/internal/engine/effort"
	"github.com/saddle/saddle/lp/internal/conflict"
	"github.com/saddle/saddle/lp/internal/methodtest"
	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/sparse"
)

func TestARayLosesTheRowsThatItDoesNotNeed(t *testing.T) {
	// The rows x ≥ 2 and x ≤ 1 conflict. The ray also weighs y ≥ 0 against y ≤ 0, which gains nothing.
	inf := math.Inf(1)
	a, _ := sparse.FromMatrix(mat.NewDense(4, 2, []float64{1, 0, 1, 0, 0, 1, 0, 1}))
	f, j := methodtest.NewForm(t, &program.Program{
		Cost: []float64{1, 1}, A: a, Lower: []float64{-inf, -inf}, Upper: []float64{inf, inf},
		RowLower: []float64{2, -inf, 0, -inf}, RowUpper: []float64{inf, 1, inf, 0},
	}, false)
	if conflict.Shrink(f, j, []float64{0, 1, 1, 1}, nil, 0, &effort.Meter{Ctx: t.Context()}) {
		t.Error("rows that can be met have a conflict")
	}
	found := conflict.Shrink(f, j, []float64{1, -1, 1, -1}, nil, 0, &effort.Meter{Ctx: t.Context()})
	if y := j.Proof().Y; !found || y[0] != -1 || y[1] != 1 || y[2] != 0 || y[3] != 0 {
		t.Errorf("got %v, with the multipliers %v", found, y)
	}
}
