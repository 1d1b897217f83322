package simd

import "math"

// Displace is either half of a reflected Halpern step, in float32, on the displacement from the
// anchor. An epoch has only to cut the error fivefold, so seven digits suffice. With the
// product p of the other side's State, and the coefficients that [Origin] describes:
//
//	d = Before·State,  w = d + step·p,  State = After·(2t − d)
//	t = clamp(clamp(kink, shrink·(w + left), shrink·(w + right)), lo, hi)
//
// Each shape leaves out the terms that it does not have.
type Displace struct {
	State         []float32
	Before, After float32
}

// tiny, added and taken away again, rounds to zero what would become a slow subnormal.
const tiny = 0x1p-70

// twin takes a group at a time, as the assembly does, so that no coordinate needs a mask or a test of the shape.
func (k *Displace) twin(b *SingleBlock, products []float32) {
	before, after := k.Before, k.After
	reflect := func(t, d float32) float32 { return (float32(after*((t+t)-d)) + tiny) - tiny }
	for at := 0; at < len(products); at += group {
		state, p := (*[group]float32)(k.State[b.Lo+at:]), (*[group]float32)(products[at:])
		step, left := b.step.group(at), b.left.group(at)
		switch b.shape {
		case linear:
			lo, hi := b.lo.group(at), b.hi.group(at)
			for i := range group {
				d := float32(before * state[i])
				w := d + float32(step[i]*p[i])
				state[i] = reflect(clampSingle(w+left[i], lo[i], hi[i]), d)
			}
		case support:
			kink, right := b.kink.group(at), b.right.group(at)
			for i := range group {
				d := float32(before * state[i])
				w := d + float32(step[i]*p[i])
				state[i] = reflect(clampSingle(kink[i], w+left[i], w+right[i]), d)
			}
		case general:
			kink, right, shrink, lo, hi := b.kink.group(at), b.right.group(at), b.shrink.group(at), b.lo.group(at), b.hi.group(at)
			for i := range group {
				d := float32(before * state[i])
				w := d + float32(step[i]*p[i])
				t := clampSingle(kink[i], float32(shrink[i]*(w+left[i])), float32(shrink[i]*(w+right[i])))
				state[i] = reflect(clampSingle(t, lo[i], hi[i]), d)
			}
		}
	}
}

// clampSingle is [clamp] in float32.
func clampSingle(v, lo, hi float32) float32 {
	bits, low, high := math.Float32bits(v), math.Float32bits(lo), math.Float32bits(hi)
	if lo > v {
		bits = low
	}
	if hi < math.Float32frombits(bits) {
		bits = high
	}
	return math.Float32frombits(bits)
}

// The assembly for each shape: on products in memory, and fused with those of far, near and streaming near blocks.
var (
	displaceAlone     = [...]func(*Displace, *SingleBlock, int){displaceLinearAsm, displaceSupportAsm, displaceGeneralAsm}
	displaceFar       = [...]func(*Displace, *SingleBlock, *float32){displaceLinearFusedAsm, displaceSupportFusedAsm, displaceGeneralFusedAsm}
	displaceNear      = [...]func(*Displace, *SingleBlock, *float32){displaceLinearNearAsm, displaceSupportNearAsm, displaceGeneralNearAsm}
	displaceStreaming = [...]func(*Displace, *SingleBlock, *float32){displaceLinearNearStreamingAsm, displaceSupportNearStreamingAsm, displaceGeneralNearStreamingAsm}
)

func (k *Displace) run(b *SingleBlock, in, scratch []float32) {
	switch {
	case !vectorised || b.Long:
		b.multiply(scratch, in, b.streaming)
		k.feed(b, scratch)
	case b.Near && b.streaming:
		displaceStreaming[b.shape](k, b, &in[0])
	case b.Near:
		displaceNear[b.shape](k, b, &in[0])
	default:
		displaceFar[b.shape](k, b, &in[0])
	}
}

// feed steps on products that were formed beforehand, which must fill whole groups.
func (k *Displace) feed(b *SingleBlock, products []float32) {
	if b.product = products; vectorised {
		displaceAlone[b.shape](k, b, len(products)/group)
	} else {
		k.twin(b, products)
	}
}
