package stencil

import (
	"fmt"
	"math"
	"slices"

	"github.com/saddle/saddle/internal/machine/layout"
	"github.com/saddle/saddle/internal/machine/simd"
)

// Convolution convolves an array with a kernel of odd extents, and takes all that lies outside the array to be 0.
//
// A line is the entries of an array that differ only in their last index. Lines of the kernel that are multiples of one
// profile are applied together: the lines that they meet are summed first, and that sum is convolved with the profile. So
// a separable kernel of 7×7 takes 14 products for each entry, and one that is only symmetric 35.
type Convolution struct {
	shape    []int
	n        int
	profiles []profile
	// reach is half the length of a profile.
	reach int
	norm  float64
}

type profile struct {
	weights []float64
	lines   []kernelLine
}

// A kernelLine is a multiple of its profile, at some place beside the kernel's centre.
type kernelLine struct {
	place  []int // along each axis but the last
	factor float64
}

// NewConvolution returns that of an array with a kernel, which has as many axes.
func NewConvolution(kernel []float64, kernelShape, shape []int) (*Convolution, error) {
	n, err := size(shape, 1)
	if err != nil {
		return nil, err
	}
	if err := checkKernel(kernel, kernelShape, len(shape)); err != nil {
		return nil, err
	}
	last := len(shape) - 1
	c, strides := &Convolution{shape: slices.Clone(shape), n: n, reach: kernelShape[last] / 2}, strides(kernelShape)
	for at := 0; at < len(kernel); at += kernelShape[last] {
		place := make([]int, last)
		for a := range place {
			place[a] = at/strides[a]%kernelShape[a] - kernelShape[a]/2
		}
		c.addLine(kernel[at:][:kernelShape[last]], place)
	}
	for _, w := range kernel {
		c.norm += math.Abs(w)
	}
	return c, nil
}

func checkKernel(kernel []float64, shape []int, axes int) error {
	if len(shape) != axes {
		return fmt.Errorf("the kernel has %d axes, and the array %d", len(shape), axes)
	}
	if n, err := size(shape, 1); err != nil || n != len(kernel) {
		return fmt.Errorf("the kernel has %d entries, which do not fill the shape %v", len(kernel), shape)
	}
	if slices.ContainsFunc(shape, func(extent int) bool { return extent%2 == 0 }) {
		return fmt.Errorf("the kernel has the shape %v, and needs odd extents to have a centre", shape)
	}
	if k := slices.IndexFunc(kernel, func(w float64) bool { return !(math.Abs(w) <= math.MaxFloat64) }); k >= 0 {
		return fmt.Errorf("entry %d of the kernel is %v", k, kernel[k])
	}
	return nil
}

// addLine files a line of the kernel under the first profile of which it is a multiple, to rounding.
func (c *Convolution) addLine(weights []float64, place []int) {
	const rounding = 1e-14
	peak := 0
	for k, w := range weights {
		if math.Abs(w) > math.Abs(weights[peak]) {
			peak = k
		}
	}
	if weights[peak] == 0 {
		return
	}
	for k := range c.profiles {
		p := &c.profiles[k]
		factor := weights[peak] / p.weights[peak]
		alike := func(w, own float64) bool { return math.Abs(w-float64(factor*own)) <= rounding*math.Abs(w) }
		if slices.EqualFunc(weights, p.weights, alike) {
			p.lines = append(p.lines, kernelLine{place, factor})
			return
		}
	}
	// A profile whose largest weight is 1 leaves the kernel's unit to the factors, which keeps both within float32's range.
	p := profile{weights: slices.Clone(weights), lines: []kernelLine{{place, weights[peak]}}}
	for k := range p.weights {
		p.weights[k] /= weights[peak]
	}
	c.profiles = append(c.profiles, p)
}

// Dims implements [Stencil].
func (c *Convolution) Dims() (rows, cols int) { return c.n, c.n }

// Norm implements [Stencil]. It is the sum of the sizes of the kernel's entries.
func (c *Convolution) Norm() float64 { return c.norm }

// longestRun is the most entries of a line that are filtered at once.
const longestRun = 1024

// A filter is a convolution or its adjoint in one precision, with room to work.
type filter[V layout.Float] struct {
	*Convolution
	// turn is −1 for the convolution, and 1 for its adjoint, which is a correlation.
	turn    int
	strides []int
	// sums holds, for each profile, a stretch of the sum of the lines that it meets. They lie pitch apart.
	sums  []V
	pitch int
	// along applies every profile to its sum, and across is room for the taps that make one sum.
	along, across []simd.Tap[V]
	place         []int // of the line in hand
}

func newFilter[V layout.Float](c *Convolution, adjoint bool) *filter[V] {
	last := len(c.shape) - 1
	f := &filter[V]{Convolution: c, turn: -1, strides: strides(c.shape), pitch: min(c.shape[last], longestRun) + 2*c.reach, place: make([]int, last)}
	if adjoint {
		f.turn = 1
	}
	f.sums = make([]V, len(c.profiles)*f.pitch)
	for k, p := range c.profiles {
		for at, w := range p.weights {
			if w != 0 {
				f.along = append(f.along, simd.Tap[V]{Offset: k*f.pitch + f.turn*(at-c.reach), Weight: V(w)})
			}
		}
	}
	return f
}

func (f *filter[V]) apply(dst, in []V, lo int) {
	width := f.shape[len(f.shape)-1]
	for len(dst) > 0 {
		column := lo % width
		out := dst[:min(len(dst), width-column, longestRun)]
		for a := range f.place {
			f.place[a] = lo / f.strides[a] % f.shape[a]
		}
		// Of the stretch that the profiles read, these parts lie before the line and after it.
		before, after := max(f.reach-column, 0), max(column+len(out)+f.reach-width, 0)
		for k := range f.profiles {
			sum := f.sums[k*f.pitch:][:len(out)+2*f.reach]
			clear(sum[:before])
			clear(sum[len(sum)-after:])
			simd.SetTaps(sum[before:len(sum)-after], in, lo-f.reach+before, f.meeting(&f.profiles[k]))
		}
		simd.SetTaps(out, f.sums, f.reach, f.along)
		dst, lo = dst[len(out):], lo+len(out)
	}
}

// meeting returns a tap for each of a profile's lines that meets a line of the array.
func (f *filter[V]) meeting(p *profile) []simd.Tap[V] {
	taps := f.across[:0]
lines:
	for _, line := range p.lines {
		offset := 0
		for a, away := range line.place {
			if uint(f.place[a]+f.turn*away) >= uint(f.shape[a]) {
				continue lines
			}
			offset += f.turn * away * f.strides[a]
		}
		taps = append(taps, simd.Tap[V]{Offset: offset, Weight: V(line.factor)})
	}
	f.across = taps
	return taps
}
