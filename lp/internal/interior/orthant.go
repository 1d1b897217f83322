package interior

import (
	"math"
	"slices"

	"github.com/saddle/saddle/internal/machine/panel"
	"github.com/saddle/saddle/internal/machine/slacks"
	"github.com/saddle/saddle/lp/internal/kkt"
)

// orthant is the cone of bounds and one-sided limits.
type orthant struct {
	count  int
	blocks []boundBlock // of the lower bounds, and then of the upper
}

type boundBlock struct {
	*slacks.Bounds
	// hold is the relative residual that δ = 1 leaves for each unit of a multiplier's step.
	hold []float64
	kept keptVectors
}

// newOrthant returns the finite limits of the values whose kind is bounded.
func newOrthant(it *iterate) *orthant {
	o := new(orthant)
	most := min(len(it.kinds), slacks.MostBounds)
	index, limits := make([]uint32, 0, most), make([]float64, 0, most)
	for side, sign := range [...]float64{1, -1} {
		for k, kind := range it.kinds {
			lower, upper := it.Limits(k)
			if limit := [...]float64{lower, upper}[side]; kind == bounded && !math.IsInf(limit, 0) {
				index, limits = append(index, uint32(k)), append(limits, limit)
			}
			if len(index) == slacks.MostBounds || len(index) > 0 && k == len(it.kinds)-1 {
				o.count += len(index)
				o.blocks = append(o.blocks, newBoundBlock(it.units, slices.Clone(index), sign, limits))
				index, limits = index[:0], limits[:0]
			}
		}
	}
	return o
}

func newBoundBlock(units *kkt.Units, index []uint32, sign float64, limits []float64) boundBlock {
	b := boundBlock{Bounds: slacks.NewBounds(index, sign), hold: make([]float64, len(index))}
	for i, k := range index {
		b.Limit[i], b.Softness[i] = limits[i], 1/units.Weight[k]
		b.Precision[i] = 1 / (min(1, headroom*units.Value[k]) + math.Abs(limits[i]))
		b.hold[i] = b.Softness[i] * b.Precision[i]
	}
	return b
}

func (o *orthant) degree() int { return o.count }

func (o *orthant) measure(v, w []float64, totals *measures) {
	for _, b := range o.blocks {
		totals.primal = max(totals.primal, b.Measure(v, w))
		totals.product += panel.Dot(b.S, b.Z)
		totals.primalGap += panel.Dot(b.Residual, b.Z)
	}
}

func (o *orthant) scale(theta []float64, delta float64) {
	for _, b := range o.blocks {
		b.Scale(theta, delta)
	}
}

func (o *orthant) aim(h []float64, toward aim) {
	for _, b := range o.blocks {
		switch toward.kind {
		case predictor:
			b.Predict(h)
		case corrector:
			b.Correct(h, toward.mu)
		case centring:
			b.Centre(h, toward.centring())
		}
	}
}

func (o *orthant) follow(dv []float64, lengths *lengths) {
	for _, b := range o.blocks {
		lengths.shorten(b.Follow(dv))
	}
}

func (o *orthant) product(at lengths) (total float64) {
	for _, b := range o.blocks {
		total += panel.DotAfter(b.S, at.primal, b.DS, b.Z, at.dual, b.DZ)
	}
	return total
}

func (o *orthant) tilt(multiple, factor float64) {
	for _, b := range o.blocks {
		for i, s := range b.S {
			b.Change[i] += float64(multiple * s * b.Z[i])
		}
		panel.Scale(b.Residual, factor)
	}
}

func (o *orthant) drift() (total float64) {
	for _, b := range o.blocks {
		total += panel.Dot(b.Residual, b.DZ)
	}
	return total
}

func (o *orthant) keep() {
	for k := range o.blocks {
		b := &o.blocks[k]
		b.kept.keep(b.Change, b.DS, b.DZ)
	}
}

func (o *orthant) restore() {
	for _, b := range o.blocks {
		b.kept.restore(b.Change, b.DS, b.DZ)
	}
}

func (o *orthant) step(at lengths) {
	for _, b := range o.blocks {
		panel.AddScaled(b.S, at.primal, b.DS)
		panel.AddScaled(b.Z, at.dual, b.DZ)
	}
}

// proximalTerm returns the largest residual that the step leaves for each unit of δ.
func (o *orthant) proximalTerm() (largest float64) {
	for _, b := range o.blocks {
		largest = max(largest, panel.LargestWeighted(b.DZ, b.hold))
	}
	return largest
}

// far reports whether a block's i-th bound is so far from 0 that it may only stand for infinity.
func (b *boundBlock) far(i int, unit float64) bool { return -b.Sign*b.Limit[i] > farLimit*unit }

// attract adds a spring that draws each value to its bound, for the first point.
func (o *orthant) attract(theta, h, units []float64) {
	for _, b := range o.blocks {
		for i, k := range b.Index() {
			if stiffness := 1 / b.Softness[i]; b.far(i, units[k]) {
				theta[k] += stiffness / (farLimit * farLimit)
			} else {
				theta[k] += stiffness
				h[k] += float64(stiffness * b.Limit[i])
			}
		}
	}
}

// start sets the slacks and multipliers from the springs, and shifts them well inside the cone, as Mehrotra does.
func (o *orthant) start(v, units []float64, objective float64) {
	for _, b := range o.blocks {
		for i, k := range b.Index() {
			b.S[i] = b.Sign * (v[k] - b.Limit[i]) / units[k]
		}
	}
	shiftS, shiftZ, mu := o.shifts(units)
	for _, b := range o.blocks {
		for i, k := range b.Index() {
			s, z := b.S[i]+shiftS, shiftZ-b.S[i]
			if b.far(i, units[k]) {
				s = max(math.Abs(b.S[i]), 1)
				z = mu / s
			}
			b.S[i], b.Z[i] = s*units[k], z*objective/units[k]
		}
	}
}

// shifts returns what to add to the springs' scaled slacks and multipliers, and their mean product. Far bounds have no say.
func (o *orthant) shifts(units []float64) (shiftS, shiftZ, mu float64) {
	nearSlacks := func(yield func(float64) bool) {
		for _, b := range o.blocks {
			for i, k := range b.Index() {
				if !b.far(i, units[k]) && !yield(b.S[i]) {
					return
				}
			}
		}
	}
	var leastS, leastZ, near float64
	for s := range nearSlacks {
		leastS, leastZ, near = min(leastS, s), min(leastZ, -s), near+1
	}
	shiftS, shiftZ = float64(-1.5*leastS)+leastStart, float64(-1.5*leastZ)+leastStart
	if near == 0 {
		return shiftS, shiftZ, 1
	}
	var product, sumS, sumZ float64
	for s := range nearSlacks {
		product += float64((s + shiftS) * (shiftZ - s))
		sumS, sumZ = sumS+(s+shiftS), sumZ+(shiftZ-s)
	}
	return shiftS + float64(product/sumZ/2), shiftZ + float64(product/sumS/2), product / near
}
