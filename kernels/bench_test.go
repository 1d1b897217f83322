package kernels_test

import (
	"testing"

	"github.com/saddle/saddle/internal/testkit/benchkit"
	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/kernels"
	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/pdhg"
	"github.com/saddle/saddle/prox"
	"github.com/saddle/saddle/sparse"
)

func vector(n int) []float64 { return corpus.Vector(corpus.Random(uint64(n)), n) }

func BenchmarkDescend(b *testing.B) {
	benchkit.EachLP(b, func(b *testing.B, m *lp.Model, _ pdhg.Problem) {
		n, f := len(m.Cost), prox.Linear(m.Cost, m.Lower, m.Upper)
		next, extrapolated, x, gradient := vector(n), vector(n), vector(n), vector(n)
		for b.Loop() {
			kernels.Descend(next, extrapolated, x, gradient, f, 0.1)
		}
	})
}

func BenchmarkAscend(b *testing.B) {
	benchkit.EachLP(b, func(b *testing.B, m *lp.Model, _ pdhg.Problem) {
		n, g := len(m.RowLower), prox.Support(m.RowLower, m.RowUpper)
		next, y, gradient := vector(n), vector(n), vector(n)
		for b.Loop() {
			kernels.Ascend(next, y, gradient, g, 0.1)
		}
	})
}

// timeMetric times a method of the metric, at the paper's step.
func timeMetric(b *testing.B, apply func(p *kernels.Metric, dst, v []float64)) {
	benchkit.EachLP(b, func(b *testing.B, m *lp.Model, _ pdhg.Problem) {
		step := 0.5 / sparse.Norm(m.A)
		p, err := kernels.NewMetric(m.A, step, step)
		benchkit.Check(b, err)
		dst, v := vector(p.Len()), vector(p.Len())
		for b.Loop() {
			apply(p, dst, v)
		}
	})
}

func BenchmarkMetricMulVec(b *testing.B) { timeMetric(b, (*kernels.Metric).MulVec) }
func BenchmarkMetricSolve(b *testing.B)  { timeMetric(b, (*kernels.Metric).Solve) }
