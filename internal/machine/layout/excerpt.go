package layout

import (
	"iter"
	"slices"
	"sort"

	"github.com/saddle/saddle/internal/machine/pages"
)

// An Excerpt holds some rows and columns of a packed matrix, row by row. It keeps its
// memory from one use to the next.
type Excerpt[V float] struct {
	starts  []int
	columns []uint32
	values  []V
	place   []uint32 // by column of the whole, one more than its index here, or 0
}

type float interface{ float32 | float64 }

// Row returns the columns and values of row i.
func (e *Excerpt[V]) Row(i int) ([]uint32, []V) {
	lo, hi := e.starts[i], e.starts[i+1]
	return e.columns[lo:hi], e.values[lo:hi]
}

// Unpack returns the whole matrix.
func (s *Packed) Unpack() *Excerpt[float64] {
	e := new(Excerpt[float64])
	e.Take(s, Identity(s.rows), Identity(s.cols), s.Slots())
	e.place = nil
	return e
}

// Take copies the listed rows, which must be in rising order, and columns. They
// must have no more than room nonzeros in common.
func (e *Excerpt[V]) Take(s *Packed, rows, cols Order, room int) {
	e.choose(s, cols)
	e.takeRows(s, rows, room)
}

func (e *Excerpt[V]) choose(s *Packed, cols Order) {
	e.place = pages.Resize(e.place, s.cols+1) // padding reads column 0
	clear(e.place)
	for k, j := range cols {
		e.place[j] = uint32(k) + 1
	}
}

func (e *Excerpt[V]) takeRows(s *Packed, rows Order, room int) {
	room++ // take writes each entry before it knows whether to keep it
	e.starts, e.columns, e.values = pages.Resize(e.starts, len(rows)+1)[:1], pages.Resize(e.columns, room)[:0], pages.Resize(e.values, room)[:0]
	for b, wanted := range s.blocksOf(rows) {
		switch {
		case b.Pieces != nil:
			for _, piece := range b.Pieces {
				e.takeSegment(piece.Segments[0], piece.Indexes, piece.Values)
			}
			e.endRow()
		case b.Segments != nil:
			e.takeSegments(b, wanted)
		default:
			e.takeSlices(b, wanted)
		}
	}
}

// measure sets the length of each row.
func (e *Excerpt[V]) measure(lengths []uint32) {
	for i := range lengths {
		lengths[i] = uint32(e.starts[i+1] - e.starts[i])
	}
}

// SlotsIn returns the number of entries, padding included, in the listed rows, which
// must be in rising order.
func (s *Packed) SlotsIn(rows Order) (slots int) {
	for b, wanted := range s.blocksOf(rows) {
		for _, i := range wanted {
			switch row := int(i) - b.Lo; {
			case b.Pieces != nil:
				slots += b.Slots
			case b.Segments != nil:
				slots += b.Segments[row].Slots()
			default:
				slots += b.Slices[row/Group].Slots() / Group
			}
		}
	}
	return slots
}

// blocksOf yields each block that has any of the listed rows, with those rows.
func (s *Packed) blocksOf(listed Order) iter.Seq2[*Block, Order] {
	return func(yield func(*Block, Order) bool) {
		for rest := listed; len(rest) > 0; {
			b := &s.Blocks[sort.Search(len(s.Blocks), func(i int) bool { return s.Blocks[i].Hi > int(rest[0]) })]
			n, _ := slices.BinarySearch(rest, uint32(b.Hi))
			if !yield(b, rest[:n]) {
				return
			}
			rest = rest[n:]
		}
	}
}

// transpose sets e to the transpose of from, whose columns have the given lengths. It takes
// the rows of from in the given order, and numbers them so.
func (e *Excerpt[V]) transpose(from *Excerpt[V], lengths []uint32, order Order) {
	next := pages.Resize(e.starts, len(lengths)+2) // next[j+1] moves from the start of column j to its end
	next[0], next[1] = 0, 0
	for j, length := range lengths {
		if length == absent {
			length = 0
		}
		next[j+2] = next[j+1] + int(length)
	}
	columns, values := pages.Resize(e.columns, len(from.columns)), pages.Resize(e.values, len(from.values))
	for position, i := range order {
		js, vs := from.Row(int(i))
		for k, j := range js {
			at := next[j+1]
			columns[at], values[at], next[j+1] = uint32(position), vs[k], at+1
		}
	}
	e.starts, e.columns, e.values = next[:len(lengths)+1], columns, values
}

func (e *Excerpt[V]) takeSlices(b *Block, wanted Order) {
	indexes, at := b.Indexes, 0
	for _, i := range wanted {
		row := int(i) - b.Lo
		for ; at < row/Group; at++ {
			indexes = indexes[b.Slices[at].Slots():]
		}
		if h, lane := b.Slices[at], row%Group; h.Slots() > 0 {
			e.take(indexes[lane:h.Slots()], b.Values[int(h.Values)*Group+lane:], Group)
		}
		e.endRow()
	}
}

func (e *Excerpt[V]) takeSegments(b *Block, wanted Order) {
	indexes, at := b.Indexes, 0
	for _, i := range wanted {
		for ; at < int(i)-b.Lo; at++ {
			indexes = indexes[b.Segments[at].Indexes():]
		}
		e.takeSegment(b.Segments[at], indexes, b.Values)
		e.endRow()
	}
}

func (e *Excerpt[V]) takeSegment(h Segment, indexes []uint32, pool []float64) {
	values := pool[int(h.Values)*Group:]
	e.take(indexes[:Group], values, 1)
	indexes, values = indexes[Group:], values[Group:]
	for step := range int(h.Full) + int(h.Runs) {
		var columns [Group]uint32
		if step < int(h.Full) {
			columns, indexes = [Group]uint32(indexes), indexes[Group:]
		} else {
			for k := range uint32(Group) {
				columns[k] = indexes[k/RunLength] + k%RunLength
			}
			indexes = indexes[Group/RunLength:]
		}
		e.take(columns[:], values[step*int(h.Stride)/8:], 1)
	}
}

// take appends those of every stride-th entry that are not padding and whose columns
// have a place. Which do is unpredictable, so the loop needs no branch.
func (e *Excerpt[V]) take(indexes []uint32, values []float64, stride int) {
	n, place, columns, kept := len(e.columns), e.place, e.columns[:cap(e.columns)], e.values[:cap(e.values)]
	for k := 0; k < len(indexes); k += stride {
		j, v := place[indexes[k]], values[k]
		if v == 0 {
			j = 0
		}
		columns[n], kept[n] = j-1, V(v)
		n += int(min(j, 1))
	}
	e.columns, e.values = e.columns[:n], e.values[:n]
}

func (e *Excerpt[V]) endRow() { e.starts = append(e.starts, len(e.columns)) }
