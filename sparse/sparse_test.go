package sparse_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"pgregory.net/rapid"

	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/sparse"
)

func TestBadArraysAreRefused(t *testing.T) {
	for _, c := range []struct {
		rows            int
		starts, columns []int
		values          []float64
		want            string
	}{
		{1, []int{0, 1}, []int{2}, []float64{1}, "column index 2"},
		{1, []int{0, 1}, []int{-1}, []float64{1}, "column index -1"},
		{2, []int{0, 2, 1}, []int{0}, []float64{1}, "decrease at row 1"},
		{2, []int{0, 1}, []int{0}, []float64{1}, "2 row pointers"},
		{1, []int{0, 2}, []int{0}, []float64{1}, "want 0 to 1"},
		{1, []int{0, 1}, []int{0, 1}, []float64{1}, "2 column indexes"},
		{2, []int{0, 0, 1}, []int{1}, []float64{math.NaN()}, "row 1, column 1 is NaN"},
		{1, []int{0, 1}, []int{0}, []float64{math.Inf(1)}, "+Inf"},
		{-1, nil, nil, nil, "dimensions"},
	} {
		if _, err := sparse.NewCSR(c.rows, 2, c.starts, c.columns, c.values); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want %q", err, c.want)
		}
	}
	if _, err := sparse.FromTriplets(2, 2, []int{2}, []int{0}, []float64{1}); err == nil {
		t.Error("a triplet outside the matrix was accepted")
	}
	if _, err := sparse.FromMatrix(mat.NewDense(1, 1, []float64{math.NaN()})); err == nil {
		t.Error("a NaN was accepted")
	}
}

func TestAgreesWithGonum(t *testing.T) {
	agrees := rapid.Custom(func(t *rapid.T) bool {
		rows, cols, n := rapid.IntRange(1, 40).Draw(t, "rows"), rapid.IntRange(1, 40).Draw(t, "cols"), rapid.IntRange(0, 300).Draw(t, "n")
		is, js := rapid.SliceOfN(rapid.IntRange(0, rows-1), n, n).Draw(t, "i"), rapid.SliceOfN(rapid.IntRange(0, cols-1), n, n).Draw(t, "j")
		r := corpus.Random(rapid.Uint64().Draw(t, "seed"))
		vs, x, y, dense := corpus.Vector(r, n), corpus.Vector(r, cols), corpus.Vector(r, rows), mat.NewDense(rows, cols, nil)
		for k, v := range vs {
			dense.Set(is[k], js[k], dense.At(is[k], js[k])+v)
		}
		a, err := sparse.FromTriplets(rows, cols, is, js, vs)
		copied, copyErr := sparse.FromMatrix(dense.T())
		if err != nil || copyErr != nil {
			return false
		}
		var ax, aty mat.VecDense
		ax.MulVec(dense, mat.NewVecDense(cols, x))
		aty.MulVec(dense.T(), mat.NewVecDense(rows, y))
		ok := mat.Equal(a, dense) && mat.Equal(a.Transpose(), dense.T()) && mat.Equal(copied, a.T())
		for _, op := range []sparse.Linear{a, sparse.NewOperator(a)} {
			gotAx, gotAty := make([]float64, rows), make([]float64, cols)
			op.MulVec(gotAx, x)
			op.MulTransVec(gotAty, y)
			ok = ok && floats.Equal(gotAx, ax.RawVector().Data) && floats.Equal(gotAty, aty.RawVector().Data)
		}
		packed, rowOrder, colOrder := a.Reorder()
		packed.DoNonZero(func(i, j int, v float64) { ok = ok && v == dense.At(rowOrder[i], colOrder[j]) })
		var svd mat.SVD
		return ok && packed.NNZ() == a.NNZ() && svd.Factorize(dense, mat.SVDNone) && math.Abs(sparse.Norm(a)-svd.Values(nil)[0]) < 1e-9
	})
	for seed := range 200 {
		if !agrees.Example(seed) {
			t.Fatalf("seed %d", seed)
		}
	}
}

func TestEmptyMatrices(t *testing.T) {
	for _, size := range [][2]int{{0, 0}, {0, 3}, {20, 0}, {20, 3}} {
		a, err := sparse.FromTriplets(size[0], size[1], nil, nil, nil)
		if err != nil {
			t.Fatal(err)
		}
		for _, op := range []sparse.Linear{a, sparse.NewOperator(a)} {
			x, y := slices.Repeat([]float64{1}, size[1]), slices.Repeat([]float64{1}, size[0])
			op.MulVec(y, x)
			op.MulTransVec(x, y)
			if floats.Sum(x)+floats.Sum(y)+sparse.Norm(op) != 0 {
				t.Errorf("%v gives %v and %v", size, x, y)
			}
		}
	}
}

func TestNormOfExtremeMatrices(t *testing.T) {
	for _, size := range []float64{1e-200, 1e200} {
		a, err := sparse.FromMatrix(mat.NewDense(1, 2, []float64{3 * size, 4 * size}))
		if err != nil || math.Abs(sparse.Norm(a)/size-5) > 1e-12 {
			t.Errorf("got %v (%v), want %v", sparse.Norm(a), err, 5*size)
		}
	}
}

func TestMisuseOfProductsPanics(t *testing.T) {
	a, v := corpus.Matrix(corpus.Random(1), 8, 8, 2), make([]float64, 16)
	for _, op := range []sparse.Linear{a, sparse.NewOperator(a)} {
		for _, product := range []func(dst, x []float64){op.MulVec, op.MulTransVec} {
			for fault, dst := range map[string][]float64{"same": v[:8], "overlapping": v[7:15], "short": v[9:]} {
				func() {
					defer func() {
						if recover() == nil {
							t.Errorf("%T accepts a dst that is %s", op, fault)
						}
					}()
					product(dst, v[:8])
				}()
			}
		}
	}
}

func TestMulVecToMatchesGonum(t *testing.T) {
	r := corpus.Random(1)
	a, strided := corpus.Matrix(r, 30, 30, 4), mat.NewDense(30, 2, corpus.Vector(r, 60))
	for _, op := range []interface {
		MulVecTo(dst *mat.VecDense, trans bool, x mat.Vector)
	}{a, sparse.NewOperator(a)} {
		for trans, dense := range map[bool]mat.Matrix{false: a, true: a.T()} {
			var want, fresh mat.VecDense
			want.MulVec(dense, strided.ColView(0))
			same, column := mat.VecDenseCopyOf(strided.ColView(0)), strided.ColView(1).(*mat.VecDense)
			op.MulVecTo(&fresh, trans, strided.ColView(0))
			op.MulVecTo(column, trans, same)
			op.MulVecTo(same, trans, same)
			for _, got := range []mat.Vector{&fresh, column, same} {
				if !mat.EqualApprox(got, &want, 1e-14) {
					t.Errorf("%T, transposed %v: got %v", op, trans, got)
				}
			}
		}
	}
}
