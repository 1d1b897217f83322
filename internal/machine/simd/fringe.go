package simd

import (
	"slices"
	"unsafe"
)

const (
	// FringeLanes is the most supernodes in a batch.
	FringeLanes = 4
	// FringeWidth is the most columns that they may have.
	FringeWidth = 8
	// longestRun is the most batches that one call covers.
	longestRun = 128
)

// A Shape is that of a batch. It has so many Lanes, which are FringeLanes or 1. The supernode in each has Width columns,
// and Below rows under its diagonal block.
type Shape struct{ Lanes, Width, Below int }

// Row returns where row i of the first supernode starts among a batch's values. Its entry in column k lies k·Lanes further on.
func (s Shape) Row(i int) int {
	top := min(i, s.Width)
	return (top*(top+1)>>1 + (i-top)*s.Width) * s.Lanes
}

// Values returns the number in a batch.
func (s Shape) Values() int { return s.Row(s.Width + s.Below) }

// Targets returns the number of entries that a batch subtracts from: a lower triangle of its rows below, row by row.
func (s Shape) Targets() int { return s.Below * (s.Below + 1) >> 1 * s.Lanes }

// A Fringe is small supernodes of an LDLᵀ that depend only on each other. They lie in batches of one shape, one to a lane,
// and a batch depends only on those before it. Each holds D⁻¹ in place of its diagonal.
//
// It is right-looking: a batch subtracts from later entries of the matrix, whose places it knows. Its own entries are
// the first of the values. Its columns are the last of a vector, with each batch's interleaved as its entries are.
type Fringe struct {
	runs []fringeRun
	// rows names those below each batch, in a vector. Targets are places among the values.
	rows, targets []uint32
	// The vectors and the values must be so long.
	length, values int
	end            fringePlace
	// spare is room for a product of each lane, and then for its count of changed pivots.
	spare [2 * FringeLanes]float64
}

// A fringeRun is neighbouring batches of one shape.
type fringeRun struct {
	Shape
	batches int
}

// A fringePlace is where a batch starts in each list.
type fringePlace struct{ column, value, row, target int }

func (p *fringePlace) advance(s Shape, batches int) {
	p.column += batches * s.Width * s.Lanes
	p.value += batches * s.Values()
	p.row += batches * s.Below * s.Lanes
	p.target += batches * s.Targets()
}

// NewFringe returns that of some batches, for vectors of a length. It keeps the rows and the targets.
func NewFringe(batches []Shape, rows, targets []uint32, length int) *Fringe {
	f := &Fringe{rows: rows, targets: targets, length: length}
	for _, s := range batches {
		if s.Lanes != 1 && s.Lanes != FringeLanes || s.Width < 1 || s.Width > FringeWidth || s.Below < 0 {
			panic("saddle: a batch of supernodes has no valid shape")
		}
		if last := len(f.runs) - 1; last < 0 || f.runs[last].Shape != s || f.runs[last].batches == longestRun {
			f.runs = append(f.runs, fringeRun{Shape: s})
		}
		f.runs[len(f.runs)-1].batches++
		f.end.advance(s, 1)
	}
	if len(rows) != f.end.row || len(targets) != f.end.target || f.end.column > length || len(rows) > 0 && int(slices.Max(rows)) >= length {
		panic("saddle: a fringe's indexes do not fit its batches")
	}
	if f.values = f.end.value; len(targets) > 0 {
		f.values = max(f.values, int(slices.Max(targets))+1)
	}
	return f
}

type fringeKernel func(batch, own, whole *float64, indexes *uint32, spare *float64, below, batches int)

type fringeKernels struct{ factor, forward, backward fringeKernel }

func (s Shape) kernels() *fringeKernels { return &kernelsByShape[s.Lanes/FringeLanes][s.Width-1] }

// kernelsByShape are listed by width from 1: for a supernode alone, and then for those abreast.
var kernelsByShape = [2][FringeWidth]fringeKernels{{
	{factorFringe1x1Asm, forwardFringe1x1Asm, backwardFringe1x1Asm},
	{factorFringe2x1Asm, forwardFringe2x1Asm, backwardFringe2x1Asm},
	{factorFringe3x1Asm, forwardFringe3x1Asm, backwardFringe3x1Asm},
	{factorFringe4x1Asm, forwardFringe4x1Asm, backwardFringe4x1Asm},
	{factorFringe5x1Asm, forwardFringe5x1Asm, backwardFringe5x1Asm},
	{factorFringe6x1Asm, forwardFringe6x1Asm, backwardFringe6x1Asm},
	{factorFringe7x1Asm, forwardFringe7x1Asm, backwardFringe7x1Asm},
	{factorFringe8x1Asm, forwardFringe8x1Asm, backwardFringe8x1Asm},
}, {
	{factorFringe1x4Asm, forwardFringe1x4Asm, backwardFringe1x4Asm},
	{factorFringe2x4Asm, forwardFringe2x4Asm, backwardFringe2x4Asm},
	{factorFringe3x4Asm, forwardFringe3x4Asm, backwardFringe3x4Asm},
	{factorFringe4x4Asm, forwardFringe4x4Asm, backwardFringe4x4Asm},
	{factorFringe5x4Asm, forwardFringe5x4Asm, backwardFringe5x4Asm},
	{factorFringe6x4Asm, forwardFringe6x4Asm, backwardFringe6x4Asm},
	{factorFringe7x4Asm, forwardFringe7x4Asm, backwardFringe7x4Asm},
	{factorFringe8x4Asm, forwardFringe8x4Asm, backwardFringe8x4Asm},
}}

// own returns the fringe's part of a vector, once it has checked the lengths.
func (f *Fringe) own(values, x []float64) []float64 {
	CheckLengths(f.length, x)
	CheckLengths(f.values, values[:min(f.values, len(values))])
	return x[f.length-f.end.column:]
}

// Factor factorises the batches, and takes their Schur complements off the values. It adds each least pivot to its
// diagonal entry, and keeps the pivot at least as large and of the same sign. It returns how many that has changed.
func (f *Fringe) Factor(values, least []float64) (changed int) {
	own, at := f.own(values, least), fringePlace{}
	f.spare = [len(f.spare)]float64{}
	for _, r := range f.runs {
		if vectorised {
			r.kernels().factor(&values[at.value], &own[at.column], &values[0], unsafe.SliceData(f.targets[at.target:]), &f.spare[0], r.Below, r.batches)
			at.advance(r.Shape, r.batches)
			continue
		}
		for range r.batches {
			changed += batch{r.Shape, values[at.value:]}.factor(own[at.column:], values, f.targets[at.target:])
			at.advance(r.Shape, 1)
		}
	}
	for _, count := range f.spare[FringeLanes:] {
		changed += int(count)
	}
	return changed
}

// Forward solves with the fringe's columns of L, in place.
func (f *Fringe) Forward(values, x []float64) {
	own, at := f.own(values, x), fringePlace{}
	for _, r := range f.runs {
		if vectorised {
			r.kernels().forward(&values[at.value], &own[at.column], &x[0], unsafe.SliceData(f.rows[at.row:]), &f.spare[0], r.Below, r.batches)
			at.advance(r.Shape, r.batches)
			continue
		}
		for range r.batches {
			batch{r.Shape, values[at.value:]}.forward(own[at.column:], x, f.rows[at.row:])
			at.advance(r.Shape, 1)
		}
	}
}

// Backward solves with its rows of D·Lᵀ, given the rest of x.
func (f *Fringe) Backward(values, x []float64) {
	own, at := f.own(values, x), f.end
	for _, r := range slices.Backward(f.runs) {
		if vectorised {
			lastRows := unsafe.SliceData(f.rows[max(at.row-r.Lanes, 0):])
			at.advance(r.Shape, -1)
			r.kernels().backward(&values[at.value], &own[at.column], &x[0], lastRows, &f.spare[0], r.Below, r.batches)
			at.advance(r.Shape, 1-r.batches)
			continue
		}
		for range r.batches {
			at.advance(r.Shape, -1)
			batch{r.Shape, values[at.value:]}.backward(own[at.column:], x, f.rows[at.row:])
		}
	}
}
