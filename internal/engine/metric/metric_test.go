package metric_test

import (
	"cmp"
	"slices"
	"testing"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/engine/lanczos"
	"github.com/saddle/saddle/internal/engine/metric"
	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/internal/testkit/dense"
)

func TestEachBracketHoldsADenseActiveSetsValue(t *testing.T) {
	for seed := range uint64(20) {
		r := corpus.Random(seed)
		reference := dense.Random(r, 7, 9, 0)
		given := reference.Saddle()
		p, err := core.New(t.Context(), core.Spec{F: given.F, G: given.G, A: given.A, Q: given.Q}, 1)
		if err != nil {
			t.Fatal(err)
		}
		norms, err := p.Norms(t.Context(), lanczos.Goal{Tol: 1e-9, MaxSteps: 100})
		z := p.NewPoint()
		if err = cmp.Or(err, p.Place(&z, corpus.Vector(r, 9), corpus.Vector(r, 7))); err != nil {
			t.Fatal(err)
		}
		step := norms.DefaultStep()
		want, _ := reference.IDS(dense.Inverse(reference.Metric(step, step)), slices.Concat(p.X.Export(z.X), p.Y.Export(z.Y)))
		m := metric.New(p, norms, step, step)
		for name, c := range map[string]struct {
			metric.Value
			width float64
		}{"sweeps": {m.Sweeps(&z), 1e-9}, "AGD": {m.AGD(&z), 1e-6}} {
			if c.Lower > want*(1+1e-9) || c.Upper < want*(1-1e-9) || !(c.Upper-c.Lower <= c.width*want) {
				t.Errorf("seed %d: %s gives %+v, want %v", seed, name, c.Value, want)
			}
		}
		p.Close()
	}
}
