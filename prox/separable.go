package prox

import (
	"fmt"
	"math"

	"github.com/saddle/saddle/internal/machine/simd"
)

// Separable is a sum of one function for each coordinate:
//
//	h(t) = Quadratic·t²/2 + (Left·t if t < 0, else Right·t),  on Lower ≤ t ≤ Upper
//
// Each field holds a value for every coordinate, or one value for all, or is
// nil: no such term or bound. Slopes and bounds may be infinite. The zero value
// is the zero function.
type Separable struct {
	Quadratic    []float64
	Left, Right  []float64
	Lower, Upper []float64
}

func (h Separable) family() simd.Family {
	return simd.NewFamily(h.Quadratic, h.Left, h.Right, h.Lower, h.Upper)
}

// Validate returns an error unless h is a convex function of n coordinates that
// is finite somewhere.
func (h Separable) Validate(n int) error {
	f := h.family()
	longest := min(n, 1)
	for _, field := range []struct {
		name   string
		values []float64
	}{{"Quadratic", f.Q}, {"Left", f.A}, {"Right", f.B}, {"Lower", f.L}, {"Upper", f.U}} {
		if len(field.values) == n {
			longest = n
		} else if len(field.values) != 1 {
			return fmt.Errorf("prox: %s has %d values, want 1 or %d", field.name, len(field.values), n)
		}
	}
	const huge = math.MaxFloat64
	for i := range longest {
		q, a, b, l, u := simd.At(f.Q, i), simd.At(f.A, i), simd.At(f.B, i), simd.At(f.L, i), simd.At(f.U, i)
		switch {
		case !(0 <= q && q <= huge):
			return fmt.Errorf("prox: coordinate %d has the quadratic term %v, want a finite one ≥ 0", i, q)
		case !(a <= b && a <= huge && b >= -huge):
			return fmt.Errorf("prox: coordinate %d has the slopes %v and %v, which no convex function has", i, a, b)
		case !(l <= u && l <= huge && u >= -huge):
			return fmt.Errorf("prox: coordinate %d has the bounds %v and %v, with nothing between them", i, l, u)
		case a < -huge && u < 0, b > huge && l > 0:
			return fmt.Errorf("prox: coordinate %d has an infinite slope everywhere between its bounds", i)
		}
	}
	return nil
}

// Prox sets dst to the t that minimises step·h(t) + ‖t − v‖²/2. The result lands
// exactly on a bound or kink. It panics if a length is wrong, or if dst overlaps
// v without being v.
func (h Separable) Prox(dst, v []float64, step float64) {
	f := h.family()
	f.Prox(dst, v, step)
}

// NearestSubgradient sets dst to the element of ∂h(at) that is nearest to v.
// Coordinates of at outside the domain of h give an infinity. It panics if a
// length is wrong.
func (h Separable) NearestSubgradient(dst, v, at []float64) {
	f := h.family()
	f.Check(len(dst), v, at)
	for i := range dst {
		dst[i] = f.Project(i, v[i], at[i], 0)
	}
}
