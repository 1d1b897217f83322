package sparse

import (
	"gonum.org/v1/gonum/mat"

	"github.com/saddle/saddle/internal/machine/simd"
)

// MulVecTo sets dst to A·x, or to Aᵀ·x if trans is true, as gonum's banded matrices and
// iterative solvers spell it. An empty dst is given the right length, and dst may be x. It panics
// if a length is wrong.
func (a *CSR) MulVecTo(dst *mat.VecDense, trans bool, x mat.Vector) { mulVecTo(a, dst, trans, x) }

// MulVecTo is [CSR.MulVecTo] on the packed matrix.
func (op *Operator) MulVecTo(dst *mat.VecDense, trans bool, x mat.Vector) {
	mulVecTo(op, dst, trans, x)
}

func mulVecTo(a Linear, dst *mat.VecDense, trans bool, x mat.Vector) {
	rows, cols := a.Dims()
	multiply := a.MulVec
	if trans {
		rows, cols, multiply = cols, rows, a.MulTransVec
	}
	if dst.IsEmpty() {
		dst.ReuseAsVec(rows)
	}
	if x.Len() != cols || dst.Len() != rows {
		panic(mat.ErrShape)
	}
	var in []float64
	if dense, ok := x.(mat.RawVectorer); ok && dense.RawVector().Inc == 1 {
		in = dense.RawVector().Data[:cols]
	} else {
		in = mat.VecDenseCopyOf(x).RawVector().Data
	}
	if out := dst.RawVector(); out.Inc == 1 && !simd.Overlap(out.Data[:rows], in) {
		multiply(out.Data[:rows], in)
		return
	}
	out := make([]float64, rows)
	multiply(out, in)
	dst.CopyVec(mat.NewVecDense(rows, out))
}
