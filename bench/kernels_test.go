package bench

import (
	"errors"
	"sync"
	"testing"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/internal/testkit/simdtest"
	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/lp/lpio"
	"github.com/saddle/saddle/pdhg"
	"github.com/saddle/saddle/sparse"
)

func check(b *testing.B, err error) {
	b.Helper()
	if err != nil {
		b.Fatal(err)
	}
}

// eachLP runs a benchmark for each LP and backend, and reports the time for each
// nonzero. An LP is read only if the benchmark is selected.
func eachLP(b *testing.B, f func(b *testing.B, m *lp.Model, p pdhg.Problem)) {
	b.Helper()
	entries, err := corpus.Sets("paper", "kennington")
	if !errors.Is(err, corpus.ErrUnset) {
		check(b, err)
	}
	for _, e := range append([]corpus.Entry{{Name: "generated"}}, entries...) {
		load := sync.OnceValues(func() (m *lp.Model, err error) {
			if e.Path == "" {
				m, _ = corpus.LP(1, 100_000)
			} else {
				m, _, err = lpio.ReadFile(e.Path)
			}
			return m, err
		})
		b.Run(e.Name, func(b *testing.B) {
			simdtest.EachBackend(b, func(b *testing.B) {
				m, err := load()
				check(b, err)
				p, err := m.Problem()
				check(b, err)
				b.ReportAllocs()
				f(b, m, p)
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/float64(m.A.NNZ()), "ns/nonzero")
			})
		})
	}
}

func BenchmarkProduct(b *testing.B) {
	for _, c := range []struct {
		name    string
		product func(a *sparse.CSR) (func(dst, x []float64), sparse.Linear)
	}{
		{"CSR", func(a *sparse.CSR) (func(dst, x []float64), sparse.Linear) { return a.MulVec, a }},
		{"Packed", func(a *sparse.CSR) (func(dst, x []float64), sparse.Linear) { return sparse.NewOperator(a).MulVec, a }},
		{"PackedTransposed", func(a *sparse.CSR) (func(dst, x []float64), sparse.Linear) {
			return sparse.NewOperator(a).MulTransVec, a.Transpose()
		}},
		{"PackedOrder", func(a *sparse.CSR) (func(dst, x []float64), sparse.Linear) {
			reordered, _, _ := a.Reorder()
			return sparse.NewOperator(reordered).MulVec, a
		}},
	} {
		b.Run(c.name, func(b *testing.B) {
			eachLP(b, func(b *testing.B, m *lp.Model, _ pdhg.Problem) {
				product, shape := c.product(m.A)
				rows, cols := shape.Dims()
				dst, x := make([]float64, rows), corpus.Vector(corpus.Random(1), cols)
				for b.Loop() {
					product(dst, x)
				}
			})
		})
	}
}

// BenchmarkKernel runs each kernel over the columns, fused with Aᵀ if it takes a
// product.
func BenchmarkKernel(b *testing.B) {
	for _, k := range simdtest.Kernels() {
		b.Run(simdtest.Name(k), func(b *testing.B) {
			eachLP(b, func(b *testing.B, _ *lp.Model, problem pdhg.Problem) {
				p, err := core.New(b.Context(), core.Spec{F: problem.F, G: problem.G, A: problem.A}, 1)
				check(b, err)
				defer p.Close()
				run := simdtest.Runner(k, p.X.Side, corpus.Vector(corpus.Random(1), p.Y.Len()))
				for b.Loop() {
					run()
				}
			})
		})
	}
}
