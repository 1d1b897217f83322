package table_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/internal/testkit/simdtest"
	"github.com/saddle/saddle/models/internal/table"
	"github.com/saddle/saddle/sparse"
)

const rows, cols = 150, 61

// each runs a test on full, nearly full and sparse tables, and on some whose rows are out of order, or repeat entries too.
// The first column is always full.
func each(t *testing.T, test func(t *testing.T, tab *table.Table, a *mat.Dense)) {
	simdtest.EachBackend(t, func(t *testing.T) {
		for _, c := range []struct{ oneIn, copies, turned int }{{1, 1, 0}, {2, 1, 0}, {5, 1, 0}, {1, 2, 0}, {5, 2, 0}, {1, 1, 1}, {5, 1, 1}} {
			r, starts := corpus.Random(1), []int{0}
			var columns []int
			for range rows {
				for k := range c.copies * cols {
					if k == 0 || r.IntN(c.oneIn*c.copies) < 1 {
						columns = append(columns, k%cols)
					}
				}
				if len(starts)%2*c.turned == 1 {
					slices.Reverse(columns[starts[len(starts)-1]:])
				}
				starts = append(starts, len(columns))
			}
			a, err := sparse.NewCSR(rows, cols, starts, columns, corpus.Vector(r, len(columns)))
			if err != nil {
				t.Fatal(err)
			}
			tab, err := table.New(a)
			if err != nil || tab.Dense() != (c.oneIn < 5) {
				t.Fatalf("%+v: %v", c, err)
			}
			test(t, tab, mat.DenseCopyOf(a))
		}
	})
}

func weights() []float64 {
	w := make([]float64, rows)
	for i := range w {
		w[i] = float64(i % 3)
	}
	return w
}

func TestProducts(t *testing.T) {
	each(t, func(t *testing.T, tab *table.Table, a *mat.Dense) {
		all, r := tab.Select(nil).Lines, corpus.Random(2)
		few := make([]float64, cols)
		few[3], few[40] = 1, -2
		for _, x := range [][]float64{corpus.Vector(r, cols), few} {
			got, want := mat.NewVecDense(rows, nil), new(mat.VecDense)
			tab.Products(got.RawVector().Data, all, x)
			if want.MulVec(a, mat.NewVecDense(cols, x)); !mat.EqualApprox(got, want, 1e-13) {
				t.Error("Ax is wrong")
			}
		}
		y, got, want := corpus.Vector(r, rows), mat.NewVecDense(cols, nil), new(mat.VecDense)
		tab.Combine(got.RawVector().Data, all, y)
		if want.MulVec(a.T(), mat.NewVecDense(rows, y)); !mat.EqualApprox(got, want, 1e-13) {
			t.Error("Aᵀy is wrong")
		}
	})
}

func TestGramAndColumns(t *testing.T) {
	each(t, func(t *testing.T, tab *table.Table, a *mat.Dense) {
		var want mat.Dense
		want.Product(a.T(), mat.NewDiagDense(rows, weights()), a)
		chosen := tab.Select(weights())
		squares, counts := tab.Squares(chosen)
		for _, set := range [][]int{{0, 2, 3, 9, 17, 18, 19, 30, 44, 60}, tab.Select(nil).Lines[:cols]} {
			stride, columns := len(set)+1, tab.Columns(chosen, set, counts, nil)
			gram := make([]float64, stride*stride)
			tab.Gram(gram, stride, chosen, set, func(int) bool { return false })
			for k, i := range set {
				column := make([]float64, columns.Width)
				columns.AddTo(column, 1, k)
				for l, j := range set {
					if got := []float64{gram[k*stride+l], columns.Dot(l, column), squares[i]}; !floats.EqualApprox(got, []float64{want.At(i, j), want.At(i, j), want.At(i, i)}, 1e-12) {
						t.Fatalf("columns %d and %d give %v, want %v", i, j, got, want.At(i, j))
					}
				}
			}
		}
	})
}

func TestCentring(t *testing.T) {
	each(t, func(t *testing.T, tab *table.Table, a *mat.Dense) {
		centred, means, err := tab.Centred(tab.Select(weights()))
		if err != nil {
			t.Fatal(err)
		}
		got, err := centred.CSR(slices.Repeat([]float64{2}, rows), true)
		if err != nil {
			t.Fatal(err)
		}
		want := mat.NewDense(rows, cols+1, nil)
		want.Apply(func(i, j int, _ float64) float64 {
			if j == cols {
				return 2
			}
			return 2 * (a.At(i, j) - means[j])
		}, want)
		if mean := floats.Dot(mat.Col(nil, 0, got), weights()); !mat.EqualApprox(got, want, 1e-14) || math.Abs(mean) > 1e-12 {
			t.Errorf("the first column sums to %v, with the means %v", mean, means)
		}
	})
}
