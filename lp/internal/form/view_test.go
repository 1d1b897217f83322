package form_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/saddle/saddle/internal/engine/metric"
	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/lp/internal/form"
	"github.com/saddle/saddle/lp/internal/judge"
	"github.com/saddle/saddle/lp/internal/program"
)

// planted returns an LP whose rows differ in length, so that packing reorders them.
func planted() *program.Program {
	m, _ := corpus.LP(1, 2000)
	return &program.Program{Cost: m.Cost, A: m.A, RowLower: m.RowLower, RowUpper: m.RowUpper, Lower: m.Lower, Upper: m.Upper}
}

func TestAViewIsPackedOnlyOnRequest(t *testing.T) {
	f := given(t, planted())
	var last *form.View
	for k, step := range []struct{ pack, packed, fresh bool }{
		{pack: false, packed: false, fresh: true},
		{pack: false, packed: false, fresh: false},
		{pack: true, packed: true, fresh: true},
		{pack: true, packed: true, fresh: false},
		{pack: false, packed: true, fresh: false},
	} {
		v := must(f.Load(step.pack))
		if v.Problem.Packed != step.packed || (v != last) != step.fresh {
			t.Errorf("load %d: packed %v and fresh %v, want %+v", k, v.Problem.Packed, v != last, step)
		}
		last = v
	}
}

// Methods take the scaling as their own, and the interior point writes to it.
func TestTheScalingIsAFreshCopy(t *testing.T) {
	root := given(t, timestamps(1e-8))
	lifted := root.Relax(judge.Rounding).Lift(nil)
	for name, f := range map[string]*form.Form{"given": root, "lifted": lifted, "dual": must(lifted.Dualise())} {
		want := slices.Clone(must(f.Scaling()))
		for range 2 { // before the form is loaded, and after
			clear(must(f.Scaling()))
			must(f.Load(false))
			if got := must(f.Scaling()); !slices.Equal(got, want) || len(got) != len(f.Cost)+len(f.RowLower) || !(slices.Min(got) > 0) {
				t.Errorf("the %s form's scaling is %v, and was %v", name, got, want)
			}
		}
	}
}

func TestTheScalingIsInTheCallersOrder(t *testing.T) {
	plain, packed := given(t, planted()), given(t, planted())
	if must(packed.Load(true)).Problem.Y.Order == nil {
		t.Fatal("packing has reordered no row")
	}
	if !floats.EqualApprox(must(packed.Scaling()), must(plain.Scaling()), 1e-9) {
		t.Error("packing changes the scaling")
	}
}

func TestTheFirstLoadRefusesAQThatIsNotConvex(t *testing.T) {
	// The eigenvalues are 1 ± the mean of the two entries off the diagonal.
	for off, convex := range map[float64]bool{0.9: true, 1.1: false} {
		p := timestamps(0)
		p.Q = matrix(3, 3, 1, off+1e-8, 0, off-1e-8, 1, 0, 0, 0, 1)
		f := given(t, p)
		if _, err := f.Load(false); (err == nil) != convex || f.Q.At(0, 1) != f.Q.At(1, 0) || p.Q.At(0, 1) != off+1e-8 {
			t.Errorf("with %v off the diagonal: %v, and the form has %v and %v", off, err, f.Q.At(0, 1), f.Q.At(1, 0))
		}
	}
}

func TestAConeHasItsSidesInEveryView(t *testing.T) {
	// ‖(t − 1, 2x)‖ ≤ s ≤ t + 1 has the sides 2t and 1, once s is written out.
	f := given(t, &program.Program{
		Cost: []float64{1, 0, 0}, A: matrix(4, 3, 0, 0, 1, 1, 0, 0, 0, 2, 0, -1, 0, 1), Cones: []program.Cone{{Size: 3}},
		RowLower: []float64{0, 1, 0, -inf}, RowUpper: []float64{0, 1, 0, 1}, Lower: []float64{-inf, -inf, -inf}, Upper: []float64{inf, inf, inf},
	})
	for _, pack := range []bool{false, true} {
		v, sides := must(f.Load(pack)), make([]float64, 4)
		v.Inlined.A.MulVec(sides, []float64{9, 3, 0})
		floats.Sub(sides[:3], v.Inlined.RowLower[:3])
		if !slices.Equal(sides[:3], []float64{18, 1, 6}) || len(v.Inlined.Links) != 1 || v.Inlined.Links[0].Row != 3 || v.Sided.Cones[0].IsSide(1) {
			t.Errorf("packed %v: at t = 9 and x = 3, the sides and w are %v, by the links %v", pack, sides[:3], v.Inlined.Links)
		}
	}
}

// An unpacked view packs a copy of its own to measure IDS.
func TestIDSIsTheSameInEveryView(t *testing.T) {
	p, r := planted(), corpus.Random(2)
	x, y := corpus.Vector(r, len(p.Cost)), corpus.Vector(r, len(p.RowLower))
	ids := func(pack bool) float64 {
		f := given(t, p)
		problem := must(f.Load(pack)).Problem
		z := problem.NewPoint()
		if err := problem.Place(&z, x, y); err != nil {
			t.Fatal(err)
		}
		return metric.FinalPacked(t.Context(), problem, f.Spec(), &z, 1)
	}
	if plain, packed := ids(false), ids(true); !(math.Abs(plain-packed) < 1e-6*packed) {
		t.Errorf("IDS is %v, and %v once packed", plain, packed)
	}
}
