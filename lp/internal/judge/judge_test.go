package judge_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/lp/internal/judge"
	"github.com/saddle/saddle/lp/internal/methodtest"
	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/sparse"
)

var inf = math.Inf(1)

func matrix(rows, cols int, values ...float64) *sparse.CSR {
	a, _ := sparse.FromMatrix(mat.NewDense(rows, cols, values))
	return a
}

func TestPoints(t *testing.T) {
	// The least x + 2y with x + y ≥ 1 is at (1, 0). The second row's large limit must hide nothing.
	linear := &program.Program{
		Cost: []float64{1, 2}, A: matrix(2, 2, 1, 1, 1, 0), RowLower: []float64{1, -inf}, RowUpper: []float64{inf, 1e9}, Lower: []float64{0, 0}, Upper: []float64{inf, inf},
	}
	// The least t with t ≥ ‖(3, 4)‖ is 5.
	conic := &program.Program{
		Cost: []float64{1}, A: matrix(3, 1, 1, 0, 0), RowLower: []float64{0, -3, -4}, RowUpper: []float64{0, -3, -4}, Lower: []float64{-inf}, Upper: []float64{inf},
		Cones: []program.Cone{{First: 0, Size: 3}},
	}
	for name, c := range map[string]struct {
		*program.Program
		x, y    []float64
		optimal bool
	}{
		"the optimum":              {linear, []float64{1, 0}, []float64{-1, 0}, true},
		"within the tolerance":     {linear, []float64{1 - 1e-6, 0}, []float64{-1, 0}, true},
		"a row that is broken":     {linear, []float64{1 - 2e-5, 1e-5}, []float64{-1, 0}, false},
		"a gap":                    {linear, []float64{1, 1e-5}, []float64{-1, 0}, false},
		"a reduced cost below 0":   {linear, []float64{0, 1}, []float64{-2, 0}, false},
		"on the cone":              {conic, []float64{5}, []float64{-1, 0.6, 0.8}, true},
		"inside the cone":          {conic, []float64{5.001}, []float64{-1, 0.6, 0.8}, false},
		"outside, with no gap":     {conic, []float64{4}, []float64{-1, 0, 1}, false},
		"duals outside, with none": {conic, []float64{7}, []float64{-1, 1, 1}, false},
	} {
		for _, packed := range []bool{false, true} {
			j := methodtest.NewJudge(t, c.Program, packed)
			if errors, err := j.Point(program.Point{X: c.x, Y: c.y}, judge.Proposal); err != nil || (j.Status() == core.Optimal) != c.optimal {
				t.Errorf("%s: %v, %+v", name, err, errors)
			}
		}
	}
}

func TestARayMustHoldToRounding(t *testing.T) {
	// The rows x + y = 0 and x + (1 + ε)·y = 1 conflict only if ε is 0.
	for epsilon, want := range map[float64]bool{0: true, 1e-9: false, 1e-13: false} {
		limits, free := []float64{0, 1}, [2][]float64{{-inf, -inf}, {inf, inf}}
		p := &program.Program{Cost: []float64{0, 0}, A: matrix(2, 2, 1, 1, 1, 1+epsilon), RowLower: limits, RowUpper: limits, Lower: free[0], Upper: free[1]}
		j := methodtest.NewJudge(t, p, false)
		if j.Ray(program.Point{Y: []float64{-1, 1}}) || j.Ray(program.Point{Y: []float64{1, -1}}) != want {
			t.Errorf("at ε = %v the status is %v", epsilon, j.Status())
		}
	}
}
