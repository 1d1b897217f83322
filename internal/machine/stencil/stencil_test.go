package stencil_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/saddle/saddle/internal/machine/layout"
	"github.com/saddle/saddle/internal/machine/simd"
	"github.com/saddle/saddle/internal/machine/stencil"
	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/internal/testkit/simdtest"
)

var shapes = [][]int{{1}, {2}, {1100}, {1, 9}, {9, 1}, {2, 2}, {13, 21}, {3, 80}, {1, 1, 1}, {5, 4, 3}, {3, 1, 17}, {6, 7, 9}}

func count(shape []int) int {
	n := 1
	for _, extent := range shape {
		n *= extent
	}
	return n
}

// place returns the indexes of entry k, and index the reverse, or −1 outside the array.

func place(k int, shape []int) []int {
	at := make([]int, len(shape))
	for a := len(shape) - 1; a >= 0; a-- {
		at[a], k = k%shape[a], k/shape[a]
	}
	return at
}

func index(at, shape []int) (k int) {
	for a, extent := range shape {
		if at[a] < 0 || at[a] >= extent {
			return -1
		}
		k = k*extent + at[a]
	}
	return k
}

func TestGradientsMatchTheirMatrices(t *testing.T) {
	r := corpus.Random(1)
	for _, shape := range shapes {
		for _, axes := range [][]int{place(0, shape)[:1], r.Perm(len(shape)), {len(shape) - 1}} {
			n := count(shape)
			want := mat.NewDense(len(axes)*n, n, nil)
			for row := range len(axes) * n {
				at := place(row%n, shape)
				if at[axes[row/n]]++; index(at, shape) >= 0 {
					want.Set(row, row%n, -1)
					want.Set(row, index(at, shape), 1)
				}
			}
			g, err := stencil.NewGradient(shape, axes)
			if err != nil {
				t.Fatal(err)
			}
			check(t, r, g, want, true)
		}
	}
}

// kernels returns a dense kernel, a separable one, a symmetric one, and one with whole lines of zeros.
func kernels(r *rand.Rand, shape []int) [][]float64 {
	n, width := count(shape), shape[len(shape)-1]
	dense, separable, symmetric, gapped := corpus.Vector(r, n), make([]float64, n), make([]float64, n), make([]float64, n)
	for k := range n {
		separable[k], symmetric[k] = dense[k/width]*dense[k%width], dense[k]+dense[n-width-k/width*width+k%width]
		gapped[k] = dense[k] * float64(k/width%2*(k%3))
	}
	return [][]float64{dense, separable, symmetric, gapped}
}

func TestConvolutionsMatchTheirMatrices(t *testing.T) {
	r := corpus.Random(1)
	for _, shape := range shapes {
		extents, n := make([]int, len(shape)), count(shape)
		for a := range extents {
			extents[a] = 1 + 2*r.IntN(4)
		}
		for _, kernel := range kernels(r, extents) {
			want := mat.NewDense(n, n, nil)
			for row := range n {
				for k, weight := range kernel {
					at := place(row, shape)
					for a, within := range place(k, extents) {
						at[a] += extents[a]/2 - within
					}
					if column := index(at, shape); column >= 0 {
						want.Set(row, column, weight)
					}
				}
			}
			c, err := stencil.NewConvolution(kernel, extents, shape)
			if err != nil {
				t.Fatal(err)
			}
			check(t, r, c, want, false)
		}
	}
}

func check(t *testing.T, r *rand.Rand, s stencil.Stencil, want *mat.Dense, exactNorm bool) {
	t.Helper()
	rows, cols := s.Dims()
	if wantRows, wantCols := want.Dims(); rows != wantRows || cols != wantCols {
		t.Fatalf("it is %d×%d, want %d×%d", rows, cols, wantRows, wantCols)
	}
	if rows < 200 {
		var svd mat.SVD
		svd.Factorize(want, mat.SVDNone)
		if norm := svd.Values(nil)[0]; s.Norm() < norm-1e-12 || exactNorm && s.Norm() > norm+1e-12 {
			t.Errorf("%d×%d: the norm is %v, want %v", rows, cols, s.Norm(), norm)
		}
	}
	checkProducts[float64](t, r, s, want, 1e-13)
	checkProducts[float32](t, r, s, want, 1e-5)
}

// checkProducts takes each in random parts, which must not change its bits on any backend.
func checkProducts[V layout.Float](t *testing.T, r *rand.Rand, s stencil.Stencil, a *mat.Dense, precision float64) {
	t.Helper()
	forward, backward := stencil.Ranges[V](s)
	for k, m := range []mat.Matrix{a, a.T()} {
		rows, cols := m.Dims()
		x, in := corpus.Vector(r, cols), make([]V, cols)
		for j, v := range x {
			in[j] = V(v)
		}
		var want mat.VecDense
		want.MulVec(m, mat.NewVecDense(cols, x))
		hashes := map[uint64]bool{}
		for _, backend := range slices.Repeat(simd.Backends(), 2) {
			out, got := slices.Repeat([]V{V(math.NaN())}, rows), make([]float64, rows)
			for lo, hi := 0, 0; lo < rows; lo = hi {
				hi = lo + 1 + r.IntN(rows-lo)
				simdtest.With(backend, func() { []stencil.Range[V]{forward, backward}[k](out[lo:hi], in, lo) })
			}
			for i, v := range out {
				got[i] = float64(v)
			}
			if hashes[simdtest.Hash(got)] = true; !floats.EqualApprox(got, want.RawVector().Data, precision) || len(hashes) > 1 {
				t.Fatalf("%s, %d×%d: the product is wrong, or its bits differ", backend, rows, cols)
			}
		}
	}
}
