package simd

// Lists holds the rows of a side's matrix one by one, for work on a few of them.
type Lists struct{ compressed[uint32] }

// Row returns the columns and values of row i.
func (l *Lists) Row(i int) ([]uint32, []float64) { return l.row(i) }

// Lists unpacks the matrix of a packed side.
func (s *Side) Lists() *Lists {
	slots := s.Slots()
	l := &Lists{compressed[uint32]{s.inputs, make([]int, 1, s.n+1), make([]uint32, 0, slots), make([]float64, 0, slots)}}
	for i := range s.blocks {
		b := &s.blocks[i]
		switch {
		case b.pieces != nil:
			for _, piece := range b.pieces {
				l.appendSegment(piece.segments[0], piece.indexes, piece.values)
			}
			l.endRow()
		case b.segments != nil:
			indexes := b.indexes
			for _, h := range b.segments {
				indexes = l.appendSegment(h, indexes, b.values)
				l.endRow()
			}
		default:
			l.appendSlices(&b.rows)
		}
	}
	return l
}

// Slots returns the number of entries in the side's matrix, padding included.
func (s *Side) Slots() (slots int) {
	for i := range s.blocks {
		slots += s.blocks[i].slots
	}
	return slots
}

func (l *Lists) appendSlices(r *rows) {
	indexes := r.indexes
	for _, h := range r.slices {
		values, end := r.values[int(h.values)*group:], (int(h.full)+int(h.ragged))*group
		for lane := range group {
			for k := lane; k < end; k += group {
				l.append(indexes[k], values[k])
			}
			l.endRow()
		}
		indexes = indexes[end:]
	}
}

func (l *Lists) appendSegment(h segment, indexes []uint32, pool []float64) (rest []uint32) {
	values, singles := pool[int(h.values)*group:], (1+int(h.full))*group
	for k := range singles + int(h.runs)*group {
		j := indexes[min(k, singles-1)]
		if inRuns := k - singles; inRuns >= 0 {
			j = indexes[singles+inRuns/runLength] + uint32(inRuns%runLength)
		}
		if h.stride == 0 && k >= group {
			k = group + k%group
		}
		l.append(j, values[k])
	}
	return indexes[singles+int(h.runs)*group/runLength:]
}

func (l *Lists) append(j uint32, v float64) {
	if v != 0 {
		l.columns, l.values = append(l.columns, j), append(l.values, v)
	}
}

func (l *Lists) endRow() { l.starts = append(l.starts, len(l.columns)) }
