package layout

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
	columns, entries := p.entries(int(p.order[position]))
	p.segment(p.length(position), columns, entries)
	return 1
}

// splitRow cuts a row that is too long for one call into pieces.
func (p *packer[I]) splitRow(position int) Block {
	start := p.all
	var pieces []Block
	columns, entries := p.entries(int(p.order[position]))
	for left := p.length(position); left > 0; left -= blockEntries {
		before := p.all
		columns, entries = p.segment(min(left, blockEntries), columns, entries)
		pieces = append(pieces, p.since(before, 0, 1))
	}
	block := p.since(start, position, position+1)
	block.Pieces = pieces
	return block
}

// segment packs the next n nonzeros of a row, and returns the rest of the row.
func (p *packer[I]) segment(n int, columns []I, entries []float64) ([]I, []float64) {
	row := &p.row
	row.columns, row.values = slices.Grow(row.columns[:0], n)[:n], slices.Grow(row.values[:0], n)[:n]
	columns, entries = p.spread(row.columns, row.values, 1, n, columns, entries)
	row.findRuns()

	inRuns := RunLength * len(row.runs)
	h := Segment{Full: uint16((n - inRuns) / Group), Runs: uint16(inRuns / Group), Stride: 8 * Group}
	singles := Group * (1 + int(h.Full))
	indexes, values := p.reserve(h.Indexes(), h.Slots())
	slot, from := Group-n%Group, 0
	for k, start := range append(row.runs, n) {
		copy(indexes[slot:], row.columns[from:start])
		slot += copy(values[slot:], row.values[from:start])
		if from = start + RunLength; start < n {
			indexes[singles+k] = row.columns[start]
			copy(values[singles+k*RunLength:], row.values[start:from])
		}
	}
	if len(values) > 2*Group && slices.Equal(values[2*Group:], values[Group:len(values)-Group]) {
		values, h.Stride = values[:2*Group], 0
	}
	h.Values = p.pool.keep(values)
	p.all.Segments = append(p.all.Segments, h)
	return columns, entries
}

// findRuns lists whole steps of runs, or none if there are too few.
func (r *longRowEntries) findRuns() {
	const perStep = Group / RunLength
	r.runs = r.runs[:0]
	for k := 0; k+RunLength <= len(r.columns); k++ {
		if c := r.columns[k:][:RunLength]; c[3] == c[0]+3 && c[2] == c[0]+2 && c[1] == c[0]+1 {
			r.runs = append(r.runs, k)
			k += RunLength - 1
		}
	}
	if r.runs = r.runs[:len(r.runs)/perStep*perStep]; len(r.runs) < perStep*leastRunSteps {
		r.runs = r.runs[:0]
	}
}
