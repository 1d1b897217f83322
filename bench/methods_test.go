package bench

import (
	"bytes"
	"fmt"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	gonum "gonum.org/v1/gonum/optimize/convex/lp"

	"github.com/saddle/saddle/internal/testkit/benchkit"
	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/lp/lpio"
	"github.com/saddle/saddle/pdhg"
)

func BenchmarkSolve(b *testing.B) {
	benchkit.EachLP(b, func(b *testing.B, m *lp.Model, _ pdhg.Problem) {
		for b.Loop() {
			s, err := lp.Solve(b.Context(), m, &lp.Settings{Tol: 1e-4, Threads: 1, Stop: lp.StopNorm})
			benchkit.Check(b, err)
			b.ReportMetric(float64(s.Iterations), "iterations")
		}
	})
}

func BenchmarkRead(b *testing.B) {
	m, _ := corpus.LP(1, 100_000)
	for name, format := range map[string]lpio.Format{"MPS": lpio.MPS, "LP": lpio.LP} {
		b.Run(name, func(b *testing.B) {
			var file bytes.Buffer
			_, err := lpio.Write(&file, m, format)
			b.SetBytes(int64(file.Len()))
			b.ReportAllocs()
			for b.Loop() {
				benchkit.Check(b, err)
				_, _, err = lpio.Read(bytes.NewReader(file.Bytes()), nil)
			}
		})
	}
}

// BenchmarkSimplex shows where lp.Simplex overtakes gonum's, on dense LPs with twice
// as many columns as rows.
func BenchmarkSimplex(b *testing.B) {
	for _, rows := range []int{5, 10, 20, 50, 100, 200} {
		r := corpus.Random(1)
		a, c := mat.NewDense(rows, 2*rows, corpus.Vector(r, 2*rows*rows)), corpus.Vector(r, 2*rows)
		floats.AddConst(1, c)
		var limits mat.VecDense
		limits.MulVec(a, mat.NewVecDense(2*rows, c))
		for k, simplex := range []func([]float64, mat.Matrix, []float64, float64, []int) (float64, []float64, error){lp.Simplex, gonum.Simplex} {
			b.Run(fmt.Sprint(rows, "/", []string{"saddle", "gonum"}[k]), func(b *testing.B) {
				for b.Loop() {
					_, _, err := simplex(c, a, limits.RawVector().Data, 1e-10, nil)
					benchkit.Check(b, err)
				}
			})
		}
	}
}
