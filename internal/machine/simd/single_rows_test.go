package simd_test

import (
	"math"
	"testing"

	"github.com/saddle/saddle/internal/machine/layout"
	"github.com/saddle/saddle/internal/machine/simd"
	"github.com/saddle/saddle/internal/testkit/plain"
	"github.com/saddle/saddle/internal/testkit/simdtest"
)

// mulSingle multiplies between guard pages, and returns the sums in the caller's order.
func mulSingle(s *source, m *layout.Single, x []float32, streaming bool) []float64 {
	in, sums := guard(s, append(x[:len(x):len(x)], make([]float32, layout.Group)...)), guard(s, make([]float32, m.GhostsAt()))
	for k := range m.Blocks {
		simd.MulSingle(sums[m.Blocks[k].Lo:], &m.Blocks[k], in, streaming)
	}
	product := make([]float64, m.Len)
	m.Order.Unpack(product, widen(sums))
	return product
}

func TestWholeMatricesInFloat32(t *testing.T) {
	check := func(s *source, a *layout.CSR) {
		rows, cols := a.Dims()
		x, sizes := plain.Convert[float32](s.vector(cols)), make([]float64, rows)
		eachNonzero(a, func(i, j int, v float64) { sizes[i] += math.Abs(v * float64(x[j])) })
		for _, m := range []*layout.Single{layout.NewSingle(a, false), layout.NewSingle(a.Transpose(), true)} {
			var twin []float64
			simdtest.With("generic", func() { twin = mulSingle(s, m, x, false) })
			if !sameBits([][]float64{mulSingle(s, m, x, false), mulSingle(s, m, x, true)}, [][]float64{twin, twin}) {
				t.Fatalf("a %d×%d product differs from its twin", rows, cols)
			}
			for i, want := range denseProduct(a, widen(x)) {
				if !(math.Abs(twin[i]-want) <= 1e-4*sizes[i]) {
					t.Fatalf("row %d of a %d×%d product is %v, want %v", i, rows, cols, twin[i], want)
				}
			}
		}
	}
	eachMatrix(t, false, check)

	// These columns are too far apart for indexes of 16 bits.
	s := newSource(t, 1, false)
	defer s.close()
	check(s, s.matrix(200, 100_000, 300))
}
