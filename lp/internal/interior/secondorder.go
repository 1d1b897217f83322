package interior

import (
	"math"

	"github.com/saddle/saddle/internal/machine/panel"
	"github.com/saddle/saddle/lp/internal/kkt"
	"github.com/saddle/saddle/lp/internal/program"
)

// secondOrder is the program's cones, under the scaling of Nesterov and Todd: Wz = W⁻¹s = λ, with W = η·boost(w).
//
// Their rows are not eliminated. Each keeps its equation A·Δx − W²·Δy = h, where y = −z. So for them theta is the
// diagonal's own entry, h is the right-hand side, and the step that they follow is Δy.
type secondOrder struct {
	system *kkt.System
	cones  []lorentz
	// These hold the cones' entries, one after another. The steps ds and dz are scaled, like λ.
	apex, s, z, residual, w, lambda []float64
	change, quotient, ds, dz, dy    []float64
	kept                            [4][]float64
	room                            [3][]float64
}

// lorentz is one cone.
type lorentz struct {
	index        int // of its first value
	program.Cone     // its place among the cones' entries
	// unit, softness and precision are as for a bound.
	unit, softness, precision float64
	eta, root                 float64 // root is that of λ's determinant
}

func newSecondOrder(it *iterate) *secondOrder {
	o, largest := &secondOrder{system: it.system}, 0
	for _, c := range it.Cones {
		if c.Kind == program.Exponential {
			continue
		}
		index := it.n + c.First
		o.cones = append(o.cones, lorentz{
			index: index, Cone: program.Cone{First: len(o.apex), Size: c.Size},
			unit: it.units.Value[index], softness: 1 / it.units.Weight[index], precision: it.precision[index],
		})
		o.apex, largest = append(o.apex, c.Of(it.RowLower)...), max(largest, c.Size)
		for k := range c.Size {
			it.kinds[index+k] = coupled
		}
	}
	for _, v := range []*[]float64{&o.s, &o.z, &o.residual, &o.w, &o.lambda, &o.change, &o.quotient, &o.ds, &o.dz, &o.dy} {
		*v = make([]float64, len(o.apex))
	}
	for k := range o.room {
		o.room[k] = make([]float64, largest)
	}
	return o
}

// values returns the cone's part of a vector that has an entry for each column and row.
func (c *lorentz) values(v []float64) []float64 { return v[c.index:][:c.Size] }

func (o *secondOrder) degree() int { return len(o.cones) }

func (o *secondOrder) measure(v, w []float64, totals *measures) {
	for k := range o.cones {
		c := &o.cones[k]
		residual, apex, z, multipliers := c.Of(o.residual), c.Of(o.apex), c.Of(o.z), c.values(w)
		for i, activity := range c.values(v) {
			residual[i], multipliers[i] = activity-apex[i], -z[i]
		}
		if miss := (math.Sqrt(tails(residual, residual)) - residual[0]) * c.precision; miss > totals.primal {
			totals.primal = miss
		}
	}
	panel.AddScaled(o.residual, -1, o.s)
	totals.product += panel.Dot(o.s, o.z)
	totals.primalGap += panel.Dot(o.residual, o.z)
}

func (o *secondOrder) scale(theta []float64, delta float64) {
	for k := range o.cones {
		c := &o.cones[k]
		s, z, w, lambda := c.Of(o.s), c.Of(o.z), c.Of(o.w), c.Of(o.lambda)
		rootS, rootZ := rootDeterminant(s), rootDeterminant(z)
		perS, perZ := 1/rootS, 1/rootZ
		gamma := math.Sqrt((1 + float64(inner(s, z)*perS*perZ)) / 2)
		headS, headZ := float64(s[0]*perS), float64(z[0]*perZ)
		c.eta, c.root = math.Sqrt(rootS*perZ), math.Sqrt(rootS*rootZ)
		half, part := 1/(2*gamma), c.root/(headS+headZ+float64(2*gamma))
		for i := 1; i < len(w); i++ {
			tailS, tailZ := float64(s[i]*perS), float64(z[i]*perZ)
			w[i], lambda[i] = (tailS-tailZ)*half, (float64((gamma+headZ)*tailS)+float64((gamma+headS)*tailZ))*part
		}
		w[0], lambda[0] = math.Sqrt(1+tails(w, w)), gamma*c.root
		o.setBlock(k, theta, c.eta*c.eta, delta)
	}
}

func (o *secondOrder) setBlock(k int, theta []float64, etaSquared, delta float64) {
	c := &o.cones[k]
	diagonal := o.system.SetCone(k, etaSquared, c.Of(o.w)) + float64(delta*c.softness)
	for i := range c.Size {
		theta[c.index+i] = -diagonal
	}
}

func (o *secondOrder) aim(h []float64, toward aim) {
	for k := range o.cones {
		c := &o.cones[k]
		change, quotient, lambda, out := c.Of(o.change), c.Of(o.quotient), c.Of(o.lambda), c.values(h)
		switch toward.kind {
		case predictor:
			clear(change)
			addProduct(change, -1, lambda, lambda)
		case corrector:
			change[0] += toward.mu
			addProduct(change, -1, c.Of(o.ds), c.Of(o.dz))
		case centring:
			o.drawIn(c, toward)
		}
		divide(quotient, change, lambda, c.root)
		boost(out, c.eta, c.Of(o.w), quotient)
		for i, residual := range c.Of(o.residual) {
			out[i] -= residual
		}
	}
}

// drawIn adds to a cone's change what would bring the eigenvalues of its product at the trial step near μ.
func (o *secondOrder) drawIn(c *lorentz, toward aim) {
	s, z, product, change := o.room[0][:c.Size], o.room[1][:c.Size], o.room[2][:c.Size], c.Of(o.change)
	for i, lambda := range c.Of(o.lambda) {
		s[i], z[i], product[i] = lambda+float64(toward.trial.primal*o.ds[c.First+i]), lambda+float64(toward.trial.dual*o.dz[c.First+i]), 0
	}
	addProduct(product, 1, s, z)
	length := math.Sqrt(tails(product, product))
	upper, lower := toward.drawIn(product[0]+length), toward.drawIn(product[0]-length)
	change[0] += float64((upper + lower) / 2)
	for i := 1; i < c.Size && upper != lower; i++ {
		change[i] += (upper - lower) * product[i] / (2 * length)
	}
}

func (o *secondOrder) follow(dy []float64, lengths *lengths) {
	for k := range o.cones {
		c := &o.cones[k]
		ds, dz, lambda, own := c.Of(o.ds), c.Of(o.dz), c.Of(o.lambda), c.Of(o.dy)
		boost(dz, -c.eta, c.Of(o.w), c.values(dy))
		for i, quotient := range c.Of(o.quotient) {
			ds[i], own[i] = quotient-dz[i], dy[c.index+i]
		}
		lengths.primal, lengths.dual = longestStep(lambda, ds, c.root, lengths.primal), longestStep(lambda, dz, c.root, lengths.dual)
	}
}

func (o *secondOrder) product(at lengths) (total float64) {
	for i, lambda := range o.lambda {
		total += float64((lambda + float64(at.primal*o.ds[i])) * (lambda + float64(at.dual*o.dz[i])))
	}
	return total
}

func (o *secondOrder) stepVectors() [4][]float64 { return [4][]float64{o.change, o.ds, o.dz, o.dy} }

func (o *secondOrder) keep() {
	for k, v := range o.stepVectors() {
		o.kept[k] = append(o.kept[k][:0], v...)
	}
}

func (o *secondOrder) restore() {
	for k, v := range o.stepVectors() {
		copy(v, o.kept[k])
	}
}

func (o *secondOrder) step(at lengths) {
	for k := range o.cones {
		c := &o.cones[k]
		boost(c.Of(o.quotient), c.eta, c.Of(o.w), c.Of(o.ds))
	}
	panel.AddScaled(o.s, at.primal, o.quotient)
	panel.AddScaled(o.z, -at.dual, o.dy)
}

// attract adds a spring that draws each cone's activities v to its apex, for the first point.
func (o *secondOrder) attract(theta, h, v []float64) {
	for k := range o.cones {
		c := &o.cones[k]
		clear(c.Of(o.w))
		o.w[c.First] = 1
		o.setBlock(k, theta, c.softness, 0)
		for i, apex := range c.Of(o.apex) {
			h[c.index+i] = apex - v[c.index+i]
		}
	}
}

// start sets the slacks and multipliers from the springs, and shifts them well inside the cones.
func (o *secondOrder) start(v []float64, objective float64) {
	var shiftS, shiftZ float64
	for k := range o.cones {
		c := &o.cones[k]
		s := c.Of(o.s)
		for i, activity := range c.values(v) {
			s[i] = (activity - o.apex[c.First+i]) / c.unit
		}
		length := math.Sqrt(tails(s, s))
		shiftS, shiftZ = max(shiftS, length-s[0]), max(shiftZ, length+s[0])
	}
	for k := range o.cones {
		c := &o.cones[k]
		s, z := c.Of(o.s), c.Of(o.z)
		for i, scaled := range s {
			s[i], z[i] = scaled*c.unit, -scaled*objective/c.unit
		}
		s[0] += float64((float64(1.5*shiftS) + leastStart) * c.unit)
		z[0] += (float64(1.5*shiftZ) + leastStart) * objective / c.unit
	}
}
