package sparse

import (
	"context"
	"fmt"
	"math"

	"github.com/saddle/saddle/internal/engine/lanczos"
	"github.com/saddle/saddle/internal/machine/blocks"
	"github.com/saddle/saddle/internal/machine/product"
	"github.com/saddle/saddle/internal/machine/team"
)

// Norm returns ‖A‖, the largest singular value, by Lanczos iteration. It
// approaches from below, usually to twelve digits, so leave a margin where an
// upper bound is needed. It can take some hundreds of products.
func Norm(a Linear) float64 {
	if known, ok := a.(product.Normed); ok {
		return known.Norm
	}
	rows, cols := a.Dims()
	alone := team.New(1)
	x, y := blocks.NewSide(alone, cols), blocks.NewSide(alone, rows)
	norm, _ := lanczos.Norm(context.Background(), x, y, a.MulVec, a.MulTransVec, lanczos.Precise) // fails only by cancellation
	return norm
}

// WithNorm returns A for a caller who knows ‖A‖, or a bound above it. [Norm], and whatever checks a step against the norm,
// then take that on trust and spare the search for it. If it is too small, they accept steps that are too long, and IDS may be wrong.
// WithNorm panics unless the norm is finite and at least 0.
func WithNorm(a Linear, norm float64) Linear {
	if !(norm >= 0 && norm <= math.MaxFloat64) {
		panic(fmt.Sprintf("sparse: a norm of %v", norm))
	}
	if known, ok := a.(product.Normed); ok {
		a = known.Linear
	}
	return product.Normed{Linear: a, Norm: norm}
}
