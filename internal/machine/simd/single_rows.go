package simd

import "github.com/saddle/saddle/internal/machine/layout"

// MulSingle sets out to the product of each of a block's rows with in, which has the spare entries that [layout.Single] asks for.
// Streaming says that the matrix is too large for the cache.
func MulSingle(out []float32, b *layout.SingleBlock, in []float32, streaming bool) {
	(*singleRows)(b).multiply(out[:b.Hi-b.Lo], in[:b.Reach+1], streaming)
}

// rowsKernels are those for one kind of slice: with far indexes and with near ones, in the cache and streaming.
type rowsKernels struct {
	far, near, farStreaming, nearStreaming func(r *singleRows, out, in *float32)
}

var (
	shortRows = rowsKernels{shortRowsFusedAsm, shortRowsNearAsm, shortRowsStreamingAsm, shortRowsNearStreamingAsm}
	longRows  = rowsKernels{longRowsFusedAsm, longRowsNearAsm, longRowsStreamingAsm, longRowsNearStreamingAsm}
)

func (b *singleRows) multiply(out, in []float32, streaming bool) {
	kernels := &shortRows
	if b.Long {
		kernels = &longRows
	}
	switch {
	case !vectorised:
		b.multiplyTwin(out, in)
	case b.Near && streaming:
		kernels.nearStreaming(b, &out[0], &in[0])
	case b.Near:
		kernels.near(b, &out[0], &in[0])
	case streaming:
		kernels.farStreaming(b, &out[0], &in[0])
	default:
		kernels.far(b, &out[0], &in[0])
	}
}

func (b *singleRows) multiplyTwin(out, in []float32) {
	windows, indexes, near := b.Windows, b.Indexes, in[b.Base:]
	for s, h := range b.Slices {
		var t0, t1, t2, t3, t4, t5, t6, t7 float32
		values := b.Values[int(h.Values)*group:]
		if b.Long {
			dense := windows[0].Trips() * layout.DenseTrip
			t := denseTwin(values[:dense], in[windows[0].First:])
			t0, t1, t2, t3, t4, t5, t6, t7 = t[0], t[1], t[2], t[3], t[4], t[5], t[6], t[7]
			values, windows = values[dense:], windows[1:]
		}
		for step := range h.Windows + h.Gathers {
			var x0, x1, x2, x3, x4, x5, x6, x7 float32
			switch {
			case step < h.Windows:
				x, o := (*[group]float32)(in[windows[0].First:]), &windows[0].Offsets
				x0, x1, x2, x3, x4, x5, x6, x7 = x[o[0]%group], x[o[1]%group], x[o[2]%group], x[o[3]%group], x[o[4]%group], x[o[5]%group], x[o[6]%group], x[o[7]%group]
				windows = windows[1:]
			case b.Near:
				j := (*[group / 2]uint32)(indexes)
				x0, x1, x2, x3 = near[uint16(j[0])], near[j[0]>>16], near[uint16(j[1])], near[j[1]>>16]
				x4, x5, x6, x7 = near[uint16(j[2])], near[j[2]>>16], near[uint16(j[3])], near[j[3]>>16]
				indexes = indexes[group/2:]
			default:
				j := (*[group]uint32)(indexes)
				x0, x1, x2, x3, x4, x5, x6, x7 = in[j[0]], in[j[1]], in[j[2]], in[j[3]], in[j[4]], in[j[5]], in[j[6]], in[j[7]]
				indexes = indexes[group:]
			}
			v := (*[group]float32)(values)
			t0, t1, t2, t3 = t0+float32(v[0]*x0), t1+float32(v[1]*x1), t2+float32(v[2]*x2), t3+float32(v[3]*x3)
			t4, t5, t6, t7 = t4+float32(v[4]*x4), t5+float32(v[5]*x5), t6+float32(v[6]*x6), t7+float32(v[7]*x7)
			values = values[group:]
		}
		if b.Long {
			out[s] = sumOf(t0, t1, t2, t3, t4, t5, t6, t7)
		} else {
			*(*[group]float32)(out[s*group:]) = [group]float32{t0, t1, t2, t3, t4, t5, t6, t7}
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
