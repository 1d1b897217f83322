package terms

import (
	"math"

	"github.com/saddle/saddle/internal/engine/convex"
	"github.com/saddle/saddle/internal/engine/linear"
	"github.com/saddle/saddle/internal/machine/layout"
	"github.com/saddle/saddle/internal/machine/simd"
	"github.com/saddle/saddle/internal/machine/team"
)

// A half takes one side's part of a step, in one precision. Each block forms its product and takes its prox while that is
// in the cache.
type half[V layout.Float] struct {
	*side
	multiplier[V]
	state, anchor []V
	// iterate is x during relaxed steps, as it does not then follow from the state and the anchor. It is nil for y.
	iterate []V
	// spans hold each segment's coefficients.
	spans  []simd.Span[V]
	wholes []*whole[V] // by segment, or nil unless its piece is whole
	// metrics weigh the squares of a term's lengths. Those of x cover the side, and those of y the term.
	metrics []simd.Coefficient[V]
	origin  simd.Coefficient[V]

	pass
	closing bool // the whole pieces have had their proxes
	// moved and sizes hold the squared lengths of the new point less the anchor, and of itself, by block and then by term.
	moved, sizes []float64
}

// A pass says what a half is to do.
type pass struct {
	// before and after are those of [simd.Span].
	before, after float64
	// relaxed pulls the reflection towards the last iterate, in place of the anchor.
	relaxed bool
	// restarts makes the new point the anchor, and measures it.
	restarts bool
}

// A whole is the room for a piece whose prox needs all its coordinates at once.
type whole[V layout.Float] struct {
	point []V
	// The last prox went from argument to result, and left raw as [convex.Piece.Prox] says.
	argument, result, raw []float64
}

// A multiplier forms one side's products: Aᵢx for each term of y, or Σ Aᵢᵀyᵢ for x.
type multiplier[V layout.Float] struct {
	model    *model
	primal   bool
	products []*linear.Product[V] // by term
	team     *team.Team
	cuts     []int
	rooms    []*room[V] // by worker
}

// room is what one worker has to itself.
type room[V layout.Float] struct {
	spans       []simd.Span[V] // by segment
	gauge       simd.Span[V]
	points      []V
	work, spare [layout.BlockRows]V
}

func (m *multiplier[V]) begin(other []V) {
	for k, p := range m.products {
		if t := &m.model.terms[k]; m.primal {
			p.Begin(other[t.first:][:t.Rows])
		} else {
			p.Begin(other)
		}
	}
}

// multiply sets dst to the product's entries for a segment, from one of its coordinates on.
func (m *multiplier[V]) multiply(worker int, dst []V, g *segment, at int) {
	m.products[g.term].Part(worker, dst, g.row+at)
	for k := 1; m.primal && k < len(m.products); k++ {
		part := m.rooms[worker].spare[:len(dst)]
		m.products[k].Part(worker, part, g.row+at)
		simd.AddTaps(dst, part, 0, []simd.Tap[V]{{Weight: 1}})
	}
}

// step takes the half, given the other side's state.
func (h *half[V]) step(other []V, p pass) {
	h.pass, h.closing = p, false
	h.begin(other)
	h.team.Run(h, h.cuts)
	for k, w := range h.wholes {
		if w != nil {
			w.prox(&h.segments[k].stepped, h.stepOf(k))
			h.closing = true
		}
	}
	if h.closing {
		h.team.Run(h, h.cuts)
	}
}

// stepOf returns the step of a segment's first coordinate.
func (h *half[V]) stepOf(segment int) float64 {
	s := &h.spans[segment]
	return float64(s.Step * s.Scale.At(0))
}

func (w *whole[V]) prox(p *convex.Piece, step float64) {
	convert(w.argument, w.point)
	copy(w.result, w.argument)
	p.Prox(w.result, step, w.raw)
	convert(w.point, w.result)
}

// Do implements [team.Job].
func (h *half[V]) Do(worker, item int) {
	b := h.blocks[item]
	if h.restarts && !h.closing {
		clear(h.movedBy(item))
		clear(h.sizeOf(item))
	}
	switch p := &h.segments[b.segment].stepped; {
	case h.wholes[b.segment] != nil:
		h.stepWhole(worker, item)
	case h.closing:
	case p.Separable():
		h.stepScalars(worker, item)
	default:
		h.stepGroups(worker, item)
	}
}

// aim points a worker's span at some of a segment's coordinates, whose products and then points are in a vector of their own.
func (h *half[V]) aim(worker, segment, at int, point []V) *simd.Span[V] {
	s, first := &h.rooms[worker].spans[segment], h.segments[segment].first+at
	s.State, s.Anchor, s.Point = h.state[first:][:len(point)], h.anchor[first:][:len(point)], point
	s.First, s.Before, s.After, s.Step = at, V(h.before), V(h.after), h.spans[segment].Step
	if h.relaxed && h.primal {
		s.Anchor, s.Before = h.iterate[first:][:len(point)], 0
	} else if h.relaxed {
		s.Anchor = s.State
	}
	return s
}

// open is aim for the start of a step. In a relaxed one it first moves x towards its last reflection.
func (h *half[V]) open(worker, segment, at int, point []V) *simd.Span[V] {
	s := h.aim(worker, segment, at, point)
	switch {
	case !h.relaxed || !h.primal:
	case h.before == 0:
		copy(s.Anchor, h.anchor[h.segments[segment].first+at:])
	default:
		simd.Accumulate(s.Anchor, V(h.before), s.State, V(1-h.before))
	}
	return s
}

func (h *half[V]) stepScalars(worker, item int) {
	b := h.blocks[item]
	g, point := &h.segments[b.segment], h.rooms[worker].points[:b.hi-b.lo]
	h.multiply(worker, point, g, b.lo)
	switch s := h.open(worker, b.segment, b.lo, point); g.stepped.Kind {
	case convex.Quadratic:
		s.StepQuadratic()
	case convex.Shrink:
		s.StepShrink()
	case convex.Barrier:
		s.StepBarrier()
	case convex.Softplus:
		s.Open()
		s.ProxSoftplus()
		closeUnscaled(s)
	default:
		s.Open()
		s.ProxEntropy()
		closeUnscaled(s)
	}
	h.finish(worker, item, b.lo, point)
}

// closeUnscaled ends a step whose prox is in the span's Point.
func closeUnscaled[V layout.Float](s *simd.Span[V]) {
	for i := range s.Point {
		s.Work[i] = 1
	}
	s.Close()
}

func (h *half[V]) stepGroups(worker, item int) {
	b, r := h.blocks[item], h.rooms[worker]
	g, n := &h.segments[b.segment], b.hi-b.lo
	parts, groups := g.stepped.Parts, g.stepped.Groups()
	clear(r.work[:n])
	for part := range parts {
		at, point := part*groups+b.lo, r.points[part*n:][:n]
		h.multiply(worker, point, g, at)
		h.open(worker, b.segment, at, point).Open()
	}
	if s := &r.spans[b.segment]; g.stepped.Kind == convex.Inside {
		s.BallFactor()
	} else {
		s.NormFactor()
	}
	for part := range parts {
		at, point := part*groups+b.lo, r.points[part*n:][:n]
		h.aim(worker, b.segment, at, point).Close()
		h.finish(worker, item, at, point)
	}
}

func (h *half[V]) stepWhole(worker, item int) {
	b := h.blocks[item]
	point := h.wholes[b.segment].point[b.lo:b.hi]
	if !h.closing {
		h.multiply(worker, point, &h.segments[b.segment], b.lo)
		h.open(worker, b.segment, b.lo, point).Open()
		return
	}
	closeUnscaled(h.aim(worker, b.segment, b.lo, point))
	h.finish(worker, item, b.lo, point)
}

// finish makes some new points the anchor, if the pass restarts. The next step of x ignores its state, which the duals
// have yet to read. Their own state is what x reads next.
func (h *half[V]) finish(worker, item, at int, point []V) {
	if !h.restarts {
		return
	}
	g, gauge := &h.segments[h.blocks[item].segment], &h.rooms[worker].gauge
	anchor := h.anchor[g.first+at:][:len(point)]
	for k, metric := range h.metrics {
		if h.primal || k == g.term {
			gauge.Point, gauge.Scale, gauge.Shift = point, metric.From(g.row+at), simd.Varying(anchor)
			h.movedBy(item)[k] += float64(gauge.Distance())
			gauge.Shift = h.origin
			h.sizeOf(item)[k] += float64(gauge.Distance())
		}
	}
	if copy(anchor, point); !h.primal {
		copy(h.state[g.first+at:], point)
	}
}

func (h *half[V]) movedBy(item int) []float64 { return h.moved[item*len(h.metrics):][:len(h.metrics)] }
func (h *half[V]) sizeOf(item int) []float64  { return h.sizes[item*len(h.metrics):][:len(h.metrics)] }

// total adds up one term's squares over the blocks, in their order.
func (h *half[V]) total(squares []float64, term int) (sum float64) {
	for at := term; at < len(squares); at += len(h.metrics) {
		sum += squares[at]
	}
	if !finite(sum) {
		return math.NaN()
	}
	return sum
}

func convert[To, From layout.Float](dst []To, src []From) {
	for i, v := range src[:len(dst)] {
		dst[i] = To(v)
	}
}
