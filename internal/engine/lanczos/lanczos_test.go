package lanczos_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/saddle/saddle/internal/engine/lanczos"
	"github.com/saddle/saddle/internal/machine/blocks"
	"github.com/saddle/saddle/internal/machine/team"
	"github.com/saddle/saddle/internal/testkit/corpus"
)

func TestTheNormIsTheLargestSingularValue(t *testing.T) {
	a, alone := corpus.Matrix(corpus.Random(1), 40, 70, 5), team.New(1)
	defer alone.Close()
	var svd mat.SVD
	svd.Factorize(a, mat.SVDNone)
	got, err := lanczos.Norm(t.Context(), blocks.NewSide(alone, 70), blocks.NewSide(alone, 40), a.MulVec, a.MulTransVec, lanczos.Goal{Tol: 1e-12, MaxSteps: 100})
	if want := svd.Values(nil)[0]; err != nil || math.Abs(got-want) > 1e-8*want {
		t.Errorf("got %v and %v, want %v", got, err, want)
	}
}

// A spectrum that fills [−10, −0.1] settles slowly. One eigenvalue just above zero must still be found.
func TestANegativeSpectrumEndsEarly(t *testing.T) {
	const n = 5000
	alone := team.New(1)
	defer alone.Close()
	for _, top := range []float64{-0.1, 1e-4} {
		steps := 0
		got, err := lanczos.Largest(t.Context(), blocks.NewSide(alone, n), func(dst, x []float64) {
			steps++
			for i := range dst {
				dst[i] = -(0.1 + 9.9*float64(i)/n) * x[i]
			}
			dst[0] = top * x[0]
		}, lanczos.Goal{Tol: 1e-9, MaxSteps: 2000, UnlessNegative: true})
		if err != nil || steps > 300 || math.Abs(got-top) > 0.01*math.Abs(top) {
			t.Errorf("got %v and %v after %d steps, want %v", got, err, steps, top)
		}
	}
}
