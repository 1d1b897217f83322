package core

import (
	"slices"

	"github.com/saddle/saddle/internal/machine/blocks"
	"github.com/saddle/saddle/internal/machine/layout"
	"github.com/saddle/saddle/internal/machine/simd"
)

// A Selection is some of the coordinates of a half.
type Selection struct {
	Free    layout.Order // in rising working order
	Z       []float64    // where the others are held
	Scratch []float64    // as long as Z
}

// Restrict returns the halves of a packed problem with no Q on the free coordinates
// alone. Their orders map to p's working order, and they run on p's team.
func (p *Problem) Restrict(x, y Selection) (partX, partY *Half) {
	wholes, chosen := [2]*Half{&p.X, &p.Y}, [2]Selection{x, y}
	room := min(p.X.Matrix.SlotsIn(x.Free), p.Y.Matrix.SlotsIn(y.Free))
	var excerpts [2]*layout.Excerpt
	var orders [2]layout.Order
	var pulls [2]bool
	p.team.Both(func(k int) {
		excerpts[k] = wholes[k].Matrix.Excerpt(chosen[k].Free, chosen[1-k].Free, room)
		orders[k], pulls[k] = excerpts[k].Arrange(), chosen[k].zeroFree()
	})
	// The product with the other half's held coordinates is constant.
	var constants [2][]float64
	for k, whole := range wholes {
		if pulls[1-k] {
			constants[k] = whole.Vector()
			whole.MulVec(constants[k], chosen[1-k].Scratch)
		}
	}
	var parts [2]*Half
	p.team.Both(func(k int) {
		side := blocks.NewPackedSide(p.team, excerpts[k].Pack(orders[1-k]))
		excerpts[k] = nil // the largest thing here, and now garbage
		parts[k] = &Half{Side: side, Order: chosen[k].Free.Select(orders[k]), Sign: wholes[k].Sign}
		parts[k].inherit(wholes[k].Family, constants[k])
	})
	return parts[0], parts[1]
}

// zeroFree sets Scratch to Z with zeros for the free coordinates, and reports whether
// anything else is left.
func (s Selection) zeroFree() bool {
	copy(s.Scratch, s.Z)
	for _, i := range s.Free {
		s.Scratch[i] = 0
	}
	return slices.ContainsFunc(s.Scratch, func(t float64) bool { return t != 0 })
}

// inherit gives h its part of the whole's function. A constant part of the product, if
// not nil, joins the slopes.
func (h *Half) inherit(f simd.Family, constant []float64) {
	if constant == nil {
		h.setFamily(f, h.coefficient)
		return
	}
	h.setFamily(f, func(slopes []float64) []float64 {
		part := h.Vector()
		for k, i := range h.Order {
			part[k] = simd.At(slopes, int(i)) + float64(h.Sign*constant[i])
		}
		return part
	})
}
