package sparse_test

import (
	"testing"

	"github.com/saddle/saddle/internal/testkit/benchkit"
	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/pdhg"
	"github.com/saddle/saddle/sparse"
)

// timeProduct times the product that prepare returns, whose matrix has the given shape.
func timeProduct(b *testing.B, prepare func(a *sparse.CSR) (product func(dst, x []float64), shape sparse.Linear)) {
	benchkit.EachLP(b, func(b *testing.B, m *lp.Model, _ pdhg.Problem) {
		product, shape := prepare(m.A)
		rows, cols := shape.Dims()
		dst, x := make([]float64, rows), corpus.Vector(corpus.Random(1), cols)
		for b.Loop() {
			product(dst, x)
		}
	})
}

// BenchmarkMulVec multiplies on the caller's own CSR arrays.
func BenchmarkMulVec(b *testing.B) {
	timeProduct(b, func(a *sparse.CSR) (func(dst, x []float64), sparse.Linear) { return a.MulVec, a })
}

func BenchmarkOperatorMulVec(b *testing.B) {
	timeProduct(b, func(a *sparse.CSR) (func(dst, x []float64), sparse.Linear) { return sparse.NewOperator(a).MulVec, a })
}

func BenchmarkOperatorMulTransVec(b *testing.B) {
	timeProduct(b, func(a *sparse.CSR) (func(dst, x []float64), sparse.Linear) {
		return sparse.NewOperator(a).MulTransVec, a.Transpose()
	})
}

func BenchmarkReorderedMulVec(b *testing.B) {
	timeProduct(b, func(a *sparse.CSR) (func(dst, x []float64), sparse.Linear) {
		reordered, _, _ := a.Reorder()
		return sparse.NewOperator(reordered).MulVec, a
	})
}
