package layout

import (
	"iter"
	"slices"

	"github.com/saddle/saddle/internal/machine/pages"
)

// An Excerpt holds some rows and columns of a packed matrix, row by row.
type Excerpt struct {
	compressed[uint32]
	arrangement
	place []uint32 // by column of the whole, one more than its index here, or 0
}

// Row returns the columns and values of row i.
func (e *Excerpt) Row(i int) ([]uint32, []float64) { return e.row(i) }

// Unpack returns the whole matrix.
func (s *Packed) Unpack() *Excerpt { return s.Excerpt(identity(s.rows), identity(s.cols), s.Slots()) }

// Excerpt copies the listed rows, which must be in rising order, and columns. They
// must have no more than room nonzeros in common.
func (s *Packed) Excerpt(rows, cols Order, room int) *Excerpt {
	e := &Excerpt{place: make([]uint32, s.cols+1)} // padding reads column 0
	for k, j := range cols {
		e.place[j] = uint32(k) + 1
	}
	room++ // take writes each entry before it knows whether to keep it
	e.compressed = compressed[uint32]{len(cols), make([]int, 1, len(rows)+1), pages.Make[uint32](room)[:0], pages.Make[float64](room)[:0]}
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
	e.place = nil
	return e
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
		rest := listed
		for i := range s.Blocks {
			b := &s.Blocks[i]
			n, _ := slices.BinarySearch(rest, uint32(b.Hi))
			if n > 0 && !yield(b, rest[:n]) {
				return
			}
			rest = rest[n:]
		}
	}
}

// Arrange chooses and returns the packed order of the rows.
func (e *Excerpt) Arrange() Order {
	e.lengths = make([]uint32, len(e.starts)-1)
	for i := range e.lengths {
		e.lengths[i] = uint32(e.starts[i+1] - e.starts[i])
	}
	e.order = orderByLength(e.lengths)
	return e.order
}

// Pack packs an arranged excerpt, for products with vectors in the given order.
func (e *Excerpt) Pack(cols Order) *Packed { return pack(&e.compressed, e.arrangement, cols.Inverse()) }

func (e *Excerpt) takeSlices(b *Block, wanted Order) {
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

func (e *Excerpt) takeSegments(b *Block, wanted Order) {
	indexes, at := b.Indexes, 0
	for _, i := range wanted {
		for ; at < int(i)-b.Lo; at++ {
			indexes = indexes[b.Segments[at].Indexes():]
		}
		e.takeSegment(b.Segments[at], indexes, b.Values)
		e.endRow()
	}
}

func (e *Excerpt) takeSegment(h Segment, indexes []uint32, pool []float64) {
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
func (e *Excerpt) take(indexes []uint32, values []float64, stride int) {
	n, place, columns, kept := len(e.columns), e.place, e.columns[:cap(e.columns)], e.values[:cap(e.values)]
	for k := 0; k < len(indexes); k += stride {
		j, v := place[indexes[k]], values[k]
		if v == 0 {
			j = 0
		}
		columns[n], kept[n] = j-1, v
		n += int(min(j, 1))
	}
	e.columns, e.values = e.columns[:n], e.values[:n]
}

func (e *Excerpt) endRow() { e.starts = append(e.starts, len(e.columns)) }
