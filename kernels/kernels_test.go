package kernels_test

import (
	"slices"
	"testing"

	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/internal/testkit/simdtest"
	"github.com/saddle/saddle/kernels"
	"github.com/saddle/saddle/prox"
)

func TestHalfStepsWorkApartAndInPlace(t *testing.T) {
	simdtest.EachBackend(t, func(t *testing.T) {
		for _, n := range []int{0, 1, 9, 512, 513, 1500} {
			r := corpus.Random(uint64(n))
			z, gradient, cost := corpus.Vector(r, n), corpus.Vector(r, n), corpus.Vector(r, n)
			h := prox.Linear(cost, []float64{0}, nil)
			down, extrapolated, up := make([]float64, n), make([]float64, n), make([]float64, n)
			for i := range n {
				down[i], up[i] = max(0, z[i]-(gradient[i]+cost[i])/2), max(0, z[i]+(gradient[i]-cost[i])/2)
				extrapolated[i] = 2*down[i] - z[i]
			}
			for _, alias := range [][2]int{{2, 3}, {0, 1}, {1, 0}} {
				v := [][]float64{slices.Clone(z), slices.Clone(gradient), make([]float64, n), make([]float64, n)}
				if kernels.Descend(v[alias[0]], v[alias[1]], v[0], v[1], h, 0.5); !slices.Equal(v[alias[0]], down) || !slices.Equal(v[alias[1]], extrapolated) {
					t.Errorf("Descend is wrong for n = %d and outputs %v", n, alias)
				}
				v[0], v[1] = slices.Clone(z), slices.Clone(gradient)
				if kernels.Ascend(v[alias[0]], v[0], v[1], h, 0.5); !slices.Equal(v[alias[0]], up) {
					t.Errorf("Ascend is wrong for n = %d and output %d", n, alias[0])
				}
			}
		}
	})
}

func TestMisusePanics(t *testing.T) {
	v := make([]float64, 64)
	a, b, c, d := v[:16], v[16:32], v[32:48], v[48:]
	for fault, call := range map[string]func(){
		"shifted output":       func() { kernels.Descend(v[33:49], b, c, a, prox.L1(1), 1) },
		"outputs alike":        func() { kernels.Descend(a, a, c, d, prox.L1(1), 1) },
		"short output":         func() { kernels.Descend(a, b[1:], c, d, prox.L1(1), 1) },
		"short gradient":       func() { kernels.Ascend(a, b, c[1:], prox.L1(1), 1) },
		"short coefficient":    func() { kernels.Ascend(a, b, c, prox.Box(d[1:], nil), 1) },
		"output a coefficient": func() { kernels.Ascend(a, b, c, prox.Box(a, nil), 1) },
	} {
		t.Run(fault, func(t *testing.T) {
			defer func() {
				if recover() == nil {
					t.Error("no panic")
				}
			}()
			call()
		})
	}
}
