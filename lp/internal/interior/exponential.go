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
	// unit, softness and precision are as for a bound. A cone's rows have one unit.
	unit, softness float64
	precision      vector

	s, z, residual vector
	frame
	logOfSlack float64 // of s₀/s₁
	root       kkt.Root
	exponentialStep
}

type exponentialStep struct{ change, ds, dz vector }

func newExponentials(it *iterate) *exponentials {
	count := 0
	for _, c := range it.Cones {
		if c.Kind == program.Exponential {
			count++
		}
	}
	o := &exponentials{system: it.system, cones: make([]exponential, 0, count)}
	for _, c := range it.Cones {
		if c.Kind != program.Exponential {
			continue
		}
		index := it.n + c.First
		own := exponential{
			index: index, apex: vectorOf(c.Of(it.RowLower)),
			unit: it.units.Value[index], softness: 1 / it.units.Weight[index], precision: vectorOf(it.precision[index:]),
		}
		for k := range c.Size {
			it.kinds[index+k] = coupled
		}
		o.cones = append(o.cones, own)
	}
	return o
}

// values returns the cone's part of a vector that has an entry for each column and row.
func (c *exponential) values(v []float64) []float64 { return v[c.index:][:3] }

// members returns the cone's activities, less its apex.
func (c *exponential) members(v []float64) vector { return vectorOf(c.values(v)).plus(-1, c.apex) }

// soften sets the cone's diagonal entries to a multiple of its softness.
func (c *exponential) soften(theta []float64, multiple float64) {
	vector{1, 1, 1}.times(-multiple * c.softness).store(c.values(theta))
}

func (o *exponentials) degree() int { return 3 * len(o.cones) }

func (o *exponentials) measure(v, w []float64, totals *measures) {
	for k := range o.cones {
		c := &o.cones[k]
		c.residual = c.members(v).plus(-1, c.s)
		c.z.times(-1).store(c.values(w))
		totals.primal = max(totals.primal, c.residual.largest(c.precision))
		totals.product += c.s.dot(c.z)
		totals.primalGap += c.residual.dot(c.z)
	}
}

func (o *exponentials) scale(theta []float64, delta float64) {
	for k := range o.cones {
		c := &o.cones[k]
		c.set(c.z)
		c.logOfSlack = exact.Log(c.s.x / c.s.y)
		first, second, third := c.scaling()
		c.slack(first).store(c.root[0][:])
		c.slack(second).store(c.root[1][:])
		c.slack(third).store(c.root[2][:])
		o.system.SetTriple(k, &c.root)
		c.soften(theta, delta)
	}
}

// scaling returns the root of W, in the frame. Two of its vectors make W do its two mappings. The third is across
// both z and the shadow, where W is μ·∇²f.
func (c *exponential) scaling() (first, second, third vector) {
	s := c.ofSlack(c.s)
	mu := s.dot(centre) / 3
	rootMu := math.Sqrt(mu)
	first = s.times(1 / (rootMu * math.Sqrt(3)))
	offS, offZ := s.plus(-mu, centre), centre.plus(-mu, c.shadow(c.s, c.logOfSlack))
	off := offS.dot(offZ)
	if !(off > centred*mu) { // on the central path the two mappings are one
		return first, vector{0, rootMu, 0}, vector{math.Sqrt2, 0, -1}.times(rootMu / math.Sqrt(3))
	}
	across := centre.cross(offZ)
	return first, offS.times(1 / math.Sqrt(off)), across.times(rootMu / math.Sqrt(across.dot(across)))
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
		c.change.plus(-1, c.residual).store(c.values(h))
	}
}

// asPrimal maps the dual cone onto the cone itself.
func asPrimal(z vector) vector { return vector{math.E * z.x, -z.z, -z.y} }

func (o *exponentials) follow(dy []float64, lengths *lengths) {
	for k := range o.cones {
		c := &o.cones[k]
		c.dz = vectorOf(c.values(dy)).times(-1)
		var image vector
		image.x, image.y, image.z = c.root.Times(c.dz.x, c.dz.y, c.dz.z)
		c.ds = c.change.plus(-1, image)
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
		c.soften(theta, 1)
		c.members(v).times(-1).store(c.values(h))
	}
}

// selfCentre is the point of both cones that equals −∇f there.
var selfCentre = vector{1.258967884768947, 0.556409619469370, -1.051383945322714}

func (o *exponentials) start(v []float64, objective float64) {
	size := 0.0
	for k := range o.cones {
		c := &o.cones[k]
		size = max(size, c.members(v).largest(vector{1, 1, 1})/c.unit)
	}
	size = float64(1.5*size) + leastStart
	for k := range o.cones {
		c := &o.cones[k]
		c.s, c.z = selfCentre.times(size*c.unit), selfCentre.times(size*objective/c.unit)
	}
}
