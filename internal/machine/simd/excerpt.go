package simd

import (
	"iter"
	"slices"

	"github.com/saddle/saddle/internal/machine/pages"
)

// An Excerpt holds some rows and columns of a packed side's matrix, row by row.
type Excerpt struct {
	compressed[uint32]
	layout
	place []uint32 // by column of the side, one more than its index here, or 0
}

// Row returns the columns and values of row i.
func (e *Excerpt) Row(i int) ([]uint32, []float64) { return e.row(i) }

// Unpack returns the whole matrix of a packed side.
func (s *Side) Unpack() *Excerpt { return s.Excerpt(identity(s.n), identity(s.inputs), s.Slots()) }

// Excerpt copies the listed rows, which must be in rising order, and columns. They
// must have no more than room nonzeros in common.
func (s *Side) Excerpt(rows, cols Order, room int) *Excerpt {
	e := &Excerpt{place: make([]uint32, s.inputs+1)} // padding reads column 0
	for k, j := range cols {
		e.place[j] = uint32(k) + 1
	}
	room++ // take writes each entry before it knows whether to keep it
	e.compressed = compressed[uint32]{len(cols), make([]int, 1, len(rows)+1), pages.Make[uint32](room)[:0], pages.Make[float64](room)[:0]}
	for b, wanted := range s.blocksOf(rows) {
		switch {
		case b.pieces != nil:
			for _, piece := range b.pieces {
				e.takeSegment(piece.segments[0], piece.indexes, piece.values)
			}
			e.endRow()
		case b.segments != nil:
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
func (s *Side) SlotsIn(rows Order) (slots int) {
	for b, wanted := range s.blocksOf(rows) {
		for _, i := range wanted {
			switch row := int(i) - b.lo; {
			case b.pieces != nil:
				slots += b.slots
			case b.segments != nil:
				slots += b.segments[row].slots()
			default:
				slots += b.slices[row/group].slots() / group
			}
		}
	}
	return slots
}

// blocksOf yields each block that has any of the listed rows, with those rows.
func (s *Side) blocksOf(listed Order) iter.Seq2[*rows, Order] {
	return func(yield func(*rows, Order) bool) {
		rest := listed
		for i := range s.blocks {
			b := &s.blocks[i].rows
			n, _ := slices.BinarySearch(rest, uint32(b.hi))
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
func (e *Excerpt) Pack(cols Order) *Packed { return pack(&e.compressed, e.layout, cols.Inverse()) }

func (e *Excerpt) takeSlices(b *rows, wanted Order) {
	indexes, at := b.indexes, 0
	for _, i := range wanted {
		row := int(i) - b.lo
		for ; at < row/group; at++ {
			indexes = indexes[b.slices[at].slots():]
		}
		if h, lane := b.slices[at], row%group; h.slots() > 0 {
			e.take(indexes[lane:h.slots()], b.values[int(h.values)*group+lane:], group)
		}
		e.endRow()
	}
}

func (e *Excerpt) takeSegments(b *rows, wanted Order) {
	indexes, at := b.indexes, 0
	for _, i := range wanted {
		for ; at < int(i)-b.lo; at++ {
			indexes = indexes[b.segments[at].indexes():]
		}
		e.takeSegment(b.segments[at], indexes, b.values)
		e.endRow()
	}
}

func (e *Excerpt) takeSegment(h segment, indexes []uint32, pool []float64) {
	values := pool[int(h.values)*group:]
	e.take(indexes[:group], values, 1)
	indexes, values = indexes[group:], values[group:]
	for step := range int(h.full) + int(h.runs) {
		var columns [group]uint32
		if step < int(h.full) {
			columns, indexes = [group]uint32(indexes), indexes[group:]
		} else {
			for k := range uint32(group) {
				columns[k] = indexes[k/runLength] + k%runLength
			}
			indexes = indexes[group/runLength:]
		}
		e.take(columns[:], values[step*int(h.stride)/8:], 1)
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
