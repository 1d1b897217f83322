package core

import (
	"math"

	"github.com/saddle/saddle/internal/machine/simd"
)

// Difference is the vector X − Beta·Y.
type Difference struct {
	X, Y []float64
	Beta float64
}

// Direction returns v itself as a difference.
func Direction(v []float64) Difference { return Difference{X: v, Y: v} }

// A RaySide holds a side's ray, or the product with the other side's.
type RaySide struct {
	*Half
	V    []float64
	Unit []float64 // from equilibration

	ray  simd.Ray
	pull simd.Pull
}

// Evidence is what a ray shows at first sight.
type Evidence struct {
	// Objective is positive for a true ray, and Terms is the sum of the sizes of its terms.
	Objective, Terms float64
	// Miss is the norm of the product's misses over the ray's largest entry, both equilibrated.
	Miss float64
}

// Aim makes the side's ray from a candidate, without the entries that cannot grow for ever or are
// below dust times the largest. Unless none is left, it gives the other side the product.
func (r *RaySide) Aim(candidate Difference, dust float64, other *RaySide) Evidence {
	r.ray = simd.Ray{Dst: r.V, X: candidate.X, Y: candidate.Y, Beta: candidate.Beta, Unit: r.Unit}
	r.Each(&r.ray)
	largest := r.Sums()[simd.Peak]
	if largest == 0 {
		return Evidence{}
	}
	r.ray = simd.Ray{Dst: r.V, X: r.V, Y: r.V, Unit: r.Unit, Dust: dust * largest}
	r.Each(&r.ray)
	own := r.Sums()
	other.MulVec(other.V, r.V)
	other.pull = simd.Pull{Product: other.V, Unit: other.Unit, Sign: -other.Sign}
	other.Each(&other.pull)
	pulled := other.Sums()
	return Evidence{Objective: -own[0] - pulled[0], Terms: own[1] + pulled[1], Miss: math.Sqrt(pulled[2]) / largest}
}
