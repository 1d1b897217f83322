package form_test

import (
	"testing"

	"github.com/saddle/saddle/lp/internal/collinear"
	"github.com/saddle/saddle/lp/internal/form"
)

func TestALaterFormReusesWhatIsKept(t *testing.T) {
	p, kept := planted(), new(form.Kept)
	first := must(form.Given(begin(t), p, kept))
	must(first.Load(true))
	later := must(form.Given(begin(t), p, kept))
	if !must(later.Load(false)).Problem.Packed || later.System() != first.System() {
		t.Error("a later form has made its own packing or KKT system")
	}
	if reduced := reduce(later); must(reduced.Load(false)).Problem.Packed || reduced.System() == first.System() {
		t.Error("a derived form has its parent's packing or KKT system")
	}
}

func TestAVariantSharesOnlyThePackingOfTheSameMatrix(t *testing.T) {
	f := given(t, planted())
	must(f.Load(true))
	same, other := f.Variant(begin(t), f.WithoutObjective()), f.Variant(begin(t), timestamps(0))
	if !must(same.Load(false)).Problem.Packed || same.System() == f.System() {
		t.Error("a variant with the same A must share its packing, and not its KKT system")
	}
	if must(other.Load(false)).Problem.Packed {
		t.Error("a variant with another A shares the packing")
	}
}

// Columns that cannot move far have no direction that matters. That finding must not outlive their bounds.
func TestDirectionsAreSoughtAgainOnceBoundsWiden(t *testing.T) {
	p, kept, memo := timestamps(0), new(form.Kept), new(collinear.Memo)
	for _, bound := range []float64{0, inf, inf} {
		p.Lower[1], p.Upper[1] = -bound, bound
		f := must(form.Given(begin(t), p, kept))
		if want := bound == inf; (f.Lift(memo) != nil) != want || (f.Directions() != nil) != want {
			t.Errorf("within ±%v the directions are %v", bound, f.Directions())
		}
	}
}
