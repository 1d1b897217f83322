// Package lu factorises the basis of a simplex method, and keeps it up to date as columns change.
//
// Pivots are chosen by Markowitz's rule with a threshold. Each update is a product-form eta.
// A solve costs little more than the entries that it meets, however large the basis.
package lu

import (
	"math/bits"

	"github.com/saddle/saddle/lp/internal/effort"
)

// Factors are those of a square basis B, whose columns are numbered by their positions.
type Factors struct {
	meter *effort.Meter

	// Position k was pivoted in row rowAt[k], and positionOf is the inverse.
	rowAt, positionOf []int32
	diagonal          []float64
	// The triangles without their diagonals, in positions, each both ways.
	lowerColumns, lowerRows, upperColumns, upperRows Lines

	etas etas
	// What the factors cost to make, and what the etas have added to solves since.
	madeFor, etaWork int64

	scratch *Vector
	builder
}

// New returns room for the factors of a basis with m rows.
func New(m int, meter *effort.Meter) *Factors {
	return &Factors{meter: meter, positionOf: make([]int32, m), rowAt: make([]int32, 0, m), diagonal: make([]float64, 0, m), scratch: NewVector(m, 0)}
}

// Charge counts all further work on another meter.
func (f *Factors) Charge(meter *effort.Meter) { f.meter = meter }

// FTRAN turns v, by row, into B⁻¹v, by position.
func (f *Factors) FTRAN(v *Vector) {
	f.permute(v, f.positionOf)
	work := v.sweepUp(&f.lowerColumns, nil) + v.sweepDown(&f.upperColumns, f.diagonal)
	etaWork := f.etas.apply(v)
	v.Collect()
	f.count(v, work, etaWork)
}

// BTRAN turns v, by position, into B⁻ᵀv, by row.
func (f *Factors) BTRAN(v *Vector) {
	etaWork := f.etas.applyTransposed(v)
	work := v.sweepUp(&f.upperRows, f.diagonal) + v.sweepDown(&f.lowerRows, nil)
	f.permute(v, f.rowAt)
	v.Collect()
	f.count(v, work, etaWork)
}

func (f *Factors) count(v *Vector, work, etaWork int) {
	f.etaWork += int64(etaWork)
	f.meter.Add(work + etaWork + len(v.marks)/2 + 6*len(v.Index))
}

// permute moves entry i of v to place[i].
func (f *Factors) permute(v *Vector, place []int32) {
	to := f.scratch
	for w := v.next(0); w < len(v.marks); w = v.next(w + 1) {
		word := v.marks[w]
		for v.marks[w] = 0; word != 0; word &= word - 1 {
			i := w<<6 + bits.TrailingZeros64(word)
			to.Add(place[i], v.Values[i])
			v.Values[i] = 0
		}
	}
	v.Values, v.marks, to.Values, to.marks = to.Values, to.marks, v.Values, v.marks
}

// Update replaces the column at a position by one whose solution is given.
func (f *Factors) Update(position int32, solved *Vector) {
	f.etas.add(position, solved)
	f.meter.Add(3 * len(solved.Index))
}

// Fresh reports whether there has been no update since the factors were made.
func (f *Factors) Fresh() bool { return len(f.etas.pivots) == 0 }

// Stale reports whether the updates have cost as much as new factors would, or may have
// gathered too much error.
func (f *Factors) Stale() bool {
	const fewest, most = 10, 5000
	return len(f.etas.pivots) >= fewest && f.etaWork > f.madeFor || len(f.etas.pivots) >= most
}
