package simd

import (
	"math"
	"slices"

	"github.com/saddle/saddle/internal/machine/layout"
)

// SingleBlock is a [Block] for steps in float32.
type SingleBlock struct {
	singleRows
	shape                                   shape
	step, left, right, kink, shrink, lo, hi singleStream
	product                                 []float32    // of long rows
	order                                   layout.Order // without the empty rows at the end
	family                                  *Family
	// Failed says that the last task met a number that float32 cannot hold.
	Failed bool
}

// singleStream is a [stream] in float32.
type singleStream struct {
	values []float32
	mask   int
}

func (s *singleStream) at(i int) float32 { return s.values[i&s.mask] }

// streams returns those that the block's shape reads, and how many they are.
func (b *SingleBlock) streams() (all [7]*singleStream, n int) {
	switch b.shape {
	case linear:
		return [...]*singleStream{&b.step, &b.left, &b.lo, &b.hi, 6: nil}, 4
	case support:
		return [...]*singleStream{&b.step, &b.left, &b.right, &b.kink, 6: nil}, 4
	}
	return [...]*singleStream{&b.step, &b.left, &b.right, &b.kink, &b.shrink, &b.lo, &b.hi}, 7
}

// SingleStreams returns the number of float32 coefficients that each coordinate needs.
func (h *Family) SingleStreams() int {
	_, n := (&SingleBlock{shape: h.shape()}).streams()
	return n
}

// BindSingle makes the blocks those of a matrix and a function, with room for their coefficients.
func BindSingle(blocks []SingleBlock, a *layout.Single, h *Family, room []float32) {
	shape := h.shape()
	for i, rows := range a.Blocks {
		b := &blocks[i]
		b.singleRows, b.shape, b.family, b.order = singleRows(rows), shape, h, a.Order[rows.Lo:min(rows.Hi, len(a.Order))]
		if b.Long && b.product == nil {
			b.product = make([]float32, layout.BlockLongRows)
		}
		all, n := b.streams()
		for k, s := range all[:n] {
			s.values = room[k*len(room)/n:][rows.Lo:rows.Hi]
			clear(s.values[len(b.order):])
		}
	}
}

// Origin is what the displacements of a side are measured from. With the step s = Step·Scale,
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

// The tasks. Load sets the coefficients from the Origin. Enter sets the State from the Whole,
// and Leave does the reverse.
const (
	Step SingleTask = iota
	Load
	Enter
	Leave
)

// A SinglePass is the work that each block of a side does.
type SinglePass struct {
	Task SingleTask
	Displace
	In []float32
	Origin
	Whole []float64
}

// Run does the block's part of a pass.
func (b *SingleBlock) Run(p *SinglePass) {
	state := p.State[b.Lo:b.Hi]
	switch b.Failed = false; p.Task {
	case Step:
		p.run(b, p.In)
	case Load:
		b.load(&p.Origin)
	case Enter:
		for k, i := range b.order {
			state[k] = float32(p.Zoom * (p.Whole[i] - p.Anchor[i]))
		}
	case Leave:
		unit := 1 / p.Zoom
		for k, i := range b.order {
			if d := float64(state[k]); math.Abs(d) <= math.MaxFloat32 {
				p.Whole[i] = p.Anchor[i] + float64(unit*d)
			} else {
				b.Failed = true
			}
		}
	}
}

// extremeStep bounds a step either way. Displacements go as its root, and products as the inverse.
const extremeStep = 1e16

func (b *SingleBlock) load(o *Origin) {
	h, zoom, gain := b.family, o.Zoom, -o.Sign*o.Zoom/o.OtherZoom
	for k, i := range b.order {
		i, z, s := int(i), o.Anchor[i], float64(o.Step*o.Scale[i])
		g, step := float64(o.Sign*o.Product[i]), gain*s
		if b.step.values[k] = float32(step); !(math.Abs(step) < extremeStep && math.Abs(step) > 1/extremeStep) {
			b.Failed = true
		}
		if b.shape == general {
			g += float64(At(h.Q, i) * z)
			b.shrink.values[k] = float32(1 / (1 + float64(s*At(h.Q, i))))
		}
		if b.left.values[k] = narrowed(-zoom * s * (g + At(h.B, i))); b.shape != linear {
			b.right.values[k], b.kink.values[k] = narrowed(-zoom*s*(g+At(h.A, i))), narrowed(-zoom*z)
		}
		if b.shape != support {
			b.lo.values[k], b.hi.values[k] = narrowed(zoom*(At(h.L, i)-z)), narrowed(zoom*(At(h.U, i)-z))
		}
	}
	all, n := b.streams()
	for _, s := range all[:n] {
		first := math.Float32bits(s.values[0])
		if s.mask = 0; slices.ContainsFunc(s.values, func(v float32) bool { return math.Float32bits(v) != first }) {
			s.mask = -1
		}
	}
}

// narrowed rounds v to float32, with no subnormal. What is too large becomes an infinity.
func narrowed(v float64) float32 { return (float32(v) + tiny) - tiny }

// Bytes returns the memory that a step reads from the block's matrix and coefficients, if no
// values are shared.
func (b *SingleBlock) Bytes() int {
	total := 12*len(b.Slices) + 12*len(b.Windows) + 4*len(b.Indexes) + 4*b.Slots
	all, n := b.streams()
	for _, s := range all[:n] {
		total += 4 * (b.Hi - b.Lo) & s.mask
	}
	return total
}
