package blocks_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/saddle/saddle/internal/machine/blocks"
	"github.com/saddle/saddle/internal/machine/layout"
	"github.com/saddle/saddle/internal/machine/simd"
	"github.com/saddle/saddle/internal/machine/team"
	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/internal/testkit/simdtest"
)

func TestProductsAndSumsAreRightAndTheSameOnAnyTeam(t *testing.T) {
	const rows, cols = 9000, 500
	r := corpus.Random(1)
	a, x := corpus.Matrix(r, rows, cols, 8), corpus.Vector(r, cols)
	want, wantSizes := make([]float64, rows), make([]float64, rows)
	a.DoNonZero(func(i, j int, v float64) { want[i], wantSizes[i] = want[i]+v*x[j], wantSizes[i]+math.Abs(v*x[j]) }) // these sums are exact
	sums := map[float64]bool{}
	simdtest.EachBackend(t, func(t *testing.T) {
		for size := 1; size <= 3; size++ {
			threads := team.New(size)
			side, got, gotSizes := blocks.NewPackedSide(threads, (*layout.CSR)(a).PackRows()), make([]float64, rows), make([]float64, rows)
			side.Fold(simd.Sum, got, x)
			side.Fold(simd.AbsSum, gotSizes, x)
			plain := blocks.NewSide(threads, rows)
			plain.Each(&simd.Dot{X: got, Y: got})
			sum := plain.Sums()[0]
			threads.Close()
			if sums[sum] = true; !slices.Equal(got, want) || !slices.Equal(gotSizes, wantSizes) || math.Abs(sum/floats.Dot(want, want)-1) > 1e-13 || len(sums) > 1 {
				t.Errorf("on %d threads a product is wrong, or the sums are %v", size, sums)
			}
		}
	})
}
