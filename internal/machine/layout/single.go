package layout

import (
	"math"
	"slices"

	"github.com/saddle/saddle/internal/machine/pages"
	"github.com/saddle/saddle/internal/machine/ranks"
)

// Single is part of a matrix in float32, laid out for the steps between two checks. It
// keeps its memory from one packing to the next.
//
// As in a [Packed] matrix, short rows lie eight to a slice. A long row is a slice of its own,
// whose lanes are added up. A step whose eight columns lie within eight neighbours is a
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
}

// SingleBlock is the rows from Lo up to Hi, which are whole groups.
type SingleBlock struct {
	Lo, Hi int
	Slots  int  // entries, padding included
	Long   bool // each slice is one row
	// Near says that each index is a pair of 16-bit offsets from Base, the first in its low half.
	Near    bool
	Base    int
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

// leastInWindow is the fewest entries of a long row that are worth a window.
const leastInWindow = 5

// GhostsAt returns where the ghosts start in a vector of this side's coordinates: after the last whole group.
func (s *Single) GhostsAt() int { return (s.Len + Group - 1) &^ (Group - 1) }

// Blank returns the blocks of n rows that are not stored, in their own order.
func Blank(n int) *Single {
	s := &Single{Len: n}
	for lo := 0; lo < n; lo += BlockRows {
		s.Blocks = append(s.Blocks, SingleBlock{Lo: lo, Hi: min(lo+BlockRows, s.GhostsAt())})
	}
	return s
}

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
		if b.Long {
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
					s.longRow(nil, nil)
				}
			}
		}
		b.Hi, b.Slices, b.Windows, b.Indexes = at, s.slices[firstSlice:], s.windows[firstWindow:], s.indexes[firstIndex:]
		b.narrow()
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
func (s *Single) slice(e *Excerpt[float32], rows Order, steps int) int {
	var starts, ends [Group]int
	full := 0 // a lane with an entry in every step
	for lane, i := range rows {
		if starts[lane], ends[lane] = e.starts[i], e.starts[i+1]; ends[lane]-starts[lane] == steps {
			full = lane
		}
	}
	// The values of windows fill the draft from its front, and those of gathers from its back.
	draft, front, back := s.pool.draft(Group*steps), 0, steps
	for step := steps - 1; step >= 0; step-- {
		var columns [Group]uint32
		var values [Group]float32
		spare := e.columns[starts[full]+step]
		low, high := spare, spare
		for lane, start := range starts {
			j := spare
			if k := start + step; k < ends[lane] {
				j, values[lane] = e.columns[k], e.values[k]
			}
			columns[lane], low, high = j, min(low, j), max(high, j)
		}
		place := front
		if high-low < Group {
			w := Window{First: low}
			for lane, j := range columns {
				w.Offsets[lane] = uint8(j - low)
			}
			s.windows, front = append(s.windows, w), front+1
		} else {
			back--
			place = back
			s.indexes = append(s.indexes, columns[:]...)
		}
		*(*[Group]float32)(draft[Group*place:]) = values
	}
	// The indexes came in the opposite order to their values.
	gathers := s.indexes[len(s.indexes)-Group*(steps-back):]
	for lo, hi := 0, len(gathers)-Group; lo < hi; lo, hi = lo+Group, hi-Group {
		a, b := (*[Group]uint32)(gathers[lo:]), (*[Group]uint32)(gathers[hi:])
		*a, *b = *b, *a
	}
	s.slices = append(s.slices, SingleSlice{s.pool.keep(draft), uint32(front), uint32(steps - front)})
	return len(draft)
}

// longRow packs one row, whose arrays it uses up, and returns its slots.
func (s *Single) longRow(columns []uint32, values []float32) int {
	draft, windows, loose := s.pool.draft(len(columns)*Group/leastInWindow+2*Group), 0, 0
	for k := 0; k < len(columns); {
		n := 1
		for k+n < len(columns) && n < Group && columns[k+n]-columns[k] < Group {
			n++
		}
		if n < leastInWindow {
			columns[loose], values[loose], loose, k = columns[k], values[k], loose+1, k+1
			continue
		}
		w := Window{First: columns[k]}
		for lane, j := range columns[k : k+n] {
			w.Offsets[lane] = uint8(j - w.First)
		}
		copy(draft[Group*windows:], values[k:k+n])
		s.windows, windows, k = append(s.windows, w), windows+1, k+n
	}
	copy(draft[Group*windows:], values[:loose])
	for s.indexes = append(s.indexes, columns[:loose]...); loose%Group != 0; loose++ {
		s.indexes = append(s.indexes, columns[0])
	}
	slots := Group*windows + loose
	s.slices = append(s.slices, SingleSlice{s.pool.keep(draft[:slots]), uint32(windows), uint32(loose / Group)})
	return slots
}

// narrow halves the block's indexes, if they lie close enough together.
func (b *SingleBlock) narrow() {
	if len(b.Indexes) == 0 {
		return
	}
	low := slices.Min(b.Indexes)
	if slices.Max(b.Indexes)-low > math.MaxUint16 {
		return
	}
	for k := range len(b.Indexes) / 2 {
		b.Indexes[k] = (b.Indexes[2*k] - low) | (b.Indexes[2*k+1]-low)<<16
	}
	b.Near, b.Base, b.Indexes = true, int(low), b.Indexes[:len(b.Indexes)/2]
}

// Reads reports whether the block may read a column from the given one on.
func (b *SingleBlock) Reads(from int) bool {
	far := func(index uint32) bool {
		if b.Near {
			return b.Base+int(max(index>>16, index&math.MaxUint16)) >= from
		}
		return int(index) >= from
	}
	return slices.ContainsFunc(b.Indexes, far) || slices.ContainsFunc(b.Windows, func(w Window) bool { return int(w.First)+Group > from })
}

// FitsSingle reports whether the values leave their products room in float32.
func (p *Packed) FitsSingle() bool {
	const extreme = 1e15
	return !slices.ContainsFunc(p.values, func(v float64) bool { return v != 0 && (math.Abs(v) > extreme || math.Abs(v) < 1/extreme) })
}
