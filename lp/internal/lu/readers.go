package lu

import (
	"math/bits"

	"github.com/saddle/saddle/internal/machine/pages"
)

// readers is the transpose of the lines that updates have added. It lists, for each slot, the later slots whose lines have an
// entry there. A sparse solve can then pass over the updates that it does not meet, of which there may be thousands.
type readers struct {
	last  []int32 // each slot's latest link, counted from 1
	links []link
	// lines counts those that have been entered. That waits for a solve that needs them.
	lines int32
}

type link struct {
	previous, reader int32
	value            float64
}

func (r *readers) reset() {
	if r.lines > 0 {
		clear(r.last)
	}
	r.links, r.lines = r.links[:0], 0
}

// catchUp enters the lines that are missing, and returns the work. Line first + k is that of slot m + k.
func (r *readers) catchUp(from *Lines, first, m int32) (work int) {
	if r.last == nil {
		r.last = pages.Make[int32](slots(int(m)))
	}
	for ; int(first+r.lines) < from.Len(); r.lines++ {
		for _, e := range from.At(first + r.lines) {
			r.links = pages.Append(r.links, link{r.last[e.Index], m + r.lines, e.Value})
			r.last[e.Index] = int32(len(r.links))
			work += 2
		}
	}
	return work
}

// sweep adds sign times each marked entry of v to its readers, in rising order, and returns the work. An entry from slot
// m on is complete when it is reached, and is first multiplied by its inverse, if there are inverses.
func (r *readers) sweep(v *Vector, sign float64, inverses []float64, m int) (work int) {
	values, marks := v.Values, v.marks
	for w := v.next(0); w < len(marks); w = v.next(w + 1) {
		for seen := uint64(0); marks[w] != seen; work++ {
			bit := bits.TrailingZeros64(marks[w] &^ seen)
			seen |= 1 << bit
			k := w<<6 + bit
			if k >= m && inverses != nil {
				values[k] *= inverses[k]
			}
			if r.last[k] == 0 || v.negligible(values[k]) {
				continue
			}
			for at, x := r.last[k], sign*values[k]; at > 0; work += 2 {
				l := &r.links[at-1]
				v.Add(l.reader, float64(x*l.value))
				at = l.previous
			}
		}
	}
	return work
}
