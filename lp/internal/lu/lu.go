// Package lu factorises the basis of a simplex method, and keeps it up to date as columns change.
//
// Pivots are chosen by Markowitz's rule with a threshold, and updates are Forrest and Tomlin's. A solve costs
// little more than the entries that it meets, however large the basis.
//
// The triangles are held in slots. At first slot k is position k of the basis. An update gives its position a new
// slot after all others, and leaves the old one dead. Whatever reaches a dead slot is dropped, so no entry is ever deleted.
package lu

import (
	"math"
	"math/bits"

	"github.com/saddle/saddle/internal/engine/effort"
)

// Factors are those of a square basis B, whose columns are numbered by their positions.
type Factors struct {
	meter *effort.Meter

	// Position k was pivoted in row rowAt[k], and positionOf is the inverse.
	rowAt, positionOf []int32
	// inverses are those of U's diagonal, and 0 for a dead slot.
	inverses []float64
	// The triangles without their diagonals, each both ways. Only upperColumns has the new slots.
	lowerColumns, lowerRows, upperColumns, upperRows Lines
	// These list the lines of L that are not empty.
	busyColumns, busyRows []int32
	emptyColumns          int // at the start of U

	updates
	// What the factors cost to make, and what the updates have added to solves since.
	madeFor, updateWork int64

	scratch *Vector
	builder
}

// New returns room for the factors of a basis with m rows.
func New(m int, meter *effort.Meter) *Factors {
	f := &Factors{meter: meter, positionOf: make([]int32, m), rowAt: make([]int32, 0, m), inverses: make([]float64, 0, slots(m))}
	f.scratch, f.slotOf = NewVector(m, 0), make([]int32, m)
	return f
}

// Charge counts all further work on another meter.
func (f *Factors) Charge(meter *effort.Meter) { f.meter = meter }

// FTRAN turns v, by row, into B⁻¹v, by position.
func (f *Factors) FTRAN(v *Vector) { f.ftran(v, false) }

// FTRANEntering is FTRAN for a column that may enter the basis.
func (f *Factors) FTRANEntering(v *Vector) { f.ftran(v, true) }

// Enter is FTRANEntering for a caller that knows the pivot already, and needs no more of the column. It clears v.
func (f *Factors) Enter(v *Vector) {
	f.meter.Add(f.solveLower(v, true) + 3*len(f.spike))
	v.learn()
	v.Clear()
}

// solveLower is FTRAN as far as U, and returns the work.
func (f *Factors) solveLower(v *Vector, entering bool) (work int) {
	work = f.permute(v, f.positionOf)
	if v.dense {
		work += v.pass(&f.lowerColumns, f.busyColumns)
	} else {
		work += v.sweepUp(&f.lowerColumns, nil, len(f.rowAt))
	}
	f.applyRowEtas(v)
	if entering {
		f.spike = v.appendEntries(f.spike[:0], len(f.inverses))
	}
	return work
}

func (f *Factors) ftran(v *Vector, entering bool) {
	work := f.solveLower(v, entering)
	if v.dense {
		work += v.passDown(&f.upperColumns, f.inverses, f.emptyColumns)
	} else {
		work += v.sweepDown(&f.upperColumns, f.inverses)
	}
	f.toPositions(v)
	f.count(v, work)
}

// BTRAN turns v, by position, into B⁻ᵀv, by row.
func (f *Factors) BTRAN(v *Vector) {
	f.toSlots(v)
	f.btran(v, -1)
}

// BTRANLeaving sets v, which must be clear, to the row of B⁻¹ for a position that may leave the basis.
func (f *Factors) BTRANLeaving(v *Vector, position int32) {
	v.Add(f.slotOf[position], 1)
	f.btran(v, position)
}

func (f *Factors) btran(v *Vector, leaving int32) {
	work := f.solveUpperTransposed(v, leaving)
	f.applyRowEtasTransposed(v)
	if v.dense {
		work += v.pass(&f.lowerRows, f.busyRows)
	} else {
		work += v.sweepDown(&f.lowerRows, nil)
	}
	f.count(v, work+f.permute(v, f.rowAt))
}

func (f *Factors) solveUpperTransposed(v *Vector, leaving int32) (work int) {
	m := len(f.rowAt)
	if v.dense {
		work = v.passUp(&f.upperRows, f.inverses[:m])
	} else {
		work = v.sweepUp(&f.upperRows, f.inverses, m)
	}
	f.solveSpikesTransposed(v)
	if leaving >= 0 {
		f.leaving, f.rowEta = leaving, v.appendEntries(f.rowEta[:0], len(f.inverses))
	}
	return work
}

func (f *Factors) count(v *Vector, work int) { f.meter.Add(work + v.Collect()) }

// permute moves entry i of v to place[i], and returns the work.
func (f *Factors) permute(v *Vector, place []int32) (work int) {
	to := f.scratch
	if v.dense {
		from := v.Values[:len(place)]
		for i, k := range place {
			to.Values[k] = from[i]
		}
		clear(from)
		v.Values, to.Values = to.Values, v.Values
		return len(place) / 3
	}
	for w := v.next(0); w < len(v.marks); w = v.next(w + 1) {
		word := v.marks[w]
		for v.marks[w] = 0; word != 0; word &= word - 1 {
			i := w<<6 + bits.TrailingZeros64(word)
			to.Add(place[i], v.Values[i])
			v.Values[i] = 0
			work++
		}
	}
	v.Values, v.marks, to.Values, to.marks = to.Values, to.marks, v.Values, v.marks
	return work + len(v.marks)/8
}

// Fresh reports whether there has been no update since the factors were made.
func (f *Factors) Fresh() bool { return len(f.positions) == 0 }

// Stale reports whether the updates have cost as much as new factors would, or have lost accuracy, or have no more room.
func (f *Factors) Stale() bool {
	return len(f.positions) >= fewestUpdates && f.updateWork > f.madeFor || f.inaccurate || len(f.inverses) >= slots(len(f.rowAt))
}

func (v *Vector) negligible(x float64) bool { return math.Abs(x) <= v.dust }
