package layout

import (
	"math"
	"math/bits"
	"slices"

	"github.com/saddle/saddle/internal/machine/pages"
	"github.com/saddle/saddle/internal/machine/ranks"
)

// Single is all or part of a matrix in float32, laid out for many steps. It
// keeps its memory from one packing to the next.
//
// As in a [Packed] matrix, short rows lie eight to a slice. A long row is a slice of its own,
// whose lanes are added up. It starts with its longest stretch of neighbouring columns, which needs no
// indexes at all, and for which it has one more window. A step whose eight columns lie within eight neighbours is a
// window, and needs one load in place of eight. Padding is a zero at a valid index, so the
// input must be finite. It must also have [Group] spare entries after its last.
type Single struct {
	// Len is the number of rows. Empty ones follow, up to a whole group.
	Len int
	// Order gives each row's place in the whole matrix.
	Order  Order
	Blocks []SingleBlock
	// Halo is nil for one process. It updates the ghosts of this side's coordinates, which the other side reads.
	Halo *ranks.Halo

	slices  []SingleSlice
	windows []Window
	indexes []uint32
	pool    pool[float32]
	// The least and greatest column that the block in hand gathers, and room for its slice in hand.
	low, high uint32
	steps     [longRow]step
}

// SingleBlock is the rows from Lo up to Hi, which are whole groups.
type SingleBlock struct {
	Lo, Hi int
	Slots  int  // entries, padding included
	Long   bool // each slice is one row
	// Near says that each index is a pair of 16-bit offsets from Base, the first in its low half.
	Near    bool
	Base    int
	Reach   int // the last column that is read
	Slices  []SingleSlice
	Windows []Window
	Indexes []uint32
	Values  []float32 // the whole matrix's pool
}

// SingleSlice is the header of a slice, whose windows come before its gathers.
type SingleSlice struct {
	Values           uint32 // the first step's place in the pool, in groups
	Windows, Gathers uint32
}

// Window holds the columns of a step, as offsets from the first.
type Window struct {
	First   uint32
	Offsets [Group]uint8
}

// A step is one entry from each row of a slice.
type step struct {
	columns [Group]uint32
	values  [Group]float32
}

// leastInWindow is the fewest entries of a long row that are worth a window.
const leastInWindow = 5

// GhostsAt returns where the ghosts start in a vector of this side's coordinates: after the last whole group.
func (s *Single) GhostsAt() int { return (s.Len + Group - 1) &^ (Group - 1) }

// pack lays out the rows of a side in its order.
func (s *Single) pack(from *cutSide) {
	e, lengths, order := &from.Excerpt, from.lengths, from.order
	sliced, slots := 0, 2*Group // an empty row at the end needs room too
	for ; sliced+Group <= len(order) && lengths[order[sliced+Group-1]] <= longRow; sliced += Group {
		slots += Group * longest(lengths, order[sliced:][:Group])
	}
	for _, i := range order[sliced:] {
		slots += int(lengths[i])*Group/leastInWindow + 2*Group
	}
	rows := s.GhostsAt()
	s.Blocks, s.slices = s.Blocks[:0], pages.Resize(s.slices, sliced/Group+rows-sliced)[:0]
	s.windows, s.indexes = pages.Resize(s.windows, slots/Group)[:0], pages.Resize(s.indexes, slots)[:0]
	s.pool.reset(slots)

	for at := 0; at < rows; {
		b, end := SingleBlock{Lo: at, Long: at >= sliced}, min(at+BlockRows, sliced)
		firstSlice, firstWindow, firstIndex := len(s.slices), len(s.windows), len(s.indexes)
		if s.low, s.high = math.MaxUint32, 0; b.Long {
			end = min(at+BlockLongRows, rows)
		}
		for ; at < end && b.Slots < blockEntries; at += Group {
			group := from.group(at)
			if !b.Long {
				b.Slots += s.slice(e, group, longest(lengths, order[at:][:Group]))
				continue
			}
			for k := range Group {
				if k < len(group) {
					b.Slots += s.longRow(e.Row(int(group[k])))
				} else {
					s.longRow(nil)
				}
			}
		}
		b.Hi, b.Slices, b.Windows, b.Indexes = at, s.slices[firstSlice:], s.windows[firstWindow:], s.indexes[firstIndex:]
		b.Reach = int(s.high)
		for _, w := range b.Windows {
			b.Reach = max(b.Reach, int(w.First)+Group-1)
		}
		b.narrow(s.low, s.high)
		b.Values, s.indexes = s.pool.values[:cap(s.pool.values)], s.indexes[:firstIndex+len(b.Indexes)]
		s.Blocks = append(s.Blocks, b)
	}
}

func longest(lengths []uint32, rows Order) int {
	n := uint32(0)
	for _, i := range rows {
		n = max(n, lengths[i])
	}
	return int(n)
}

// slice interleaves eight rows, and returns their slots.
func (s *Single) slice(e *Excerpt[float32], rows Order, length int) int {
	steps, lanes := s.steps[:length], (*[Group]uint32)(rows)
	full, ragged := 0, false // a lane with an entry in every step, and whether any lacks one
	for lane, i := range lanes {
		row := e.Row(int(i))
		for k, to := 0, steps[:len(row)]; k < len(row); k++ {
			to[k].columns[lane], to[k].values[lane] = row[k].Column, row[k].Value
		}
		if len(row) == length {
			full = lane
		} else {
			ragged = true
		}
	}
	for lane := 0; ragged && lane < Group; lane++ {
		for k := len(e.Row(int(lanes[lane]))); k < length; k++ {
			steps[k].columns[lane], steps[k].values[lane] = steps[k].columns[full], 0
		}
	}

	draft, windows, gathers := s.pool.draft(Group*length), 0, uint64(0)
	for k := range steps {
		c := &steps[k].columns
		low, high := min(c[0], c[1], c[2], c[3], c[4], c[5], c[6], c[7]), max(c[0], c[1], c[2], c[3], c[4], c[5], c[6], c[7])
		if high-low >= Group {
			gathers, s.low, s.high = gathers|1<<(k%longRow), min(s.low, low), max(s.high, high)
			continue
		}
		s.windows = append(s.windows, Window{First: low})
		for lane, offsets := 0, &s.windows[len(s.windows)-1].Offsets; lane < Group; lane++ {
			offsets[lane] = uint8(c[lane] - low)
		}
		put(draft, windows, steps[k].values)
		windows++
	}
	indexes := s.indexes[len(s.indexes):][:Group*(length-windows)]
	for n := 0; gathers != 0; n, gathers = n+1, gathers&(gathers-1) {
		k := bits.TrailingZeros64(gathers)
		put(indexes, n, steps[k].columns)
		put(draft, windows+n, steps[k].values)
	}
	s.indexes = s.indexes[:len(s.indexes)+len(indexes)]
	s.slices = append(s.slices, SingleSlice{s.pool.keep(draft), uint32(windows), uint32(length - windows)})
	return len(draft)
}

func put[T any](groups []T, k int, group [Group]T) { *(*[Group]T)(groups[Group*k:]) = group }

// longRow packs one row, which it uses up, and returns its slots.
func (s *Single) longRow(row []Entry[float32]) int {
	all := s.pool.draft(len(row)*Group/leastInWindow + 2*Group)
	row, dense := s.takeDense(all, row)
	draft, windows, loose := all[dense:], 0, row[:0]
	for k := 0; k < len(row); {
		first, n := row[k].Column, 1
		if last := k + leastInWindow - 1; last < len(row) && row[last].Column-first < Group {
			for k+n < len(row) && n < Group && row[k+n].Column-first < Group {
				n++
			}
		}
		if n < leastInWindow {
			loose, k = append(loose, row[k]), k+1
			continue
		}
		w, values := Window{First: first}, [Group]float32{}
		for lane, entry := range row[k : k+n] {
			w.Offsets[lane], values[lane] = uint8(entry.Column-first), entry.Value
		}
		put(draft, windows, values)
		s.windows, windows, k = append(s.windows, w), windows+1, k+n
	}
	gathers := (len(loose) + Group - 1) / Group
	indexes, values, low, high := s.indexes[len(s.indexes):][:Group*gathers], draft[Group*windows:][:Group*gathers], s.low, s.high
	for k, entry := range loose {
		indexes[k], values[k], low, high = entry.Column, entry.Value, min(low, entry.Column), max(high, entry.Column)
	}
	for k := len(loose); k < len(indexes); k++ {
		indexes[k], values[k] = indexes[0], 0
	}
	slots := dense + Group*(windows+gathers)
	s.indexes, s.low, s.high = s.indexes[:len(s.indexes)+len(indexes)], low, high
	s.slices = append(s.slices, SingleSlice{s.pool.keep(all[:slots]), uint32(windows), uint32(gathers)})
	return slots
}

// DenseTrip is the number of entries that one trip over a dense stretch covers.
const DenseTrip = 4 * Group

// Trips returns the length of the dense stretch that a long row's first window stands for.
func (w Window) Trips() int { return int(w.Offsets[0]) | int(w.Offsets[1])<<8 }

// takeDense moves whole trips of a row's longest stretch of neighbouring columns to the start of values, and
// gives it a window. It returns the rest of the row, and the number that it has moved.
func (s *Single) takeDense(values []float32, row []Entry[float32]) (rest []Entry[float32], n int) {
	first := 0
	for k := 0; k+DenseTrip <= len(row); {
		if row[k+DenseTrip-1].Column-row[k].Column != DenseTrip-1 {
			k += DenseTrip / 2
			continue
		}
		start, end := k, k+1
		for start > 0 && row[start-1].Column+1 == row[start].Column {
			start--
		}
		for end < len(row) && row[end-1].Column+1 == row[end].Column {
			end++
		}
		if trips := min((end-start)/DenseTrip, math.MaxUint16); trips*DenseTrip > n {
			first, n = start, trips*DenseTrip
		}
		k = end
	}
	var w Window
	if n > 0 {
		w = Window{First: row[first].Column, Offsets: [Group]uint8{uint8(n / DenseTrip), uint8(n / DenseTrip >> 8)}}
	}
	s.windows = append(s.windows, w)
	for k, entry := range row[first:][:n] {
		values[k] = entry.Value
	}
	copy(row[n:], row[:first])
	return row[n:], n
}

// narrow halves the block's indexes, if they lie close enough together.
func (b *SingleBlock) narrow(low, high uint32) {
	if len(b.Indexes) == 0 || high-low > math.MaxUint16 {
		return
	}
	both := low + low<<16
	for from, to := b.Indexes, b.Indexes; len(from) >= Group && len(to) >= Group/2; from, to = from[Group:], to[Group/2:] {
		to[0], to[1], to[2], to[3] = from[0]+from[1]<<16-both, from[2]+from[3]<<16-both, from[4]+from[5]<<16-both, from[6]+from[7]<<16-both
	}
	b.Near, b.Base, b.Indexes = true, int(low), b.Indexes[:len(b.Indexes)/2]
}

// FitsSingle reports whether the values leave their products room in float32.
func (p *Packed) FitsSingle() bool {
	const extreme = 1e15
	return !slices.ContainsFunc(p.values, func(v float64) bool { return v != 0 && (math.Abs(v) > extreme || math.Abs(v) < 1/extreme) })
}
