package stencil

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/saddle/saddle/internal/machine/exact"
	"github.com/saddle/saddle/internal/machine/layout"
	"github.com/saddle/saddle/internal/machine/simd"
)

// Gradient takes the forward differences along some axes, one axis after another. The difference at the far edge is 0.
type Gradient struct {
	n    int
	axes []axis
	// inner lists the axes that have any difference, from the shortest stride to the longest.
	inner []axis
}

// An axis repeats with a period. The first stride entries of each lie on its near edge, and the last on its far one.
type axis struct {
	stride, period int
	first          int // its first row
}

// NewGradient returns that of an array along the listed axes.
func NewGradient(shape, axes []int) (*Gradient, error) {
	n, err := size(shape, len(axes))
	if err != nil {
		return nil, err
	}
	if len(axes) == 0 {
		return nil, fmt.Errorf("the gradient of the shape %v has no axis", shape)
	}
	g, strides := &Gradient{n: n}, strides(shape)
	for k, a := range axes {
		if a < 0 || a >= len(shape) || slices.Contains(axes[:k], a) {
			return nil, fmt.Errorf("the axes %v are not distinct axes of the shape %v", axes, shape)
		}
		g.axes = append(g.axes, axis{stride: strides[a], period: strides[a] * shape[a], first: k * n})
	}
	g.inner = slices.DeleteFunc(slices.Clone(g.axes), func(a axis) bool { return a.period == a.stride })
	slices.SortFunc(g.inner, func(a, b axis) int { return cmp.Compare(a.stride, b.stride) })
	return g, nil
}

// Dims implements [Stencil].
func (g *Gradient) Dims() (rows, cols int) { return len(g.axes) * g.n, g.n }

// Norm implements [Stencil]. It follows from the largest eigenvalue of a path of n nodes, 2 + 2·cos(π/n).
func (g *Gradient) Norm() float64 {
	square := 0.0
	for _, a := range g.inner {
		square += float64(2 * (1 + exact.Cos(math.Pi/float64(a.period/a.stride))))
	}
	return math.Sqrt(square)
}

// differences is a gradient in one precision.
type differences[V layout.Float] struct{ *Gradient }

// forward takes each difference as if the array had no edges, and then clears those of the far edge.
func (g differences[V]) forward(dst, x []V, lo int) {
	for len(dst) > 0 {
		a, at := g.axes[lo/g.n], lo%g.n
		out := dst[:min(len(dst), g.n-at)]
		inside := max(min(len(out), g.n-a.stride-at), 0)
		if inside > 0 {
			simd.SetTaps(out[:inside], x, at, []simd.Tap[V]{{Offset: a.stride, Weight: 1}, {Weight: -1}})
		}
		for end := a.period - at%a.period; end-a.stride < len(out); end += a.period {
			for k := max(end-a.stride, 0); k < min(end, len(out)); k++ {
				out[k] = 0
			}
		}
		dst, lo = dst[len(out):], lo+len(out)
	}
}

func (g differences[V]) backward(dst, y []V, lo int) {
	if len(g.inner) == 0 {
		clear(dst)
		return
	}
	g.setBackward(dst, y, lo, g.inner[0])
	for _, a := range g.inner[1:] {
		g.addBackward(dst, y, lo, a)
	}
}

// setBackward is for the innermost axis, whose edges come too often for a call of a kernel between each two. It takes each
// difference as if there were none, and then mends those on them.
func (g differences[V]) setBackward(dst, y []V, lo int, a axis) {
	y = y[a.first:][:g.n]
	if from := max(a.stride-lo, 0); from < len(dst) {
		simd.SetTaps(dst[from:], y, lo+from, []simd.Tap[V]{{Offset: -a.stride, Weight: 1}, {Weight: -1}})
	}
	for start := -(lo % a.period); start < len(dst); start += a.period {
		for k := max(start, 0); k < min(start+a.stride, len(dst)); k++ {
			dst[k] = -y[lo+k]
		}
		for k := max(start+a.period-a.stride, 0); k < min(start+a.period, len(dst)); k++ {
			dst[k] = y[lo+k-a.stride]
		}
	}
}

func (g differences[V]) addBackward(dst, y []V, lo int, a axis) {
	both := []simd.Tap[V]{{Offset: -a.stride, Weight: 1}, {Weight: -1}}
	for len(dst) > 0 {
		within, taps, end := lo%a.period, both, a.period-a.stride
		switch {
		case within < a.stride:
			taps, end = both[1:], a.stride
		case within >= end:
			taps, end = both[:1], a.period
		}
		out := dst[:min(len(dst), end-within)]
		simd.AddTaps(out, y, a.first+lo, taps)
		dst, lo = dst[len(out):], lo+len(out)
	}
}
