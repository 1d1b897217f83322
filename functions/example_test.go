package functions_test

import (
	"context"
	"fmt"
	"log"

	"github.com/saddle/saddle/functions"
	"github.com/saddle/saddle/minimize"
	"github.com/saddle/saddle/operators"
)

// nearest returns the prox of h at some point.
func nearest(h functions.Function, point ...float64) []float64 {
	found, err := minimize.Solve(context.Background(), minimize.Problem{
		F:     h,
		Terms: []minimize.Term{{G: functions.SquaredDistance(point), A: operators.Identity(len(point))}},
	}, &minimize.Settings{Tol: 1e-10})
	if err != nil {
		log.Fatal(err)
	}
	return found.X
}

// A ball around a point is the shift of one around 0.
func ExampleShift() {
	ball := functions.Shift(functions.L2Ball(5), []float64{10, 10})
	fmt.Printf("%.2f\n", nearest(ball, 16, 18))
	// Output: [13.00 14.00]
}

// The conjugate of a simplex is the greatest entry, so its prox levels the peaks.
func ExampleConjugate() {
	greatest := functions.Conjugate(functions.Simplex(3))
	fmt.Printf("%.2f\n", nearest(greatest, 5, 1, 4))
	// Output: [3.00 1.00 3.00]
}

// The first two entries have a penalty, and the last is free.
func ExampleBlocks() {
	h := functions.Blocks(functions.Block{Function: functions.L1(1, 3), Size: 2}, functions.Block{Size: 1})
	fmt.Printf("%.2f\n", nearest(h, 2, 2, 2))
	// Output: [1.00 0.00 2.00]
}
