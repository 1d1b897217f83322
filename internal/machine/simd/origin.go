package simd

import (
	"math"
	"slices"

	"github.com/saddle/saddle/internal/machine/layout"
)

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

// extremeStep bounds a step either way. Displacements go as its root, and products as the inverse.
const extremeStep = 1e16

// whole returns a coefficient of the whole side.
func whole(values []float64) stream {
	if len(values) == 1 {
		return stream{values: values}
	}
	return stream{values, -1}
}

// load fills each stream in a short loop of its own, whose values all stay in registers.
func (b *SingleBlock) load(o *Origin) {
	var room [2][layout.BlockRows]float64
	h, zoom, order := b.family, o.Zoom, b.order
	anchor, product, steps, slopes := o.Anchor, o.Product, room[0][:len(order)], room[1][:len(order)]
	gain, sign, length := -o.Sign*o.Zoom/o.OtherZoom, o.Sign, o.Step
	scale, out, fits := o.Scale, b.step.values, true
	for k, i := range order {
		s := float64(length * scale[i])
		steps[k], slopes[k], out[k] = s, float64(sign*product[i]), float32(gain*s)
		if size := math.Abs(gain * s); !(size < extremeStep && size > 1/extremeStep) {
			fits = false
		}
	}
	if b.Failed = !fits; b.shape == general {
		curvature := whole(h.Q)
		for k, i := range order {
			q := curvature.at(int(i))
			slopes[k] += float64(q * anchor[i])
			b.shrink.set(k, float32(1/(1+float64(steps[k]*q))))
		}
	}
	b.left.slide(order, -zoom, steps, slopes, whole(h.B))
	if b.kinked {
		b.right.slide(order, -zoom, steps, slopes, whole(h.A))
		b.kink.reach(order, zoom, stream{values: oneZero}, anchor)
	} else {
		b.right = b.left
	}
	if b.shape != support {
		b.lo.reach(order, zoom, whole(h.L), anchor)
		b.hi.reach(order, zoom, whole(h.U), anchor)
	}
	for _, s := range b.streams() {
		first := math.Float32bits(s.values[0])
		if s.mask = 0; slices.ContainsFunc(s.values, func(v float32) bool { return math.Float32bits(v) != first }) {
			s.mask = -1
		}
	}
}

// slide sets the stream to how far each slope, with the function's own, carries its coordinate in a step.
func (s *singleStream) slide(order layout.Order, zoom float64, steps, slopes []float64, own stream) {
	out, steps, slopes := s.values[:len(order)], steps[:len(order)], slopes[:len(order)]
	for k, i := range order {
		out[k] = narrowed(zoom * steps[k] * (slopes[k] + own.at(int(i))))
	}
}

// reach sets the stream to the way from the anchor to a bound or a kink.
func (s *singleStream) reach(order layout.Order, zoom float64, to stream, anchor []float64) {
	if s.span >= 0 { // it cannot vary
		order = order[:min(len(order), group)]
	}
	out := s.values[:len(order)]
	for k, i := range order {
		out[k] = narrowed(zoom * (to.at(int(i)) - anchor[i]))
	}
}

// narrowed rounds v to float32, with no subnormal. What is too large becomes an infinity.
func narrowed(v float64) float32 { return (float32(v) + tiny) - tiny }
