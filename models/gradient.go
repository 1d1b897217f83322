package models

import (
	"math"

	"github.com/saddle/saddle/internal/machine/exact"
	"github.com/saddle/saddle/internal/machine/simd"
)

// gradient takes the forward differences inside an image, with no stored matrix.
// Its output is every difference across, and then every difference down, each in
// the order of its first pixel. A line is one row of pixels of one channel.
type gradient struct {
	width, height, channels int
	// paired gives every pixel both differences, with 0 for one that would leave the image.
	paired bool
}

// run returns the number of differences across in a line, and rise that of lines with differences down in a channel.
func (g gradient) run() int  { return g.width - g.missing() }
func (g gradient) rise() int { return g.height - g.missing() }

func (g gradient) missing() int {
	if g.paired {
		return 0
	}
	return 1
}

func (g gradient) across() int { return g.channels * g.height * g.run() }

func (g gradient) Dims() (rows, cols int) {
	return g.across() + g.channels*g.rise()*g.width, g.channels * g.height * g.width
}

func (g gradient) MulVec(dst, x []float64)      { g.MulRange(dst, x, 0) }
func (g gradient) MulTransVec(dst, y []float64) { g.MulTransRange(dst, y, 0) }

func (g gradient) MulRange(dst, x []float64, lo int) {
	stencil[float64]{g, simd.Add}.forward(dst, x, lo)
}

func (g gradient) MulTransRange(dst, y []float64, lo int) {
	stencil[float64]{g, simd.Add}.backward(dst, y, lo)
}

func (g gradient) MulRange32(dst, x []float32, lo int) {
	stencil[float32]{g, simd.AddSingles}.forward(dst, x, lo)
}

func (g gradient) MulTransRange32(dst, y []float32, lo int) {
	stencil[float32]{g, simd.AddSingles}.backward(dst, y, lo)
}

// stencil is a gradient in one precision.
type stencil[V float32 | float64] struct {
	gradient
	add func(dst, x, y []V, beta V)
}

func (g stencil[V]) forward(dst, x []V, lo int) {
	for len(dst) > 0 {
		// Differences come in runs, and each run skips stride pixels at its end.
		k, run, stride := lo, g.width-1, 1
		if k >= g.across() {
			k, run, stride = k-g.across(), (g.height-1)*g.width, g.width
		}
		first, n := k, 0
		if g.paired {
			k %= run + stride
		} else {
			first, k = k+k/run*stride, k%run
		}
		if k < run {
			n = min(len(dst), run-k)
			g.add(dst[:n], x[first+stride:], x[first:], -1)
		} else {
			n = min(len(dst), run+stride-k)
			clear(dst[:n])
		}
		dst, lo = dst[n:], lo+n
	}
}

func (g stencil[V]) backward(dst, y []V, lo int) {
	for len(dst) > 0 {
		line, column := lo/g.width, lo%g.width
		out := dst[:min(len(dst), g.width-column)]
		g.sideways(out, y[line*g.run():][:g.width-1], column)

		below := g.across() + lo - line/g.height*g.width*g.missing()
		if line%g.height > 0 {
			g.add(out, out, y[below-g.width:], 1)
		}
		if line%g.height < g.height-1 {
			g.add(out, out, y[below:], -1)
		}
		dst, lo = dst[len(out):], lo+len(out)
	}
}

// sideways sets out[k] = y[column+k−1] − y[column+k], with y zero beyond its ends.
func (g stencil[V]) sideways(out, y []V, column int) {
	if len(y) == 0 {
		out[0] = 0
		return
	}
	if column+len(out) == g.width {
		out, out[len(out)-1] = out[:len(out)-1], y[len(y)-1]
	}
	if column == 0 {
		out, out[0], column = out[1:], -y[0], 1
	}
	g.add(out, y[column-1:], y[column:], -1)
}

// Norm follows from the largest eigenvalue of a path of n nodes, 2 + 2·cos(π/n).
func (g gradient) Norm() float64 {
	path := func(n int) float64 {
		if n == 1 {
			return 0
		}
		return float64(2 * (1 + exact.Cos(math.Pi/float64(n))))
	}
	return math.Sqrt(path(g.width) + path(g.height))
}
