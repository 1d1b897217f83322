package core

import (
	"math"

	"github.com/saddle/saddle/internal/machine/layout"
	"github.com/saddle/saddle/internal/machine/pages"
	"github.com/saddle/saddle/internal/machine/simd"
)

const (
	// A Q of at least leastDense rows, of which one entry in sparsestDense is stored, is worth a dense copy.
	leastDense, sparsestDense = 64, 3
	// denseRows is the number that a thread takes at a time.
	denseRows = 64
)

// A DenseQ is a copy of Q in float32, with no indexes. It multiplies the displacement from an anchor, of which seven digits suffice.
type DenseQ struct {
	values []float32 // by rows, each padded to the length of in
	in     []float32
	// The product at the anchor, and the factor that undoes the scaling of in.
	anchored []float64
	factor   float64

	p    *Problem
	cuts []int
}

// NewDenseQ returns nil unless the problem is packed, and its Q is dense enough and fits float32.
func (p *Problem) NewDenseQ() *DenseQ {
	const extreme = 1e15
	n, q := p.X.Len(), p.givenQ
	if q == nil || !p.Packed || n < leastDense || int64(q.NNZ())*sparsestDense < int64(n)*int64(n) {
		return nil
	}
	stride := (n + layout.DenseTrip - 1) / layout.DenseTrip * layout.DenseTrip
	d := &DenseQ{values: pages.Make[float32](n * stride), in: make([]float32, stride), anchored: p.X.Vector(), p: p}
	position := make([]int, n)
	for k := range n {
		position[p.X.Order.At(k)] = k
	}
	for i, k := range position {
		row := d.values[k*stride:][:n]
		columns, values := q.Row(i)
		for at, j := range columns {
			size := math.Abs(values[at])
			if size > extreme || i == j && size != 0 && size < 1/extreme {
				return nil
			}
			if size > 1/(extreme*1e8) { // anything less is nothing beside the diagonal
				row[position[j]] += float32(values[at])
			}
		}
	}
	d.cuts = p.team.Split(nil, (n+denseRows-1)/denseRows, func(int) int { return 1 })
	return d
}

// Anchor moves the anchor.
func (d *DenseQ) Anchor(anchor []float64) { copy(d.anchored, d.p.Curvature(anchor)) }

// Curvature is [Problem.Curvature] at anchor + weight·(x − anchor).
func (d *DenseQ) Curvature(x, anchor []float64, weight float64) []float64 {
	const tiny = 0x1p-26 // added and taken away again, it rounds to zero what could lead to a slow subnormal
	var largest uint64
	for j, v := range x {
		largest = max(largest, sizeBits(v-anchor[j]))
	}
	_, exponent := math.Frexp(math.Float64frombits(largest))
	exponent = min(max(exponent-24, -1000), 1000)
	zoom := math.Ldexp(1, -exponent)
	for j, v := range x {
		d.in[j] = (float32((v-anchor[j])*zoom) + tiny) - tiny
	}
	d.factor = math.Ldexp(weight, exponent)
	d.p.team.Run(d, d.cuts)
	return d.p.qx
}

// Do implements [team.Job].
func (d *DenseQ) Do(_, item int) {
	for i := item * denseRows; i < min((item+1)*denseRows, len(d.anchored)); i++ {
		d.p.qx[i] = d.anchored[i] + float64(d.factor*float64(simd.DenseRow(d.values[i*len(d.in):][:len(d.in)], d.in)))
	}
}
