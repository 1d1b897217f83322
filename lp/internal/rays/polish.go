package rays

import (
	"math"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/engine/effort"
)

// The iterates of PDHG approach a ray only as 1/k, so one that misses by 1e-5 is millions of steps
// from a proof. A polisher minimises the sum of the squares of the misses instead, by Han's
// method: conjugate gradients find the shortest step that mends the entries that miss now,
// and a line search allows for those that the step makes miss.
type polisher struct {
	ray      *signed
	products []*product
	all      []*signed // the ray, and then its products
	scratch  []float64

	// misses is the sum of their squares, when that was last measured.
	misses float64

	meter *effort.Meter
	work  int // of a pair of products
}

// signed is a ray or its product, whose entries must have certain signs.
type signed struct {
	*core.RaySide
	// miss returns an entry if it has the wrong sign, and else 0.
	miss func(k int, v float64) float64
	// weight is the square of the factor that brings an entry to a common scale. An entry of the ray whose weight is 0 stays as it is.
	weight []float64

	at, step, change, pull []float64
	held                   []float64 // the weight of an entry that misses, and else 0
}

func newSigned(s *core.RaySide, miss func(int, float64) float64) *signed {
	return &signed{RaySide: s, miss: miss, weight: s.Vector(), at: s.Vector(), step: s.Vector(), change: s.Vector(), pull: s.Vector(), held: s.Vector()}
}

// A product is a matrix times the ray. The functions multiply by it and by its transpose, and then by the sizes of their entries.
type product struct {
	*signed
	forward, backward, forwardTerms, backwardTerms func(dst, in []float64)
	// linearise, if not nil, sets the matrix for the present ray.
	linearise func()
}

func newPolisher(problem *core.Problem, side *core.RaySide, miss func(int, float64) float64, products ...*product) *polisher {
	p := &polisher{ray: newSigned(side, miss), products: products}
	p.scratch, p.ray.at = p.ray.at, side.V
	p.all = append(p.all, p.ray)
	for _, q := range products {
		p.all = append(p.all, q.signed)
	}
	p.work = problem.Entries/2 + 3*(problem.X.Whole().Len+problem.Y.Whole().Len)
	return p
}

// stopped counts some pairs of products, and reports whether the solve must end.
func (p *polisher) stopped(pairs int) bool {
	p.meter.Add(pairs * p.work)
	return p.meter.Stopped()
}

// weighByScaling measures steps and misses in the equilibrated problem.
func (p *polisher) weighByScaling() {
	for k, unit := range p.ray.Unit {
		p.ray.weight[k] = inverseSquare(unit)
	}
	for _, q := range p.products {
		for k, unit := range q.Unit {
			q.weight[k] = unit * unit
		}
	}
}

// weighByTerms measures each entry's step against that entry, and each miss against the sizes of its own terms.
func (p *polisher) weighByTerms() {
	for k, v := range p.ray.at {
		p.ray.weight[k] = inverseSquare(v)
	}
	for _, q := range p.products {
		q.forwardTerms(q.weight, p.ray.at)
		for k, terms := range q.weight {
			q.weight[k] = inverseSquare(terms)
		}
	}
}

func inverseSquare(v float64) float64 {
	if weight := 1 / (v * v); weight <= math.MaxFloat64 {
		return weight
	}
	return 0
}

// polish moves the ray until the squares of its misses, beside its own, sum to the target or stop falling. It
// returns the pairs of products that it took, which are at most those allowed.
func (p *polisher) polish(allowed int, target float64) (taken int) {
	r := p.ray
	size := r.weighed(r.weight, r.at)
	for last := math.Inf(1); taken < allowed && !p.stopped(1); {
		misses := r.hold()
		for _, q := range p.products {
			if q.linearise != nil {
				q.linearise()
			}
			q.forward(q.at, r.at)
			misses += q.hold()
		}
		if p.misses = misses; misses <= target*size || !(misses < last) {
			break
		}
		last = misses
		taken += p.project(allowed - taken)
		r.Combine(r.at, 1, r.at, p.search(), r.step)
	}
	for k, v := range r.at {
		r.at[k] = v - r.miss(k, v)
	}
	return taken
}

func (s *signed) weighed(weight, v []float64) (total float64) {
	for k, e := range v {
		total += float64(weight[k] * e * e)
	}
	return s.Ranks.Sum(total)
}

// hold marks the entries that miss, and returns the sum of their squares.
func (s *signed) hold() float64 {
	for k, e := range s.at {
		s.held[k], s.step[k], s.change[k] = 0, 0, 0
		if s.miss(k, e) != 0 {
			s.held[k] = s.weight[k]
		}
	}
	return s.weighed(s.held, s.at)
}

// project sets the step that brings the held entries nearest to 0, and returns the pairs of
// products that it took.
func (p *polisher) project(most int) (steps int) {
	r := p.ray
	var first, last float64
	for ; steps < most && !p.stopped(1); steps++ {
		size := p.gradient()
		if steps == 0 {
			first, last = size, size
		}
		if !(size > projected*first) {
			break
		}
		r.Combine(r.change, size/last, r.change, -1, r.pull)
		last = size
		curvature := r.weighed(r.held, r.change)
		for _, q := range p.products {
			q.forward(q.change, r.change)
			curvature += q.weighed(q.held, q.change)
		}
		if !(curvature > 0) {
			break
		}
		for _, s := range p.all {
			s.Combine(s.step, 1, s.step, size/curvature, s.change)
		}
	}
	return steps + 1
}

// gradient sets the ray's pull to that of the held entries' squares after the step, and returns its squared length.
func (p *polisher) gradient() float64 {
	r := p.ray
	for _, s := range p.all {
		for k, held := range s.held {
			s.pull[k] = held * (s.at[k] + s.step[k])
		}
	}
	for _, q := range p.products {
		q.backward(p.scratch, q.pull)
		r.Combine(r.pull, 1, r.pull, 1, p.scratch)
	}
	for k, weight := range r.weight {
		if weight == 0 {
			r.pull[k] = 0
		} else {
			r.pull[k] /= weight
		}
	}
	return r.weighed(r.weight, r.pull)
}

// search returns the multiple of the step that leaves the least misses. Their slope is piecewise
// linear and rises, so Newton's method finds its zero in a few tries.
func (p *polisher) search() float64 {
	low, high, length := 0.0, 2.0, 1.0
	for range searchTries {
		slope, curvature := p.slope(length)
		switch {
		case slope == 0:
			return length
		case slope > 0:
			high = length
		default:
			low = length
		}
		length -= slope / curvature
		if !(low <= length && length <= high) {
			length = (low + high) / 2
		}
	}
	return length
}

func (p *polisher) slope(length float64) (slope, curvature float64) {
	for _, s := range p.all {
		for k, d := range s.step {
			if by := s.miss(k, s.at[k]+float64(length*d)); by != 0 {
				slope += float64(s.weight[k] * by * d)
				curvature += float64(s.weight[k] * d * d)
			}
		}
	}
	p.ray.Ranks.Add(&slope, &curvature)
	return slope, curvature
}
