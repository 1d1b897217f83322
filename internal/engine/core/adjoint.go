package core

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/saddle/saddle/sparse"
)

// CheckAdjoint returns an error unless ⟨Ax, y⟩ = ⟨x, Aᵀy⟩ for one random x and y. PDHG on products that are not each
// other's adjoints can converge, and then solves another problem.
func CheckAdjoint(a sparse.Linear) error {
	// rounding is relative to the norm of the terms. It lets an operator work in float32.
	const rounding = 1e-5
	rows, cols := a.Dims()
	random := rand.New(rand.NewPCG(1, 2))
	draw := func(n int) []float64 {
		v := make([]float64, n)
		for k := range v {
			v[k] = float64(random.Int32()-1<<30) / (1 << 30)
		}
		return v
	}
	x, y, ax, aty := draw(cols), draw(rows), make([]float64, rows), make([]float64, cols)
	a.MulVec(ax, x)
	a.MulTransVec(aty, y)
	squares := 0.0
	inner := func(product, v []float64) (total float64) {
		for k, e := range product {
			total += float64(e * v[k])
			squares += float64(e * e)
		}
		return total
	}
	forward, backward := inner(ax, y), inner(aty, x)
	if math.Abs(forward-backward) > rounding*math.Sqrt(squares) {
		return fmt.Errorf("the operator's MulTransVec is not the adjoint of its MulVec: for a random x and y, ⟨Ax, y⟩ is %.6g but ⟨x, Aᵀy⟩ is %.6g", forward, backward)
	}
	return nil
}
