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
	got, err := lanczos.Norm(t.Context(), blocks.NewSide(alone, 70, 40, nil), blocks.NewSide(alone, 40, 70, nil), a.MulVec, a.MulTransVec, lanczos.Goal{Tol: 1e-12, MaxSteps: 100})
	if want := svd.Values(nil)[0]; err != nil || math.Abs(got-want) > 1e-8*want {
		t.Errorf("got %v and %v, want %v", got, err, want)
	}
}
