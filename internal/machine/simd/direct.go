package simd

import (
	"fmt"
	"math"
	"sync"
)

var (
	oneDown = []float64{math.Inf(-1)}
	oneUp   = []float64{math.Inf(1)}
)

// NewFamily returns the function with these coefficients, where nil stands for
// no such term or bound.
func NewFamily(q, a, b, l, u []float64) Family {
	or := func(values, fallback []float64) []float64 {
		if values == nil {
			return fallback
		}
		return values
	}
	return Family{or(q, oneZero), or(a, oneZero), or(b, oneZero), or(l, oneDown), or(u, oneUp)}
}

// Check panics unless the function and the vectors all have n coordinates.
func (h *Family) Check(n int, vectors ...[]float64) {
	for _, c := range [...][]float64{h.Q, h.A, h.B, h.L, h.U} {
		if len(c) != 1 && len(c) != n {
			panic(fmt.Sprintf("saddle: a function of %d coordinates on a vector of %d", len(c), n))
		}
	}
	for _, v := range vectors {
		if len(v) != n {
			panic(fmt.Sprintf("saddle: vectors of lengths %d and %d", n, len(v)))
		}
	}
}

// checkOutput panics if dst overlaps an input without being that input.
func checkOutput(dst []float64, inputs ...[]float64) {
	for _, in := range inputs {
		if Overlap(dst, in) && &dst[0] != &in[0] {
			panic("saddle: an output overlaps an input without being the same slice")
		}
	}
}

// direct is a block over the caller's own vectors, with no Side behind it.
type direct struct {
	Block
	constants [6][group]float64
	unused    [directRows]float64 // takes the outputs that nobody asked for
}

// directRows is the most coordinates in a direct block.
const directRows = 512

// load points the block at coordinates lo up to hi of h.
func (d *direct) load(h *Family, lo, hi int) {
	d.Hi = hi - lo
	streams := [...]*stream{&d.q, &d.a, &d.b, &d.l, &d.u, &d.scale}
	for k, values := range [...][]float64{h.Q, h.A, h.B, h.L, h.U, oneOne} {
		if len(values) > 1 {
			*streams[k] = stream{values[lo:hi], -1}
		} else if lo == 0 {
			for i := range group {
				d.constants[k][i] = values[0]
			}
			*streams[k] = stream{values: d.constants[k][:]}
		}
	}
}

var (
	oneOne     = []float64{1}
	directPool = sync.Pool{New: func() any { return new(direct) }}
)

// Prox sets dst = prox_{step·h}(v). The two may be the same slice.
func (h *Family) Prox(dst, v []float64, step float64) { h.Step(dst, nil, v, nil, step, 1) }

// Step sets next = prox_{step·h}(z + step·sign·p), and reflected = 2·next − z.
// Either of p and reflected may be nil. Each output may be z or p itself.
func (h *Family) Step(next, reflected, z, p []float64, step, sign float64) {
	h.Check(len(z), next)
	for _, out := range [...][]float64{next, reflected} {
		checkOutput(out, z, p)
		for _, c := range [...][]float64{h.Q, h.A, h.B, h.L, h.U} {
			if Overlap(out, c) {
				panic("saddle: an output overlaps the function's coefficients")
			}
		}
	}
	if Overlap(next, reflected) {
		panic("saddle: the outputs overlap")
	}
	d := directPool.Get().(*direct)
	d.shape = h.shape()
	for lo := 0; lo < len(z); lo += directRows {
		hi := min(lo+directRows, len(z))
		d.load(h, lo, hi)
		unused := d.unused[:hi-lo]
		k := ProxStep{Z: z[lo:hi], Next: next[lo:hi], Reflected: unused, Product: unused, Step: step, Sign: sign}
		d.product = noProducts[:hi-lo]
		if p != nil {
			d.product = p[lo:hi]
		}
		if reflected != nil {
			k.Reflected = reflected[lo:hi]
		}
		k.run(&d.Block)
	}
	d.Block = Block{} // lets go of the caller's slices
	directPool.Put(d)
}

var noProducts [directRows]float64
