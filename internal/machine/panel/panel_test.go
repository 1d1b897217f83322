package panel_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"

	"github.com/saddle/saddle/internal/machine/panel"
	"github.com/saddle/saddle/internal/machine/simd"
	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/internal/testkit/simdtest"
)

// random returns a panel whose entries are those of a matrix.
func random(width, height int) (panel.Panel, *mat.Dense) {
	a := mat.NewDense(height, width, corpus.Vector(corpus.Random(1), width*height))
	p := panel.Panel{Values: make([]float64, panel.Size(max(width, 2), height)), Width: width, Height: height}
	for i := range height {
		for k := range width {
			if i == k {
				a.Set(i, k, float64(2*width))
			}
			p.Values[p.Row(i)+k*panel.TileRows] = a.At(i, k)
		}
	}
	return p, a
}

func TestFactorsMultiplyBackWithTheSameBits(t *testing.T) {
	for _, shape := range [][2]int{{2, 2}, {7, 30}, {61, 200}} {
		width, height, hashes := shape[0], shape[1], map[uint64]bool{}
		simdtest.EachBackend(t, func(t *testing.T) {
			p, want := random(width, height)
			d := slices.Repeat([]float64{1e-9}, width)
			p.Factor(d, panel.NewRoom(width))
			l := func(i, k int) float64 {
				if i == k {
					return 1
				}
				return p.Values[p.Row(i)+k*panel.TileRows]
			}
			var lower []float64
			for i := range height {
				for j := range min(i+1, width) {
					total := 0.0
					for k := range j + 1 {
						total += l(i, k) * d[k] * l(j, k)
					}
					if lower = append(lower, l(i, j)); math.Abs(total-want.At(i, j)) > 1e-12 {
						t.Fatalf("%v: entry %d, %d is %v, want %v", shape, i, j, total, want.At(i, j))
					}
				}
			}
			if hashes[simdtest.Hash(lower, d)] = true; len(hashes) > 1 {
				t.Errorf("%v: the bits differ", shape)
			}
		})
	}
}

func TestLinesHaveTheSameBits(t *testing.T) {
	for _, n := range []int{0, 7, 77, panel.LongestCall + 9} {
		hashes := map[uint64]bool{}
		simdtest.EachBackend(t, func(t *testing.T) {
			x, y := corpus.Vector(corpus.Random(1), n), corpus.Vector(corpus.Random(2), n)
			floats.Scale(1.0/3, x)
			want, index := slices.Clone(y), make([]uint32, n)
			var large []int32
			for i, v := range x {
				want[i], index[i] = want[i]+3*v+5*v*v, uint32(n-1-i)
				want[n-1-i] += 7 * v
				if math.Abs(v) > 0.3 {
					large = append(large, int32(i))
				}
			}
			panel.AddScaled(y, 3, x)
			panel.AddSquares(y, 5, x)
			simd.SparseAddScaled(y, 7, x, index)
			dots := []float64{panel.Dot(x, y), simd.SparseInner(x, index, y)}
			backwards := slices.Clone(y)
			slices.Reverse(backwards)
			hashes[simdtest.Hash(y, dots)] = true
			if !floats.EqualApprox(y, want, 1e-14) || !floats.EqualApprox(dots, []float64{floats.Dot(x, y), floats.Dot(x, backwards)}, 1e-11) ||
				!slices.Equal(panel.AppendLarge(nil, x, 0.3), large) || len(hashes) > 1 {
				t.Errorf("a line of %d is wrong, or its bits differ", n)
			}
		})
	}
}

// benchSize is the order of the square that is updated or factorised, by panels of depth columns.
const benchSize, depth = 500, 125

func gigaflops(b *testing.B, flops float64) {
	b.ReportMetric(flops*float64(b.N)/b.Elapsed().Seconds()/1e9, "GFLOPS")
}

// BenchmarkUpdate subtracts L·D·Lᵀ from a square, beside gonum's Dgemm.
func BenchmarkUpdate(b *testing.B) {
	const flops = 2.0 * benchSize * benchSize * depth
	simdtest.EachBackend(b, func(b *testing.B) {
		from, _ := random(depth, benchSize+depth)
		to, _ := random(depth, benchSize+depth)
		u := panel.Update{From: from, D: slices.Repeat([]float64{1e-9}, depth), End: depth, Lo: depth, Hi: benchSize + depth}
		var where []int32
		for i := range benchSize + depth {
			u.Rows, where = append(u.Rows, int32(i)), append(where, int32(to.Row(i)))
		}
		room := panel.NewRoom(depth)
		for b.Loop() {
			for range benchSize / depth {
				to.Subtract(&u, 0, where, room)
			}
		}
		gigaflops(b, flops)
	})
	b.Run("gonum", func(b *testing.B) {
		_, l := random(depth, benchSize)
		square := mat.NewDense(benchSize, benchSize, nil)
		for b.Loop() {
			blas64.Gemm(blas.NoTrans, blas.Trans, -1, l.RawMatrix(), l.RawMatrix(), 1, square.RawMatrix())
		}
		gigaflops(b, flops)
	})
}

// BenchmarkFactor finds a panel's LDLᵀ, most of which is the triangular solve. Gonum's is Cholesky and Dtrsm.
func BenchmarkFactor(b *testing.B) {
	const flops = depth * depth * (benchSize - 2.0*depth/3)
	fresh, a := random(depth, benchSize)
	simdtest.EachBackend(b, func(b *testing.B) {
		p, room, d := fresh, panel.NewRoom(depth), make([]float64, depth)
		p.Values = slices.Clone(fresh.Values)
		for b.Loop() {
			copy(p.Values, fresh.Values)
			copy(d, slices.Repeat([]float64{1e-9}, depth))
			p.Factor(d, room)
		}
		gigaflops(b, flops)
	})
	b.Run("gonum", func(b *testing.B) {
		work := mat.DenseCopyOf(a)
		for b.Loop() {
			work.Copy(a)
			l, _ := lapack64.Potrf(blas64.Symmetric{N: depth, Stride: depth, Data: work.RawMatrix().Data, Uplo: blas.Lower})
			blas64.Trsm(blas.Right, blas.Trans, 1, l, work.Slice(depth, benchSize, 0, depth).(*mat.Dense).RawMatrix())
		}
		gigaflops(b, flops)
	})
}
