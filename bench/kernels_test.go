package bench

import (
	"testing"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/testkit/benchkit"
	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/internal/testkit/simdtest"
	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/pdhg"
)

// BenchmarkKernel runs each kernel over the columns, fused with Aᵀ if it takes a
// product.
func BenchmarkKernel(b *testing.B) {
	for _, k := range simdtest.Kernels() {
		b.Run(simdtest.Name(k), func(b *testing.B) {
			benchkit.EachLP(b, func(b *testing.B, _ *lp.Model, problem pdhg.Problem) {
				p, err := core.New(b.Context(), core.Spec{F: problem.F, G: problem.G, A: problem.A}, 1)
				benchkit.Check(b, err)
				defer p.Close()
				run := simdtest.Runner(k, p.X.Side, corpus.Vector(corpus.Random(1), p.Y.Len()))
				for b.Loop() {
					run()
				}
			})
		})
	}
}
