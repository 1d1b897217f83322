package slacks_test

import (
	"fmt"

	"github.com/saddle/saddle/internal/machine/slacks"
)

// Small cones go in whole batches of eight, and the few that are left make a block of their own.
func ExampleConesInBlock() {
	for left := 500; left > 0; {
		n := slacks.ConesInBlock(3, left)
		fmt.Println(n)
		left -= n
	}
	// Output:
	// 328
	// 168
	// 4
}

// The bound v[1] ≥ 2 has the slack 1 and the multiplier 4. At v[1] = 5, a step of −4 would take off that slack twice over.
func ExampleNewBounds() {
	b, sums := slacks.NewBounds([]uint32{1}, 1), make([]float64, 2)
	b.Limit[0], b.S[0], b.Z[0] = 2, 1, 4
	b.Measure([]float64{0, 5}, sums)
	b.Scale(sums, 0)
	b.Predict(sums)
	primal, _ := b.Follow([]float64{0, -4})
	fmt.Println(b.Residual, b.DS, primal)
	// Output: [2] [-2] 2
}
