package kernels_test

import (
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/saddle/saddle/ids"
	"github.com/saddle/saddle/kernels"
	"github.com/saddle/saddle/prox"
	"github.com/saddle/saddle/sparse"
)

// A PDHG loop of your own, for ‖Ax − d‖²/2 + ‖x‖₁, with IDS as its stopping test.
func Example() {
	a, err := sparse.FromMatrix(mat.NewDense(2, 2, []float64{2, 0, 1, 1}))
	if err != nil {
		log.Fatal(err)
	}
	op, f, g := sparse.NewOperator(a), prox.L1(1), prox.LeastSquares([]float64{4, 2})
	step := 0.5 / sparse.Norm(op)
	meter, err := ids.NewMeter(op, f, g, step, step)
	if err != nil {
		log.Fatal(err)
	}

	x, y, extrapolated, product := make([]float64, 2), make([]float64, 2), make([]float64, 2), make([]float64, 2)
	for meter.At(x, y).Upper > 1e-16 {
		op.MulTransVec(product, y)
		kernels.Descend(x, extrapolated, x, product, f, step)
		op.MulVec(product, extrapolated)
		kernels.Ascend(y, y, product, g, step)
	}
	fmt.Printf("%.4f\n", x)
	// Output: [1.8000 0.0000]
}

// P_s for A = [1 2], with τ = σ = 1/4.
func ExampleMetric() {
	a, err := sparse.FromMatrix(mat.NewDense(1, 2, []float64{1, 2}))
	if err != nil {
		log.Fatal(err)
	}
	p, err := kernels.NewMetric(a, 0.25, 0.25)
	if err != nil {
		log.Fatal(err)
	}
	v := []float64{1, 2, 3} // x and then y
	p.MulVec(v, v)
	fmt.Printf("%.4f\n", v)
	p.Solve(v, v)
	fmt.Printf("%.4f\n", v)
	// Output:
	// [1.0000 2.0000 7.0000]
	// [1.0000 2.0000 3.0000]
}
