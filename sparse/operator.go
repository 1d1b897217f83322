package sparse

import (
	"context"

	"github.com/saddle/saddle/internal/engine/lanczos"
	"github.com/saddle/saddle/internal/machine/blocks"
	"github.com/saddle/saddle/internal/machine/layout"
	"github.com/saddle/saddle/internal/machine/simd"
	"github.com/saddle/saddle/internal/machine/team"
)

// Linear is a linear map, which need not be stored as a matrix. Its methods
// overwrite dst, and must neither change nor keep their input.
type Linear interface {
	// Dims returns the numbers of rows and columns.
	Dims() (rows, cols int)
	// MulVec sets dst = A·x.
	MulVec(dst, x []float64)
	// MulTransVec sets dst = Aᵀ·y.
	MulTransVec(dst, y []float64)
}

// Operator is a matrix packed for repeated products with it and its transpose.
// It is a [Linear], and is safe for concurrent use. An Inf or NaN in a vector
// reaches only the rows that have a nonzero in that column.
type Operator layout.Operator

// NewOperator packs A and Aᵀ. The values of a must not change afterwards.
func NewOperator(a *CSR) *Operator { return (*Operator)(layout.NewOperator(a.arrays())) }

// Dims returns the numbers of rows and columns.
func (op *Operator) Dims() (rows, cols int) { return (*layout.Operator)(op).Source().Dims() }

// MulVec sets dst = A·x. It panics if a length is wrong or the two overlap.
func (op *Operator) MulVec(dst, x []float64) {
	forward, _ := (*layout.Operator)(op).Packed()
	simd.MulPacked(dst, forward, x)
}

// MulTransVec sets dst = Aᵀ·y. It panics if a length is wrong or the two overlap.
func (op *Operator) MulTransVec(dst, y []float64) {
	_, backward := (*layout.Operator)(op).Packed()
	simd.MulPacked(dst, backward, y)
}

// Norm returns ‖A‖, the largest singular value, by Lanczos iteration. It
// approaches from below, usually to twelve digits, so leave a margin where an
// upper bound is needed.
func Norm(a Linear) float64 {
	rows, cols := a.Dims()
	alone := team.New(1)
	x, y := blocks.NewSide(alone, cols, rows, nil), blocks.NewSide(alone, rows, cols, nil)
	norm, _ := lanczos.Norm(context.Background(), x, y, a.MulVec, a.MulTransVec, lanczos.Precise) // fails only by cancellation
	return norm
}
