package interior

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/saddle/saddle/internal/machine/panel"
	"github.com/saddle/saddle/internal/machine/slacks"
	"github.com/saddle/saddle/lp/internal/kkt"
	"github.com/saddle/saddle/lp/internal/program"
)

// secondOrder is the program's second-order cones, under the scaling of Nesterov and Todd.
//
// Their rows are not eliminated. Each keeps its equation A·Δx − W²·Δy = h, where y = −z. So for them theta is the
// diagonal's own entry, h is the right-hand side, and the step that they follow is Δy.
type secondOrder struct {
	system *kkt.System
	count  int
	blocks []*coneBlock
}

// lorentz is one cone.
type lorentz struct {
	number      int // among the program's second-order cones
	index, size int // of its values
	// unit and softness are as for a bound.
	unit, softness float64
}

// A coneBlock is some cones of one size.
type coneBlock struct {
	*slacks.Cones
	cones []lorentz
	// These hold the cones' entries, one cone after another. The KKT system reads w.
	entries []coneEntry
	w       []float64

	apex []float64 // by place
	kept keptVectors
}

// A coneEntry has an index among the values, and a place in its block's vectors.
type coneEntry struct{ index, place uint32 }

func newSecondOrder(it *iterate) *secondOrder {
	cones := make([]lorentz, 0, len(it.Cones))
	for _, c := range it.Cones {
		if c.Kind == program.Exponential {
			continue
		}
		index := it.n + c.First
		cones = append(cones, lorentz{number: len(cones), index: index, size: c.Size, unit: it.units.Value[index], softness: 1 / it.units.Weight[index]})
		for k := range c.Size {
			it.kinds[index+k] = coupled
		}
	}
	slices.SortFunc(cones, func(a, b lorentz) int { return cmp.Or(a.size-b.size, a.number-b.number) })
	o := &secondOrder{system: it.system, count: len(cones)}
	for len(cones) > 0 {
		size := cones[0].size
		alike := sort.Search(len(cones), func(k int) bool { return cones[k].size > size })
		n := slacks.ConesInBlock(size, alike)
		o.blocks, cones = append(o.blocks, newConeBlock(it, cones[:n])), cones[n:]
	}
	return o
}

func newConeBlock(it *iterate, cones []lorentz) *coneBlock {
	size, precision := cones[0].size, make([]float64, len(cones))
	for k, c := range cones {
		precision[k] = it.precision[c.index]
	}
	b := &coneBlock{Cones: slacks.NewCones(size, precision), cones: cones}
	b.entries, b.w, b.apex = make([]coneEntry, 0, size*len(cones)), make([]float64, size*len(cones)), make([]float64, len(b.S))
	for k, c := range cones {
		head, step := b.Place(k, 0), b.Place(0, 1)
		for i, apex := range it.RowLower[c.index-it.n:][:size] {
			b.entries = append(b.entries, coneEntry{uint32(c.index + i), uint32(head + i*step)})
			b.apex[head+i*step] = apex
		}
	}
	return b
}

// gather copies the block's values to their places.
func (b *coneBlock) gather(places, values []float64) {
	for _, e := range b.entries {
		places[e.place] = values[e.index]
	}
}

// scatter sets them to a multiple of what is in their places.
func (b *coneBlock) scatter(values []float64, factor float64, places []float64) {
	for _, e := range b.entries {
		values[e.index] = factor * places[e.place]
	}
}

func (o *secondOrder) degree() int { return o.count }

func (o *secondOrder) measure(v, w []float64, totals *measures) {
	for _, b := range o.blocks {
		b.gather(b.Work, v)
		panel.AddScaled(b.Work, -1, b.apex)
		totals.primal = max(totals.primal, b.Violation())
		panel.Subtract(b.Residual, b.Work, b.S)
		totals.product += panel.Dot(b.S, b.Z)
		totals.primalGap += panel.Dot(b.Residual, b.Z)
		b.scatter(w, -1, b.Z)
	}
}

func (o *secondOrder) scale(theta []float64, delta float64) {
	for _, b := range o.blocks {
		b.Scale()
		for i, e := range b.entries {
			b.w[i] = b.W[e.place]
		}
		for k := range b.cones {
			o.setBlock(b, k, theta, b.Eta(k)*b.Eta(k), delta)
		}
	}
}

// setBlock gives the KKT system the scaling of a block's k-th cone.
func (o *secondOrder) setBlock(b *coneBlock, k int, theta []float64, etaSquared, delta float64) {
	c := &b.cones[k]
	diagonal := o.system.SetCone(c.number, etaSquared, b.w[k*c.size:][:c.size]) + float64(delta*c.softness)
	for i := range c.size {
		theta[c.index+i] = -diagonal
	}
}

func (o *secondOrder) aim(h []float64, toward aim) {
	for _, b := range o.blocks {
		switch toward.kind {
		case predictor:
			b.Predict()
		case corrector:
			b.Correct(toward.mu)
		case centring:
			b.Centre(toward.centring())
		}
		b.scatter(h, 1, b.H)
	}
}

func (o *secondOrder) follow(dy []float64, lengths *lengths) {
	for _, b := range o.blocks {
		b.gather(b.DY, dy)
		lengths.shorten(b.Follow())
	}
}

func (o *secondOrder) product(at lengths) (total float64) {
	for _, b := range o.blocks {
		total += panel.DotAfter(b.Lambda, at.primal, b.DS, b.Lambda, at.dual, b.DZ)
	}
	return total
}

func (o *secondOrder) tilt(multiple, factor float64) {
	for _, b := range o.blocks {
		panel.AddScaled(b.Quotient, multiple, b.Lambda)
		panel.Scale(b.Residual, factor)
	}
}

func (o *secondOrder) drift() (total float64) {
	for _, b := range o.blocks {
		total -= panel.Dot(b.Residual, b.DY)
	}
	return total
}

func (o *secondOrder) keep() {
	for _, b := range o.blocks {
		b.kept.keep(b.Quotient, b.DS, b.DZ, b.DY)
	}
}

func (o *secondOrder) restore() {
	for _, b := range o.blocks {
		b.kept.restore(b.Quotient, b.DS, b.DZ, b.DY)
	}
}

func (o *secondOrder) step(at lengths) {
	for _, b := range o.blocks {
		b.Step(at.primal, at.dual)
	}
}

// attract adds a spring that draws each cone's activities v to its apex, for the first point.
func (o *secondOrder) attract(theta, h, v []float64) {
	for _, b := range o.blocks {
		clear(b.w)
		for k, c := range b.cones {
			b.w[k*c.size] = 1
			o.setBlock(b, k, theta, c.softness, 0)
		}
		for _, e := range b.entries {
			h[e.index] = b.apex[e.place] - v[e.index]
		}
	}
}

// start sets the slacks and multipliers from the springs, and shifts them well inside the cones.
func (o *secondOrder) start(v []float64, objective float64) {
	var shiftS, shiftZ float64
	for _, b := range o.blocks {
		for k, c := range b.cones {
			entries, square := b.entries[k*c.size:][:c.size], 0.0
			for i, e := range entries {
				scaled := (v[e.index] - b.apex[e.place]) / c.unit
				b.S[e.place], b.Z[e.place] = scaled*c.unit, -scaled*objective/c.unit
				if i > 0 {
					square += float64(scaled * scaled)
				}
			}
			head, length := b.S[entries[0].place]/c.unit, math.Sqrt(square)
			shiftS, shiftZ = max(shiftS, length-head), max(shiftZ, length+head)
		}
	}
	for _, b := range o.blocks {
		for k, c := range b.cones {
			head := b.entries[k*c.size].place
			b.S[head] += float64((float64(1.5*shiftS) + leastStart) * c.unit)
			b.Z[head] += (float64(1.5*shiftZ) + leastStart) * objective / c.unit
		}
	}
}
