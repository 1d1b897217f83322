package simd

import (
	"math"
	"slices"

	"github.com/saddle/saddle/internal/machine/layout"
	"github.com/saddle/saddle/internal/machine/pages"
)

// SingleBlock is a [Block] for steps in float32.
type SingleBlock struct {
	singleRows
	shape                                   shape
	step, left, right, kink, shrink, lo, hi singleStream
	product                                 []float32
	// The coordinates in the whole side are first + order[k]. The empty rows at the end are left out.
	first  int
	order  layout.Order
	family *Family
	kinked bool // the function has two slopes
	lookahead
	// Failed says that the last task met a number that float32 cannot hold.
	Failed bool
}

// singleStream is a [stream] in float32.
type singleStream struct {
	values []float32
	mask   int
	// span is the mask for writing. A stream that cannot vary has room for only one group.
	span int
}

func (s *singleStream) set(i int, v float32) { s.values[i&s.span] = v }

func (s *singleStream) at(i int) float32 { return s.values[i&s.mask] }

func (b *SingleBlock) streams() [7]*singleStream {
	return [...]*singleStream{&b.step, &b.left, &b.right, &b.kink, &b.shrink, &b.lo, &b.hi}
}

// SingleRoom is the memory of a side's coefficients. It is kept from one binding to the next.
type SingleRoom struct{ values []float32 }

// consecutive is the order within a block that has all its coordinates.
var consecutive = layout.Identity(layout.BlockRows)

// Bind makes the blocks those of a matrix and a function. Unless scaled, all coordinates will have one step.
func (r *SingleRoom) Bind(blocks []SingleBlock, a *layout.Single, h *Family, scaled bool) {
	shape := h.shape()
	bounded := func(bounds []float64) bool { return len(bounds) != 1 || !math.IsInf(bounds[0], 0) }
	kinked := shape != linear && !SameBits(h.A, h.B)
	varies := [...]bool{scaled, true, kinked, kinked, shape == general && (scaled || len(h.Q) > 1), bounded(h.L), bounded(h.U)}
	size := len(varies) * group * len(blocks)
	for _, v := range varies {
		if v {
			size += a.GhostsAt()
		}
	}
	r.values = pages.Resize(r.values, size)
	room := r.values
	for k, v := range varies {
		for i := range blocks {
			s, n, span := blocks[i].streams()[k], group, group-1
			if v {
				n, span = a.Blocks[i].Hi-a.Blocks[i].Lo, -1
			}
			*s, room = singleStream{values: room[:n], span: span}, room[n:]
			clear(s.values[n-group:])
		}
	}
	for i, rows := range a.Blocks {
		b, end := &blocks[i], min(rows.Hi, a.Len)
		b.singleRows, b.shape, b.family, b.kinked, b.lookahead = singleRows(rows), shape, h, kinked, lookahead{}
		if a.Order == nil {
			b.first, b.order = rows.Lo, consecutive[:end-rows.Lo]
		} else {
			b.first, b.order = 0, a.Order[rows.Lo:end]
		}
	}
}

// Origin is what the displacements of a side are measured from. With the step s = Step·Scale, where nil is 1,
// the anchor z and the slope g = Sign·Product + q·z there, the coefficients of [Displace] are
//
//	left = −s·(g + b),  right = −s·(g + a),  kink = −z,  lo = l − z,  hi = u − z
//
// each times Zoom, and shrink = 1/(1 + s·q), and step = −Sign·s·Zoom/OtherZoom.
type Origin struct {
	Anchor, Product, Scale []float64
	Step, Sign             float64
	// The powers of two that bring this side's displacements near 1, and the other's.
	Zoom, OtherZoom float64
}

// A SingleTask is what a [SinglePass] does.
type SingleTask int

// The tasks. Load sets the coefficients from the Origin. Clear zeroes the State. Enter sets it from the Whole,
// and Leave does the reverse.
const (
	Step SingleTask = iota
	Load
	Clear
	Enter
	Leave
)

// A SinglePass is the work that each block of a side does.
type SinglePass struct {
	Task SingleTask
	Displace
	In []float32
	// Ranged, if not nil, stands in for the matrix, as in a [Pass].
	Ranged func(dst, in []float32, lo int)
	Origin
	Whole []float64
}

// Run does the block's part of a pass. The scratch must be as long as the block.
func (b *SingleBlock) Run(p *SinglePass, scratch []float32) {
	state := p.State[b.Lo:b.Hi]
	switch b.Failed = false; p.Task {
	case Step:
		if scratch = scratch[:len(state)]; p.Ranged == nil {
			if b.streaming {
				fetch(&b.lookahead, p.In)
			}
			p.run(b, p.In, scratch)
			return
		}
		p.Ranged(scratch[:len(b.order)], p.In, b.Lo)
		clear(scratch[len(b.order):])
		p.feed(b, scratch)
	case Load:
		b.load(&p.Origin)
	case Clear:
		clear(state[:len(b.order)])
	case Enter:
		whole, anchor := p.Whole[b.first:], p.Anchor[b.first:]
		for k, i := range b.order {
			state[k] = float32(p.Zoom * (whole[i] - anchor[i]))
		}
	case Leave:
		whole, anchor, unit := p.Whole[b.first:], p.Anchor[b.first:], 1/p.Zoom
		for k, i := range b.order {
			if d := float64(state[k]); math.Abs(d) <= math.MaxFloat32 {
				whole[i] = anchor[i] + float64(unit*d)
			} else {
				b.Failed = true
			}
		}
	}
}

// extremeStep bounds a step either way. Displacements go as its root, and products as the inverse.
const extremeStep = 1e16

// A column is a coefficient of a whole side, from a block's first coordinate on.
type column struct {
	values []float64
	mask   uint32
}

func (b *SingleBlock) column(values []float64) column {
	if len(values) == 1 {
		return column{values: values}
	}
	return column{values[b.first:], math.MaxUint32}
}

func (c column) at(i uint32) float64 { return c.values[i&c.mask] }

var unscaled = []float64{1}

// load fills each stream in a short loop of its own, whose values all stay in registers.
func (b *SingleBlock) load(o *Origin) {
	var room [2][layout.BlockRows]float64
	h, zoom, order := b.family, o.Zoom, b.order
	anchor, product, steps, slopes := o.Anchor[b.first:], o.Product[b.first:], room[0][:len(order)], room[1][:len(order)]
	scale := column{values: unscaled}
	if o.Scale != nil {
		scale = b.column(o.Scale)
	}
	gain, sign, length := -o.Sign*o.Zoom/o.OtherZoom, o.Sign, o.Step
	out, span, fits := b.step.values, b.step.span, true
	for k, i := range order {
		s := float64(length * scale.at(i))
		steps[k], slopes[k], out[k&span] = s, float64(sign*product[i]), float32(gain*s)
		if size := math.Abs(gain * s); !(size < extremeStep && size > 1/extremeStep) {
			fits = false
		}
	}
	if b.Failed = !fits; b.shape == general {
		curvature := b.column(h.Q)
		for k, i := range order {
			q := curvature.at(i)
			slopes[k] += float64(q * anchor[i])
			b.shrink.set(k, float32(1/(1+float64(steps[k]*q))))
		}
	}
	b.left.slide(order, -zoom, steps, slopes, b.column(h.B))
	if b.kinked {
		b.right.slide(order, -zoom, steps, slopes, b.column(h.A))
		b.kink.reach(order, zoom, column{values: oneZero}, anchor)
	} else {
		b.right = b.left
	}
	if b.shape != support {
		b.lo.reach(order, zoom, b.column(h.L), anchor)
		b.hi.reach(order, zoom, b.column(h.U), anchor)
	}
	for _, s := range b.streams() {
		first := math.Float32bits(s.values[0])
		if s.mask = 0; slices.ContainsFunc(s.values, func(v float32) bool { return math.Float32bits(v) != first }) {
			s.mask = -1
		}
	}
}

func (s *singleStream) slide(order layout.Order, zoom float64, steps, slopes []float64, own column) {
	out, steps, slopes := s.values[:len(order)], steps[:len(order)], slopes[:len(order)]
	for k, i := range order {
		out[k] = narrowed(zoom * steps[k] * (slopes[k] + own.at(i)))
	}
}

func (s *singleStream) reach(order layout.Order, zoom float64, to column, anchor []float64) {
	if s.span >= 0 {
		order = order[:min(len(order), group)]
	}
	out := s.values[:len(order)]
	for k, i := range order {
		out[k] = narrowed(zoom * (to.at(i) - anchor[i]))
	}
}

// narrowed rounds v to float32, with no subnormal. What is too large becomes an infinity.
func narrowed(v float64) float32 { return (float32(v) + tiny) - tiny }

// Bytes returns the memory that a step reads from the block's matrix and coefficients, if no
// values are shared.
func (b *SingleBlock) Bytes() int {
	total := 12*len(b.Slices) + 12*len(b.Windows) + 4*len(b.Indexes) + 4*b.Slots
	for _, s := range b.streams() {
		if s != &b.right || b.kinked {
			total += 4 * (b.Hi - b.Lo) & s.mask
		}
	}
	return total
}
