package pdhg_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/saddle/saddle/pdhg"
	"github.com/saddle/saddle/prox"
	"github.com/saddle/saddle/sparse"
)

// blur averages each entry with the next, around a ring. It stores no matrix.
type blur int

func (n blur) Dims() (rows, cols int)       { return int(n), int(n) }
func (n blur) MulVec(dst, x []float64)      { n.average(dst, x, 1) }
func (n blur) MulTransVec(dst, y []float64) { n.average(dst, y, int(n)-1) }

func (n blur) average(dst, v []float64, shift int) {
	for i := range dst {
		dst[i] = (v[i] + v[(i+shift)%int(n)]) / 2
	}
}

// pairNorm is λ times the sum of the lengths of consecutive pairs.
type pairNorm float64

func (lambda pairNorm) Prox(dst, v []float64, step float64) {
	for i := 0; i < len(v); i += 2 {
		floats.ScaleTo(dst[i:i+2], max(0, 1-step*float64(lambda)/floats.Norm(v[i:i+2], 2)), v[i:i+2])
	}
}

func (lambda pairNorm) NearestSubgradient(dst, v, at []float64) {
	for i := 0; i < len(v); i += 2 {
		if length := floats.Norm(at[i:i+2], 2); length > 0 {
			floats.ScaleTo(dst[i:i+2], float64(lambda)/length, at[i:i+2])
		} else {
			floats.ScaleTo(dst[i:i+2], min(1, float64(lambda)/floats.Norm(v[i:i+2], 2)), v[i:i+2])
		}
	}
}

// An operator and a function of your own: undo a blur, with a group penalty.
func ExampleSolve() {
	blurred := []float64{0, 2, 4, 2, 0, 0}
	result, err := pdhg.Solve(context.Background(), pdhg.Problem{F: pairNorm(0.1), A: blur(6), G: prox.LeastSquares(blurred)}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v %.1f\n", result.Status, result.X[2:4])
	// Output: optimal [3.9 3.9]
}

func ExampleStepper() {
	ctx := context.Background()
	a, err := sparse.FromMatrix(mat.NewDense(1, 1, []float64{1}))
	if err != nil {
		log.Fatal(err)
	}
	stepper, err := pdhg.NewStepper(ctx, pdhg.Problem{A: a, X0: []float64{1}}, nil)
	if err != nil {
		log.Fatal(err)
	}
	defer stepper.Close()
	for range 3 {
		value, err := stepper.IDS(ctx)
		if err != nil || stepper.Step(ctx) != nil {
			break
		}
		fmt.Printf("%.4f\n", value.Upper)
	}
	// Output:
	// 0.6667
	// 0.5000
	// 0.3750
}
