package collinear_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/saddle/saddle/lp/internal/collinear"
	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/sparse"
)

func line(times ...float64) *program.Program {
	a, limits := mat.NewDense(len(times), 2, nil), slices.Repeat([]float64{1}, len(times))
	for i, t := range times {
		a.SetRow(i, []float64{1, t})
	}
	csr, _ := sparse.FromMatrix(a)
	inf := math.Inf(1)
	return &program.Program{Cost: []float64{0, 0}, A: csr, RowLower: limits, RowUpper: limits, Lower: []float64{-inf, -inf}, Upper: []float64{inf, inf}}
}

func TestLiftingMendsTheConditionAndKeepsTheRows(t *testing.T) {
	if found := collinear.Find(line(0, 1, 2)); found != nil {
		t.Errorf("small times have the directions %v", found)
	}
	p := line(1.7e9, 1.7e9+1, 1.7e9+2)
	lifted, err := collinear.Lift(p, collinear.Find(p))
	if err != nil {
		t.Fatal(err)
	}
	if condition := mat.Cond(mat.DenseCopyOf(lifted.A).Slice(0, 3, 2, 4), 2); condition > 10 {
		t.Errorf("the partners' condition is %v", condition)
	}
	z, activities := lifted.Presolve(program.Point{X: []float64{5 - 2*1.7e9, 2}, Y: make([]float64, 3)}), make([]float64, 5)
	if lifted.A.MulVec(activities, z.X); !floats.EqualApprox(activities, []float64{5, 7, 9, 0, 0}, 1e-6) {
		t.Errorf("the rows are %v", activities)
	}
}
