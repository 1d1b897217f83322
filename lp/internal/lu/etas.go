package lu

import (
	"math"
	"math/bits"

	"github.com/saddle/saddle/internal/machine/pages"
)

// etas are the solved columns that have entered since the factors were made. Their entries are
// also chained by position, so that a transposed solve need visit only those that it meets.
type etas struct {
	columns Lines
	pivots  []Entry
	// Links count entries from 1, and lead to older ones. latest is by position, and beforePivot by eta.
	links               []link
	latest, beforePivot []int32
	sums                []float64 // by eta, its product with the vector so far
	// dense says that the last solve met so much that going straight through is quicker.
	dense bool
}

type link struct{ eta, older int32 }

func (e *etas) reset(m int) {
	e.columns.Reset()
	e.pivots, e.links, e.beforePivot, e.sums, e.latest = e.pivots[:0], e.links[:0], e.beforePivot[:0], e.sums[:0], pages.Resize(e.latest, m)
	clear(e.latest)
}

func (e *etas) add(position int32, solved *Vector) {
	for _, k := range solved.Index {
		if k != position {
			e.columns.Entries = pages.Append(e.columns.Entries, Entry{k, solved.Values[k]})
			e.links = pages.Append(e.links, link{int32(len(e.pivots)), e.latest[k]})
			e.latest[k] = int32(len(e.links))
		}
	}
	e.columns.End()
	e.pivots, e.beforePivot, e.sums = append(e.pivots, Entry{position, solved.Values[position]}), append(e.beforePivot, e.latest[position]), append(e.sums, 0)
}

// apply multiplies v by each eta's inverse, oldest first, and returns the work.
func (e *etas) apply(v *Vector) (work int) {
	values := v.Values
	for k, pivot := range e.pivots {
		if x := values[pivot.Index]; math.Abs(x) > v.dust {
			x /= pivot.Value
			column := e.columns.At(int32(k))
			values[pivot.Index] = x
			v.AddLine(-x, column)
			work += len(column)
		}
	}
	return work + len(e.pivots)/2
}

// applyTransposed is apply for the transposes, newest first.
func (e *etas) applyTransposed(v *Vector) (work int) {
	const denseShare = 8
	values, changed, dense := v.Values, 0, e.dense || v.dust == 0
	for w := v.next(0); w < len(v.marks) && !dense; w = v.next(w + 1) {
		for word := v.marks[w]; word != 0; word &= word - 1 {
			i := w<<6 + bits.TrailingZeros64(word)
			work += e.spread(e.latest[i], values[i])
		}
	}
	for k := len(e.pivots) - 1; k >= 0; k-- {
		pivot := e.pivots[k]
		old := values[pivot.Index]
		x := old - e.sums[k]
		if dense {
			for _, entry := range e.columns.At(int32(k)) {
				x -= float64(entry.Value * values[entry.Index])
			}
		}
		if x == 0 && old == 0 {
			continue
		}
		if x, e.sums[k], values[pivot.Index] = x/pivot.Value, 0, 0; math.Abs(x) > v.dust {
			v.Add(pivot.Index, x)
			changed++
		}
		if !dense {
			work += e.spread(e.beforePivot[k], values[pivot.Index]-old)
		}
	}
	if e.dense = denseShare*changed > len(e.pivots); dense {
		work = len(e.links)/2 + len(e.pivots)
	}
	return work + len(e.pivots)
}

// spread adds a change at one position to the sums of the etas along a chain.
func (e *etas) spread(at int32, change float64) (work int) {
	for ; at != 0; at = e.links[at-1].older {
		e.sums[e.links[at-1].eta] += float64(change * e.columns.Entries[at-1].Value)
		work += 3
	}
	return work
}
