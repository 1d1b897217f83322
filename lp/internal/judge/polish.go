package judge

import "github.com/saddle/saddle/internal/engine/core"

// The iterates approach a ray only as 1/k, so one that misses by 1e-5 is millions of steps
// from a proof. A polisher minimises the sum of the squares of the misses instead, by Han's
// method: conjugate gradients find the shortest step that mends the entries that miss now,
// and a line search allows for those that the step makes miss.
type polisher struct{ ray, product signed }

// signed is a ray or its product, whose entries must have certain signs.
type signed struct {
	*core.Half
	// miss returns an entry if it has the wrong sign, and else 0.
	miss func(k int, v float64) float64
	// weight is the square of an entry's factor in the equilibrated problem.
	weight []float64

	at, step, change, pull []float64
	held                   []float64 // the weight of an entry that misses, and else 0
}

func newPolisher(ray, product signed, rayUnit, productUnit []float64) *polisher {
	for _, s := range []*signed{&ray, &product} {
		s.weight, s.at, s.step, s.change, s.pull, s.held = s.Vector(), s.Vector(), s.Vector(), s.Vector(), s.Vector(), s.Vector()
	}
	for i, u := range rayUnit {
		ray.weight[i] = 1 / (u * u)
	}
	for j, u := range productUnit {
		product.weight[j] = u * u
	}
	return &polisher{ray, product}
}

const (
	// polished is the sum of the squares of the misses, beside that of the ray, that is only rounding.
	polished = 1e-30
	// projected is the squared fall in the gradient at which conjugate gradients end.
	projected = 1e-8
)

// polish moves v towards a ray, in at most the given number of pairs of products.
func (p *polisher) polish(v []float64, steps int) {
	r, q := &p.ray, &p.product
	r.at = v
	for size := r.weighed(r.weight, v); steps > 0; {
		if q.MulVec(q.at, v); r.hold()+q.hold() <= polished*size {
			break
		}
		steps -= p.project(steps)
		length := p.search()
		if r.Combine(v, 1, v, length, r.step); length == 0 {
			break
		}
	}
	for i, e := range v {
		v[i] = e - r.miss(i, e)
	}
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
		if s.held[k], s.step[k], s.change[k] = 0, 0, 0; s.miss(k, e) != 0 {
			s.held[k] = s.weight[k]
		}
	}
	return s.weighed(s.held, s.at)
}

// project sets the step that brings the held entries nearest to 0, and returns the pairs of
// products that it took.
func (p *polisher) project(most int) (steps int) {
	r, q := &p.ray, &p.product
	var first, last float64
	for ; steps < most; steps++ {
		for j, held := range q.held {
			q.pull[j] = held * (q.at[j] + q.step[j])
		}
		r.MulVec(r.pull, q.pull)
		for i, held := range r.held {
			r.pull[i] = (r.pull[i] + float64(held*(r.at[i]+r.step[i]))) / r.weight[i]
		}
		size := r.weighed(r.weight, r.pull)
		if steps == 0 {
			first, last = size, size
		}
		if !(size > projected*first) {
			break
		}
		r.Combine(r.change, size/last, r.change, -1, r.pull)
		q.MulVec(q.change, r.change)
		curvature := r.weighed(r.held, r.change) + q.weighed(q.held, q.change)
		if last = size; !(curvature > 0) {
			break
		}
		r.Combine(r.step, 1, r.step, size/curvature, r.change)
		q.Combine(q.step, 1, q.step, size/curvature, q.change)
	}
	return steps + 1
}

// search returns the share of the step that leaves the least misses. Their slope is piecewise
// linear and rises, so Newton's method finds its zero in a few tries.
func (p *polisher) search() float64 {
	const tries = 8
	low, high, length := 0.0, 2.0, 1.0
	for range tries {
		slope, curvature := p.ray.slope(length)
		otherSlope, otherCurvature := p.product.slope(length)
		if slope += otherSlope; slope == 0 {
			break
		} else if slope > 0 {
			high = length
		} else {
			low = length
		}
		if length -= slope / (curvature + otherCurvature); !(low <= length && length <= high) {
			length = (low + high) / 2
		}
	}
	return length
}

func (s *signed) slope(length float64) (slope, curvature float64) {
	for k, d := range s.step {
		if by := s.miss(k, s.at[k]+float64(length*d)); by != 0 {
			slope, curvature = slope+float64(s.weight[k]*by*d), curvature+float64(s.weight[k]*d*d)
		}
	}
	s.Ranks.Add(&slope, &curvature)
	return slope, curvature
}
