package simd

import "github.com/saddle/saddle/internal/machine/layout"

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

func (k *Displace) twin(b *SingleBlock, from int, products []float32) {
	state := k.State[b.Lo+from:]
	for n, p := range products {
		i, d := from+n, float32(k.Before*state[n])
		w := d + float32(b.step.at(i)*p)
		t := w + b.left.at(i)
		switch b.shape {
		case support:
			t = Clamp(b.kink.at(i), t, w+b.right.at(i))
		case general:
			t = Clamp(b.kink.at(i), float32(b.shrink.at(i)*t), float32(b.shrink.at(i)*(w+b.right.at(i))))
		}
		if b.shape != support {
			t = Clamp(t, b.lo.at(i), b.hi.at(i))
		}
		state[n] = (float32(k.After*((t+t)-d)) + tiny) - tiny
	}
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
	case !vectorised:
		k.runTwin(b, in)
	case b.Long:
		if b.Near {
			longRowsNearAsm(&b.singleRows, &scratch[0], &in[0])
		} else {
			longRowsFusedAsm(&b.singleRows, &scratch[0], &in[0])
		}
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
		k.twin(b, 0, products)
	}
}

func (k *Displace) runTwin(b *SingleBlock, in []float32) {
	windows, indexes, gathered := b.Windows, b.Indexes, in[b.Base:]
	for s, h := range b.Slices {
		var totals [group]float32
		values := b.Values[int(h.Values)*group:]
		if b.Long {
			dense := windows[0].Trips() * layout.DenseTrip
			totals, values, windows = denseTwin(values[:dense], in[windows[0].First:]), values[dense:], windows[1:]
		}
		for _, w := range windows[:h.Windows] {
			for lane, v := range values[:group] {
				totals[lane] += float32(v * in[w.First+uint32(w.Offsets[lane])])
			}
			values = values[group:]
		}
		windows = windows[h.Windows:]
		for range h.Gathers {
			if b.Near {
				for pair, both := range indexes[:group/2] {
					totals[2*pair] += float32(values[2*pair] * gathered[uint16(both)])
					totals[2*pair+1] += float32(values[2*pair+1] * gathered[both>>16])
				}
				indexes = indexes[group/2:]
			} else {
				for lane, j := range indexes[:group] {
					totals[lane] += float32(values[lane] * in[j])
				}
				indexes = indexes[group:]
			}
			values = values[group:]
		}
		if b.Long {
			totals[0] = collapse(&totals, add)
			k.twin(b, s, totals[:1])
		} else {
			k.twin(b, s*group, totals[:])
		}
	}
}

// denseTwin sums each group of a trip apart, and then adds those in order.
func denseTwin(values, in []float32) (totals [group]float32) {
	var sums [layout.DenseTrip]float32
	for k, v := range values {
		sums[k%len(sums)] += float32(v * in[k])
	}
	copy(totals[:], sums[:])
	for k, sum := range sums[group:] {
		totals[k%group] += sum
	}
	return totals
}

// DenseRow returns ⟨values, in⟩, whose length is whole trips of [layout.DenseTrip].
func DenseRow(values, in []float32) (sum float32) {
	if trips := len(values) / layout.DenseTrip; vectorised && trips > 0 {
		denseRowAsm(&sum, &values[0], &in[:len(values)][0], trips)
		return sum
	}
	totals := denseTwin(values, in)
	return collapse(&totals, add)
}

// Assembly reads the layout through these, as it does through [rows].
type (
	singleRows  layout.SingleBlock
	singleSlice layout.SingleSlice
)

var _ = singleSlice{}
