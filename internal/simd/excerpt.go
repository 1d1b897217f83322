package simd

import "slices"

// An Excerpt holds some rows and columns of a packed side's matrix, row by row. Each
// Take reuses the memory of the one before.
type Excerpt struct {
	compressed[uint32]
	layout
	place []uint32 // by column of the side, one more than its index here, or 0
}

// Unpack returns the whole matrix of a packed side.
func (s *Side) Unpack() *Excerpt {
	e := new(Excerpt)
	e.columns, e.values = make([]uint32, 0, s.Slots()+longRow), make([]float64, 0, s.Slots()+longRow)
	e.Take(s, identity(s.n), identity(s.inputs))
	e.place = nil
	return e
}

// Row returns the columns and values of row i.
func (e *Excerpt) Row(i int) ([]uint32, []float64) { return e.row(i) }

// Take copies the listed rows, which must be in rising order, and columns.
func (e *Excerpt) Take(s *Side, rows, cols Order) {
	e.place = slices.Grow(e.place[:0], s.inputs+1)[:s.inputs+1] // padding reads column 0
	clear(e.place)
	for k, j := range cols {
		e.place[j] = uint32(k) + 1
	}
	e.cols, e.starts = len(cols), append(slices.Grow(e.starts[:0], len(rows)+1), 0)
	e.columns, e.values = e.columns[:0], e.values[:0]
	for i := range s.blocks {
		b := &s.blocks[i].rows
		n, _ := slices.BinarySearch(rows, uint32(b.hi))
		switch {
		case n == 0:
		case b.pieces != nil:
			for _, piece := range b.pieces {
				e.takeSegment(piece.segments[0], piece.indexes, piece.values)
			}
			e.endRow()
		case b.segments != nil:
			e.takeSegments(b, rows[:n])
		default:
			e.takeSlices(b, rows[:n])
		}
		rows = rows[n:]
	}
}

// Arrange chooses and returns the packed order of the rows.
func (e *Excerpt) Arrange() Order {
	e.lengths = slices.Grow(e.lengths[:0], len(e.starts))
	for i, end := range e.starts[1:] {
		e.lengths = append(e.lengths, uint32(end-e.starts[i]))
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
	n := len(e.columns)
	if room := n + longRow; room > min(cap(e.columns), cap(e.values)) {
		e.columns, e.values = slices.Grow(e.columns, room), slices.Grow(e.values, room)
	}
	place, columns, kept := e.place, e.columns[:n+longRow], e.values[:n+longRow]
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
