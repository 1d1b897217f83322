package program_test

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/sparse"
)

func TestCanonicalMatricesHaveNoZerosOrRepeats(t *testing.T) {
	for name, c := range map[string]struct {
		columns []int
		values  []float64
		entries int
	}{
		"in order":            {[]int{0, 1, 2}, []float64{1, 2, 3}, 3},
		"out of order":        {[]int{2, 0, 1}, []float64{1, 2, 3}, 3},
		"a zero":              {[]int{0, 1, 2}, []float64{1, 0, 3}, 2},
		"a repeat":            {[]int{1, 1, 2}, []float64{1, 2, 3}, 2},
		"a repeat, far apart": {[]int{2, 0, 2}, []float64{1, 2, 3}, 2},
		"repeats that cancel": {[]int{2, 0, 2}, []float64{3, 2, -3}, 1},
	} {
		a, err := sparse.NewCSR(2, 3, []int{0, 3, 6}, slices.Repeat(c.columns, 2), slices.Repeat(c.values, 2))
		if err != nil {
			t.Fatal(err)
		}
		got, err := (&program.Program{A: a}).Canonical()
		if err != nil || got.A.NNZ() != 2*c.entries || !mat.Equal(got.A, a) || (got.A == a) != (c.entries == 3) {
			t.Errorf("%s: %v, %v", name, err, mat.Formatted(got.A))
		}
	}
}

func TestACanonicalQIsSymmetric(t *testing.T) {
	a, _ := sparse.NewCSR(0, 2, []int{0}, nil, nil)
	for mirror, valid := range map[float64]bool{1 + 0x1p-30: true, 1.1: false} {
		q, _ := sparse.FromMatrix(mat.NewDense(2, 2, []float64{2, 1, mirror, 2}))
		got, err := (&program.Program{A: a, Q: q}).Canonical()
		if (err == nil) != valid || valid && (got.Q.At(0, 1) != (1+mirror)/2 || got.Q.At(1, 0) != got.Q.At(0, 1)) {
			t.Errorf("with %v across from 1: %v", mirror, err)
		}
	}
}
