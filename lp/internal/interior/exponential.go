package interior

import (
	"math"

	"github.com/saddle/saddle/internal/machine/exact"
	"github.com/saddle/saddle/lp/internal/kkt"
	"github.com/saddle/saddle/lp/internal/program"
)

// exponentials are the program's exponential cones. These are not their own duals, so no scaling is as good as Nesterov and Todd's.
// They take Dahl and Andersen's W, which maps z to s and the shadow of s to −∇f(z), and their third-order correction.
//
// Their rows are not eliminated. Each keeps its equation A·Δx − W·Δy = h, where y = −z, and Δs + W·Δz is the change that it aims at.
type exponentials struct {
	system *kkt.System
	cones  []exponential
	kept   []exponentialStep
}

type exponential struct {
	index int // of its first value
	apex  vector
	// unit, softness and precision are as for a bound.
	unit, softness, precision vector

	s, z, residual vector
	frame
	logOfSlack float64 // of s₀/s₁
	root       kkt.Root
	exponentialStep
}

type exponentialStep struct{ change, ds, dz vector }

func newExponentials(it *iterate) *exponentials {
	o := &exponentials{system: it.system, cones: make([]exponential, 0, len(it.Cones))}
	for _, c := range it.Cones {
		if c.Kind != program.Exponential {
			continue
		}
		own := exponential{index: it.n + c.First, apex: vector(c.Of(it.RowLower))}
		for k := range own.unit {
			i := own.index + k
			own.unit[k], own.softness[k], own.precision[k], it.kinds[i] = it.units.Value[i], 1/it.units.Weight[i], it.precision[i], coupled
		}
		o.cones = append(o.cones, own)
	}
	return o
}

// values returns the cone's part of a vector that has an entry for each column and row.
func (c *exponential) values(v []float64) *vector { return (*vector)(v[c.index:]) }

func (o *exponentials) degree() int { return 3 * len(o.cones) }

func (o *exponentials) measure(v, w []float64, totals *measures) {
	for k := range o.cones {
		c := &o.cones[k]
		c.residual, *c.values(w) = c.values(v).plus(-1, c.apex).plus(-1, c.s), c.z.times(-1)
		for i, residual := range c.residual {
			if miss := math.Abs(residual) * c.precision[i]; miss > totals.primal {
				totals.primal = miss
			}
		}
		totals.product += c.s.dot(c.z)
		totals.primalGap += c.residual.dot(c.z)
	}
}

func (o *exponentials) scale(theta []float64, delta float64) {
	for k := range o.cones {
		c := &o.cones[k]
		c.set(c.z)
		c.logOfSlack = exact.Log(c.s[0] / c.s[1])
		for i, v := range c.scaling() {
			c.root[i] = c.slack(v)
		}
		o.system.SetTriple(k, &c.root)
		*c.values(theta) = c.softness.times(-delta)
	}
}

// scaling returns the root of W, in the frame. Two of its vectors make W do its two mappings. The third is across
// both z and the shadow, where W is μ·∇²f.
func (c *exponential) scaling() [3]vector {
	s := c.ofSlack(c.s)
	mu := s.dot(centre) / 3
	rootMu := math.Sqrt(mu)
	first := s.times(1 / (rootMu * math.Sqrt(3)))
	offS, offZ := s.plus(-mu, centre), centre.plus(-mu, c.shadow(c.s, c.logOfSlack))
	off := offS.dot(offZ)
	if !(off > centred*mu) { // on the central path the two mappings are one
		return [3]vector{first, {0, rootMu, 0}, vector{math.Sqrt2, 0, -1}.times(rootMu / math.Sqrt(3))}
	}
	across := centre.cross(offZ)
	return [3]vector{first, offS.times(1 / math.Sqrt(off)), across.times(rootMu / math.Sqrt(across.dot(across)))}
}

func (o *exponentials) aim(h []float64, toward aim) {
	for k := range o.cones {
		c := &o.cones[k]
		switch toward.kind {
		case predictor:
			c.change = c.s.times(-1)
		case corrector:
			correction := c.third(c.ofMultiplier(c.dz), c.ofSlack(c.ds))
			c.change = c.change.plus(1, c.slack(centre.times(toward.mu).plus(0.5, correction)))
		case centring:
			s, z := c.s.plus(toward.trial.primal, c.ds), c.z.plus(toward.trial.dual, c.dz)
			c.change = c.change.plus(toward.drawIn(s.dot(z)/3), c.slack(centre))
		}
		*c.values(h) = c.change.plus(-1, c.residual)
	}
}

// asPrimal maps the dual cone onto the cone itself.
func asPrimal(z vector) vector { return vector{math.E * z[0], -z[2], -z[1]} }

func (o *exponentials) follow(dy []float64, lengths *lengths) {
	for k := range o.cones {
		c := &o.cones[k]
		c.dz = c.values(dy).times(-1)
		c.ds = c.change.plus(-1, c.root.Times(c.dz))
		lengths.primal = longestWithin(c.s, c.ds, c.logOfSlack, lengths.primal)
		lengths.dual = longestWithin(asPrimal(c.z), asPrimal(c.dz), c.log+1, lengths.dual)
	}
}

func (o *exponentials) product(at lengths) (total float64) {
	for k := range o.cones {
		c := &o.cones[k]
		total += c.s.plus(at.primal, c.ds).dot(c.z.plus(at.dual, c.dz))
	}
	return total
}

func (o *exponentials) tilt(multiple, factor float64) {
	for k := range o.cones {
		c := &o.cones[k]
		c.change, c.residual = c.change.plus(multiple, c.s), c.residual.times(factor)
	}
}

func (o *exponentials) drift() (total float64) {
	for k := range o.cones {
		total += o.cones[k].residual.dot(o.cones[k].dz)
	}
	return total
}

func (o *exponentials) keep() {
	o.kept = o.kept[:0]
	for k := range o.cones {
		o.kept = append(o.kept, o.cones[k].exponentialStep)
	}
}

func (o *exponentials) restore() {
	for k, step := range o.kept {
		o.cones[k].exponentialStep = step
	}
}

func (o *exponentials) step(at lengths) {
	for k := range o.cones {
		c := &o.cones[k]
		c.s, c.z = c.s.plus(at.primal, c.ds), c.z.plus(at.dual, c.dz)
	}
}

func (o *exponentials) attract(theta, h, v []float64) {
	for k := range o.cones {
		c := &o.cones[k]
		c.root = kkt.Root{}
		o.system.SetTriple(k, &c.root)
		*c.values(theta), *c.values(h) = c.softness.times(-1), c.apex.plus(-1, *c.values(v))
	}
}

// selfCentre is the point of both cones that equals −∇f there.
var selfCentre = vector{1.258967884768947, 0.556409619469370, -1.051383945322714}

func (o *exponentials) start(v []float64, objective float64) {
	size := 0.0
	for k := range o.cones {
		c := &o.cones[k]
		for i, activity := range c.values(v).plus(-1, c.apex) {
			size = max(size, math.Abs(activity)/c.unit[i])
		}
	}
	size = float64(1.5*size) + leastStart
	for k := range o.cones {
		c := &o.cones[k]
		c.s, c.z = selfCentre.times(size*c.unit[1]), selfCentre.times(size*objective/c.unit[1])
	}
}
