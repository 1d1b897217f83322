package terms_test

import (
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/saddle/saddle/internal/engine/convex"
	"github.com/saddle/saddle/internal/engine/terms"
	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/internal/testkit/planted"
	"github.com/saddle/saddle/internal/testkit/simdtest"
)

// By its definition, the prox at u + s·y is u just if y is a subgradient at u.
func TestEachProxMeetsItsDefinition(t *testing.T) {
	simdtest.EachBackend(t, func(t *testing.T) {
		r := corpus.Random(1)
		for _, name := range planted.Names {
			for draw := range 40 {
				n, step := []int{1, 6, 24, 35, 2100}[draw%5], []float64{1, 0.01, 30}[draw%3]
				p := planted.Draw(r, name, n).Ruled(r, draw%4)
				if draw%7 == 0 {
					p = planted.Join(planted.Draw(r, "huber", 3), p.Conjugate())
				}
				v := floats.AddScaledTo(make([]float64, len(p.U)), p.U, step, p.Y)
				size := 1 + floats.Norm(v, 2) + step
				for precision, got := range map[float64][]float64{
					1e-13: terms.ProxOf[float64](t, convex.Function(p.Function), v, step),
					1e-5:  terms.ProxOf[float32](t, convex.Function(p.Function), v, step),
				} {
					if off := floats.Distance(got, p.U, 2); !(off <= precision*size) {
						t.Errorf("%s of %d, at a step of %v: off by %.1e, want %.0e", p.Name, n, step, off/size, precision)
					}
				}
			}
		}
	})
}
