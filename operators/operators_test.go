package operators_test

import (
	"fmt"
	"math"
	"sync"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/operators"
	"github.com/saddle/saddle/sparse"
)

func ExampleGradient() {
	differences := make([]float64, 12)
	operators.Gradient(2, 3).MulVec(differences, []float64{
		1, 2, 4,
		1, 5, 9,
	})
	fmt.Println(differences[:6], differences[6:])
	// Output: [0 3 5 0 0 0] [1 2 0 4 4 0]
}

func times(a sparse.Linear, x []float64) []float64 {
	rows, _ := a.Dims()
	y := make([]float64, rows)
	a.MulVec(y, x)
	return y
}

func TestEachOperatorHasItsValues(t *testing.T) {
	x := []float64{1, 10, 100}
	for name, c := range map[string]struct {
		a    sparse.Linear
		want []float64
	}{
		"Identity":      {operators.Identity(3), x},
		"Diagonal":      {operators.Diagonal([]float64{2, 0, -1}), []float64{2, 0, -100}},
		"Selection":     {operators.Selection([]int{2, 0, 2, 1}, 3), []float64{100, 1, 100, 10}},
		"Matrix":        {operators.Matrix(mat.NewDense(1, 3, []float64{3, 2, 1})), []float64{123}},
		"Convolution":   {operators.Convolution([]float64{1, 2, 3}, []int{3}, []int{3}), []float64{12, 123, 230}},
		"GradientAlong": {operators.GradientAlong([]int{1, 3}, 1, 0), []float64{9, 90, 0, 0, 0, 0}},
	} {
		if got := times(c.a, x); !floats.EqualApprox(got, c.want, 1e-14) {
			t.Errorf("%s gives %v, want %v", name, got, c.want)
		}
	}
}

func TestStencilsMatchTheirAdjointsOnManyGoroutines(t *testing.T) {
	shape, r := []int{9, 20, 31}, corpus.Random(1)
	for _, a := range []sparse.Linear{operators.Gradient(shape...), operators.Convolution(corpus.Vector(r, 45), []int{3, 3, 5}, shape)} {
		rows, cols := a.Dims()
		var group sync.WaitGroup
		for range 4 {
			x, y, back := corpus.Vector(r, cols), corpus.Vector(r, rows), make([]float64, cols)
			group.Go(func() {
				a.MulTransVec(back, y)
				if forward, backward := floats.Dot(times(a, x), y), floats.Dot(x, back); math.Abs(forward-backward) > 1e-10 {
					t.Errorf("%d×%d: ⟨Ax, y⟩ is %v, and ⟨x, Aᵀy⟩ is %v", rows, cols, forward, backward)
				}
			})
		}
		group.Wait()
	}
}
