package terms

import (
	"slices"

	"github.com/saddle/saddle/internal/engine/convex"
	"github.com/saddle/saddle/internal/engine/linear"
	"github.com/saddle/saddle/internal/machine/layout"
	"github.com/saddle/saddle/internal/machine/pages"
	"github.com/saddle/saddle/internal/machine/product"
	"github.com/saddle/saddle/internal/machine/simd"
	"github.com/saddle/saddle/internal/machine/team"
)

// An iteration is a [stepper] of either precision.
type iteration interface {
	// start makes a point the anchor, with room of the stepper's own.
	start(x, y []float64)
	// step sets z ← w·(2T(z) − z) + (1 − w)·z₀, as the k-th step from the anchor z₀. A relaxed step has z in place of z₀, and a constant w.
	step(k int)
	// restart is that step, but makes T(z) the anchor. It sets each term's squares: of the anchor's movement, and of its length.
	restart(k int, moved, sizes []reach)
	// anchors copies the anchor out.
	anchors(x, y []float64)
	// follow takes on steps that have been renewed.
	follow()
	// normal sets dst = C·(Σ wᵢAᵢᵀSᵢAᵢ)·C·x, for the diagonal scale C and the weights w. It may only come between epochs.
	normal(dst, x []float64, scale convex.Values, weights []float64)
}

// A stepper takes steps in one precision. The state of y is y. That of x is the last reflection 2x⁺ − x, which the anchor
// has yet to pull.
type stepper[V layout.Float] struct {
	x, y    half[V]
	steps   *steps
	columns []V // the steps of x
}

func newStepper[V layout.Float](m *model, steps *steps, t *team.Team) *stepper[V] {
	s := &stepper[V]{steps: steps, columns: make([]V, len(steps.columns))}
	s.x.bind(m, &m.x, product.Backward, t)
	s.y.bind(m, &m.y, product.Forward, t)
	rows := make([]simd.Coefficient[V], len(m.terms))
	for k := range m.terms {
		rows[k] = coefficient[V](steps.rows[k])
		s.x.metrics = append(s.x.metrics, coefficient[V](steps.loads[k]))
		s.y.metrics = append(s.y.metrics, coefficient[V](steps.rows[k].Map(func(step float64) float64 { return 1 / step })))
	}
	for k, g := range m.y.segments {
		s.y.spans[k].Scale, s.y.spans[k].Sign = rows[g.term].From(g.row), 1
	}
	for k, g := range m.x.segments {
		span := &s.x.spans[k]
		if span.Scale, span.Sign, span.Step = simd.Uniform[V](1), -1, 1; len(s.columns) > 1 {
			span.Scale = simd.Varying(s.columns[g.first:])
		}
	}
	s.x.makeRooms()
	s.y.makeRooms()
	s.follow()
	return s
}

// makeRooms gives each worker its own copy of the spans.
func (h *half[V]) makeRooms() {
	largest := 0
	for _, b := range h.blocks {
		largest = max(largest, h.size(b))
	}
	for range h.team.Size() {
		r := &room[V]{spans: slices.Clone(h.spans), points: make([]V, largest)}
		for k := range r.spans {
			r.spans[k].Work, r.spans[k].Result = r.work[:], r.spare[:]
		}
		h.rooms = append(h.rooms, r)
	}
}

func (h *half[V]) bind(m *model, s *side, d product.Direction, t *team.Team) {
	h.side, h.multiplier, h.origin = s, multiplier[V]{model: m, primal: d == product.Backward, team: t}, simd.Uniform[V](0)
	for _, term := range m.terms {
		h.products = append(h.products, linear.NewProduct[V](term.Map, d, t))
	}
	h.cuts = t.Split(nil, len(s.blocks), func(item int) int { return s.size(s.blocks[item]) })
	h.moved, h.sizes = make([]float64, len(s.blocks)*len(m.terms)), make([]float64, len(s.blocks)*len(m.terms))
	h.spans, h.wholes = make([]simd.Span[V], len(s.segments)), make([]*whole[V], len(s.segments))
	for k := range s.segments {
		p, span := &s.segments[k].stepped, &h.spans[k]
		span.Shift, span.Tilt, span.Q = coefficient[V](p.Shift), coefficient[V](p.Tilt), coefficient[V](p.Q)
		span.A, span.B, span.Lower, span.Upper = coefficient[V](p.A), coefficient[V](p.B), coefficient[V](p.Lower), coefficient[V](p.Upper)
		if p.Whole() {
			h.wholes[k] = &whole[V]{make([]V, p.Len), make([]float64, p.Len), make([]float64, p.Len), nil}
		}
		if p.Kind == convex.Own {
			h.wholes[k].raw = make([]float64, p.Len)
		}
	}
}

// coefficient shares the values in float64, and rounds them for float32.
func coefficient[V layout.Float](values convex.Values) simd.Coefficient[V] {
	if len(values) == 1 {
		return simd.Uniform(V(values[0]))
	}
	own, shared := any([]float64(values)).([]V)
	if !shared {
		own = pages.Make[V](len(values))
		convert(own, values)
	}
	return simd.Varying(own)
}

func (s *stepper[V]) follow() {
	convert(s.columns, s.steps.columns)
	for k := 0; len(s.columns) == 1 && k < len(s.x.spans); k++ {
		s.x.spans[k].Step = s.columns[0]
	}
	for k := range s.y.segments {
		s.y.spans[k].Step = V(s.steps.weights[s.y.segments[k].term].omega)
	}
}

func (s *stepper[V]) start(x, y []float64) {
	s.x.start(x)
	s.y.start(y)
	if s.steps.relaxed {
		s.x.iterate = pages.Make[V](len(x))
	}
	s.follow()
}

func (h *half[V]) start(z []float64) {
	for _, p := range h.products {
		p.Pack()
	}
	h.state, h.anchor = pages.Make[V](h.n), pages.Make[V](h.n)
	convert(h.anchor, z)
	copy(h.state, h.anchor)
}

func (s *stepper[V]) step(k int) { s.take(k, false) }

func (s *stepper[V]) take(k int, restarts bool) {
	pull := func(k int) float64 { return float64(k) / float64(k+1) }
	if s.steps.relaxed {
		pull = func(k int) float64 { return float64(min(k, 1)) * relaxation / 2 }
	}
	s.x.step(s.y.state, pass{before: pull(k - 1), after: 1, relaxed: s.steps.relaxed, restarts: restarts})
	s.y.step(s.x.state, pass{before: 1, after: pull(k), relaxed: s.steps.relaxed, restarts: restarts})
}

func (s *stepper[V]) restart(k int, moved, sizes []reach) {
	s.take(k, true)
	for term := range moved {
		moved[term] = reach{s.x.total(s.x.moved, term), s.y.total(s.y.moved, term)}
		sizes[term] = reach{s.x.total(s.x.sizes, term), s.y.total(s.y.sizes, term)}
	}
}

func (s *stepper[V]) anchors(x, y []float64) {
	convert(x, s.x.anchor)
	convert(y, s.y.anchor)
}
