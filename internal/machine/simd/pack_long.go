package simd

import "slices"

// leastRunSteps is the fewest steps of runs that repay the branch to their loop.
const leastRunSteps = 3

// longRowEntries holds the nonzeros of one segment.
type longRowEntries struct {
	columns []uint32
	values  []float64
	runs    []int // where each starts
}

func (p *packer[I]) longRow(position int) int {
	columns, entries := p.a.row(int(p.order[position]))
	p.segment(p.length(position), columns, entries)
	return 1
}

// splitRow cuts a row that is too long for one call into pieces.
func (p *packer[I]) splitRow(position int) rows {
	start := p.all
	var pieces []rows
	columns, entries := p.a.row(int(p.order[position]))
	for left := p.length(position); left > 0; left -= blockEntries {
		before := p.all
		columns, entries = p.segment(min(left, blockEntries), columns, entries)
		pieces = append(pieces, p.since(before, 0, 1))
	}
	block := p.since(start, position, position+1)
	block.pieces = pieces
	return block
}

// segment packs the next n nonzeros of a row, and returns the rest of the row.
func (p *packer[I]) segment(n int, columns []I, entries []float64) ([]I, []float64) {
	row := &p.row
	row.columns, row.values = slices.Grow(row.columns[:0], n)[:n], slices.Grow(row.values[:0], n)[:n]
	columns, entries = p.spread(row.columns, row.values, 1, n, columns, entries)
	row.findRuns()

	inRuns := runLength * len(row.runs)
	h := segment{full: uint16((n - inRuns) / group), runs: uint16(inRuns / group), stride: 8 * group}
	singles := group * (1 + int(h.full))
	indexes, values := p.reserve(h.indexes(), h.slots())
	slot, from := group-n%group, 0
	for k, start := range append(row.runs, n) {
		copy(indexes[slot:], row.columns[from:start])
		slot += copy(values[slot:], row.values[from:start])
		if from = start + runLength; start < n {
			indexes[singles+k] = row.columns[start]
			copy(values[singles+k*runLength:], row.values[start:from])
		}
	}
	if len(values) > 2*group && slices.Equal(values[2*group:], values[group:len(values)-group]) {
		values, h.stride = values[:2*group], 0
	}
	h.values = p.pool.keep(values)
	p.all.segments = append(p.all.segments, h)
	return columns, entries
}

// findRuns lists whole steps of runs, or none if there are too few.
func (r *longRowEntries) findRuns() {
	const perStep = group / runLength
	r.runs = r.runs[:0]
	for k := 0; k+runLength <= len(r.columns); k++ {
		if c := r.columns[k:][:runLength]; c[3] == c[0]+3 && c[2] == c[0]+2 && c[1] == c[0]+1 {
			r.runs = append(r.runs, k)
			k += runLength - 1
		}
	}
	if r.runs = r.runs[:len(r.runs)/perStep*perStep]; len(r.runs) < perStep*leastRunSteps {
		r.runs = r.runs[:0]
	}
}
