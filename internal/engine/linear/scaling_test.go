package linear_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/saddle/saddle/internal/engine/linear"
	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/sparse"
)

func norm(a mat.Matrix) float64 {
	var svd mat.SVD
	svd.Factorize(a, mat.SVDNone)
	return svd.Values(nil)[0]
}

func apart([]float64, func(a, b float64) float64) bool { return false }

func together(values []float64, join func(a, b float64) float64) bool {
	for _, v := range values {
		values[0] = join(values[0], v)
	}
	copy(values, slices.Repeat(values[:1], len(values)))
	return true
}

// The scaled matrix must have a norm of at most 1, and not much less, whatever its units, signs and groups.
func TestScalingsAreValidAndTight(t *testing.T) {
	r := corpus.Random(1)
	for draw := range 48 {
		rows, cols := 1+r.IntN(70), 1+r.IntN(70)
		table, units := mat.NewDense(rows, cols, corpus.Vector(r, rows*cols)), corpus.Vector(r, rows+cols)
		table.Apply(func(i, j int, v float64) float64 {
			if draw%2 == 0 {
				v = max(v, 0)
			}
			return v * math.Pow(10, 6*(units[i]+units[rows+j]))
		}, table)
		a, _ := sparse.FromMatrix(table)
		m, err := linear.New(a)
		if err != nil {
			t.Fatal(err)
		}
		levellers := []linear.Leveller{apart, together}
		s, err := m.Scale(t.Context(), levellers[draw/2%2], levellers[draw/4%2])
		if err != nil || m.Norm() < (1-1e-12)*norm(table) {
			t.Fatalf("draw %d: %v; the bound on the norm is %v, and that is %v", draw, err, m.Norm(), norm(table))
		}
		table.Apply(func(i, j int, v float64) float64 { return v * math.Sqrt(s.Steps[i]/max(s.Loads[j], 1e-300)) }, table)
		if got := norm(table); got > 1+1e-12 || got < 0.9 {
			t.Errorf("draw %d: the scaled norm is %v", draw, got)
		}
	}
}
