package lu

import (
	"math"

	"github.com/saddle/saddle/internal/machine/pages"
)

// updates are those since the factors were made. Each replaces a column of U by the entering column's spike, which
// is as far as FTRAN has come before U. A row eta then eliminates the leaving row, which leaves U triangular.
type updates struct {
	positions []int32 // of each
	rowEtas   Lines   // each gives a new slot from those before it
	slotOf    []int32 // by position
	// The transposes of the row etas and of the spikes.
	etaReaders, spikeReaders readers

	// The spike of the last entering column, and the row of U⁻¹ for the last leaving position.
	spike, rowEta []Entry
	leaving       int32
	spare         *Vector
	inaccurate    bool
}

// slots returns the most that a basis of m rows may use.
func slots(m int) int { return m + min(leastRoom+m/rowsPerUpdate, mostUpdates) }

func (u *updates) reset() {
	u.positions, u.leaving, u.inaccurate = u.positions[:0], -1, false
	u.rowEtas.Reset()
	u.etaReaders.reset()
	u.spikeReaders.reset()
	for k := range u.slotOf {
		u.slotOf[k] = int32(k)
	}
}

// Update replaces the column at a position by the last entering one, which has that pivot there. The factors must not be stale.
func (f *Factors) Update(position int32, pivot float64) {
	old, values := f.slotOf[position], f.scratch.Values
	if f.leaving != position {
		if f.spare == nil {
			f.spare = NewVector(len(f.rowAt), 0)
		}
		f.spare.Add(old, 1)
		f.count(f.spare, f.solveUpperTransposed(f.spare, position))
		f.spare.Clear()
	}
	for _, e := range f.spike {
		values[e.Index] = e.Value
	}
	oldDiagonal, diagonal := 1/f.inverses[old], 0.0
	for _, e := range f.rowEta {
		e.Value *= oldDiagonal
		diagonal += float64(e.Value * values[e.Index])
		f.rowEtas.Entries = pages.Append(f.rowEtas.Entries, e)
	}
	f.rowEtas.End()
	for _, e := range f.spike {
		values[e.Index] = 0
		if e.Index != old {
			f.upperColumns.Entries = pages.Append(f.upperColumns.Entries, e)
		}
	}
	f.upperColumns.End()
	// The determinant says what the new diagonal should be.
	if expected := float64(pivot * oldDiagonal); !(math.Abs(diagonal-expected) <= updateError*math.Abs(expected)) {
		diagonal, f.inaccurate = expected, true
	}
	f.inverses[old], f.slotOf[position] = 0, int32(len(f.inverses))
	f.inverses, f.positions, f.leaving = append(f.inverses, 1/diagonal), append(f.positions, position), -1
	f.meter.Add(3*len(f.spike) + 3*len(f.rowEta))
}

// charge counts work that new factors would spare.
func (f *Factors) charge(work int) {
	f.updateWork += int64(2 * work) // the spikes slow the solves with U about as much again
	f.meter.Add(work)
}

// wholeWork returns the work of a visit to every update, whose lines have so many entries.
func (f *Factors) wholeWork(entries int) int { return entries/2 + len(f.positions) }

// sweeps reports whether v is so sparse that its readers are quicker than so much work.
func (v *Vector) sweeps(work int) bool {
	return !v.dense && float64(sweepWork*v.density*float64(v.length))+float64(len(v.marks)/4) < float64(work)
}

func (f *Factors) applyRowEtas(v *Vector) {
	values, m, work := v.Values, int32(len(f.rowAt)), f.wholeWork(len(f.rowEtas.Entries))
	if v.sweeps(work) {
		f.charge(f.etaReaders.catchUp(&f.rowEtas, 0, m) + f.etaReaders.sweep(v, 1, nil, int(m)))
		return
	}
	for k := range int32(len(f.positions)) {
		sum := 0.0
		for _, e := range f.rowEtas.At(k) {
			sum += float64(e.Value * values[e.Index])
		}
		if !v.negligible(sum) {
			v.Add(m+k, sum)
		}
	}
	f.charge(work)
}

func (f *Factors) applyRowEtasTransposed(v *Vector) {
	m, work := int32(len(f.rowAt)), 0
	for k := v.before(int32(len(f.inverses))); k >= m; k = v.before(k) {
		if x := v.take(k); !v.negligible(x) {
			line := f.rowEtas.At(k - m)
			v.AddLine(x, line)
			work += 2 + len(line)/2
		}
	}
	f.charge(work)
}

// solveSpikesTransposed goes on with U⁻ᵀ through the new slots.
func (f *Factors) solveSpikesTransposed(v *Vector) {
	values, m, work := v.Values, int32(len(f.rowAt)), f.wholeWork(len(f.upperColumns.Entries)-len(f.upperRows.Entries))
	if v.sweeps(work) {
		f.charge(f.spikeReaders.catchUp(&f.upperColumns, m, m) + f.spikeReaders.sweep(v, -1, f.inverses, int(m)))
		return
	}
	for k := m; int(k) < len(f.inverses); k++ {
		if f.inverses[k] == 0 {
			continue
		}
		x := v.take(k)
		for _, e := range f.upperColumns.At(k) {
			x -= float64(e.Value * values[e.Index])
		}
		if !v.negligible(x) {
			v.Add(k, float64(x*f.inverses[k]))
		}
	}
	f.charge(work)
}

// toSlots moves each entry of v from its position to its slot.
func (f *Factors) toSlots(v *Vector) {
	for _, position := range f.positions {
		if v.Values[position] != 0 {
			v.Add(f.slotOf[position], v.take(position))
		}
	}
}

// toPositions moves them back.
func (f *Factors) toPositions(v *Vector) {
	m := int32(len(f.rowAt))
	for k := v.before(int32(len(f.inverses))); k >= m; k = v.before(k) {
		if x := v.take(k); x != 0 {
			v.Add(f.positions[k-m], x)
		}
	}
}
