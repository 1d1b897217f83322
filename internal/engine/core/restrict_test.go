package core_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/machine/simd"
	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/prox"
)

// someOf selects about the given share of a half, and holds the rest at 0 or anywhere.
func someOf(r *rand.Rand, h *core.Half, share float64, atZero bool) core.Selection {
	s := core.Selection{Z: corpus.Vector(r, h.Len()), Scratch: h.Vector()}
	for i := range s.Z {
		if r.Float64() < share {
			s.Free = append(s.Free, uint32(i))
		} else if atZero {
			s.Z[i] = 0
		}
	}
	return s
}

func step(h *core.Half, z, other []float64) []float64 {
	k := simd.ProxStep{Z: z, Next: h.Vector(), Reflected: h.Vector(), Product: h.Vector(), Step: 0.3}
	h.Step(&k, other, nil)
	return k.Next
}

func taken(part *core.Half, whole []float64) []float64 {
	v := part.Vector()
	part.Order.Pack(v, whole)
	return v
}

func TestRestrictedStepIsPartOfTheWholeStep(t *testing.T) {
	const rows, cols = 700, 1500
	r := corpus.Random(1)
	spec := core.Spec{
		A: corpus.Matrix(r, rows, cols, 60),
		F: prox.Separable{Quadratic: []float64{0.5}, Left: []float64{-1}, Right: []float64{2}, Lower: []float64{-0.5}},
		G: prox.Separable{Left: corpus.Vector(r, rows), Right: []float64{math.Inf(1)}},
	}
	p, err := core.New(t.Context(), spec, 0)
	if err != nil {
		t.Fatal(err)
	}
	defer p.Close()

	for trial, share := range []float64{0.3, 0.9, 0.02, 1, 0.5, 0.5} {
		x, y := someOf(r, &p.X, share, trial%2 == 1), someOf(r, &p.Y, share, trial%3 == 2)
		partX, partY := p.Restrict(x, y)
		if partX.Len() != len(x.Free) || partY.Len() != len(y.Free) {
			t.Fatalf("trial %d: %d×%d, want %d×%d", trial, partY.Len(), partX.Len(), len(y.Free), len(x.Free))
		}
		px, py := taken(partX, x.Z), taken(partY, y.Z)
		got := append(step(partX, px, py), step(partY, py, px)...)
		want := append(taken(partX, step(&p.X, x.Z, y.Z)), taken(partY, step(&p.Y, y.Z, x.Z))...)
		for k := range want {
			if !(math.Abs(got[k]-want[k]) <= 1e-12) {
				t.Fatalf("trial %d: coordinate %d steps to %v, want %v", trial, k, got[k], want[k])
			}
		}
	}
}
