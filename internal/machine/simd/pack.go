package simd

import (
	"context"

	"github.com/saddle/saddle/internal/machine/pages"
)

const (
	// A block is the unit of work for a thread. It is small enough to share out
	// evenly and to find its coefficients constant, and large enough to hide the
	// cost of a call.
	blockRows    = 1024
	blockEntries = 1 << 14
	// blockLongRows is the most long rows in a block.
	blockLongRows = 64
)

// PackBoth packs A and Aᵀ for products with vectors in the caller's order.
func (a *CSR) PackBoth() (forward, backward *Packed) {
	rows, cols := a.layouts()
	forward, backward = pack(&a.compressed, rows, nil), pack(transpose[uint32](a, cols.lengths, nil), cols, nil)
	forward.scatterTo(rows.order)
	backward.scatterTo(cols.order)
	return forward, backward
}

// PackRows packs A alone for products with vectors in the caller's order.
func (a *CSR) PackRows() *Packed {
	rows, _ := a.layouts()
	packed := pack(&a.compressed, rows, nil)
	packed.scatterTo(rows.order)
	return packed
}

// Pair is a matrix and its transpose, for products with vectors in packed order.
type Pair struct {
	Forward, Backward *Packed
	Rows, Cols        Order
}

// PackPair packs A and Aᵀ for products that stay in packed order. It gives up
// between stages if ctx is done.
func (a *CSR) PackPair(ctx context.Context) (*Pair, error) {
	var p Pair
	var rows, cols layout
	var transposed *compressed[uint32]
	for _, stage := range []func(){
		func() { rows, cols = a.layouts() },
		func() { transposed = transpose[uint32](a, cols.lengths, rows.order) },
		func() { p.Backward, transposed = pack(transposed, cols, nil), nil },
		func() { p.Forward = pack(&a.compressed, rows, cols.order.Inverse()) },
	} {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		stage()
	}
	p.Rows, p.Cols = rows.order, cols.order
	return &p, nil
}

// packer lays out one direction of a matrix.
type packer[I int | uint32] struct {
	layout
	a      *compressed[I]
	rename Order // of columns, if not nil
	all    rows  // every header and index so far
	pool   pool
	row    longRowEntries // scratch for a segment
}

func pack[I int | uint32](a *compressed[I], l layout, rename Order) *Packed {
	m := len(l.order)
	sliced := 0
	for sliced < m && l.lengths[l.order[sliced]] <= longRow {
		sliced++
	}
	sliced &^= group - 1 // the few short rows left over join the long ones

	p := &packer[I]{layout: l, a: a, rename: rename}
	p.all.slices, p.all.segments = make([]slice, 0, sliced/group), make([]segment, 0, m-sliced)
	slots := p.slots(sliced)
	p.all.indexes, p.pool = pages.Make[uint32](slots)[:0], newPool(slots)

	packed := &Packed{rows: m, cols: a.cols}
	for lo := 0; lo < m; {
		var block rows
		switch {
		case lo < sliced:
			block = p.block(lo, min(lo+blockRows, sliced), p.slice)
		case p.length(lo) <= blockEntries:
			block = p.block(lo, min(lo+blockLongRows, m), p.longRow)
		default:
			block = p.splitRow(lo)
		}
		packed.blocks = append(packed.blocks, block)
		lo = block.hi
	}
	packed.share(p.pool.finish())
	return packed
}

func (p *packer[I]) length(position int) int { return int(p.lengths[p.order[position]]) }

// widths returns the shortest and longest row of the slice that starts at lo.
func (p *packer[I]) widths(lo int) (shortest, longest int) {
	shortest = longRow
	for _, i := range p.order[lo : lo+group] {
		shortest, longest = min(shortest, int(p.lengths[i])), max(longest, int(p.lengths[i]))
	}
	return shortest, longest
}

// slots bounds the number of entries, padding included.
func (p *packer[I]) slots(sliced int) (slots int) {
	for lo := 0; lo < sliced; lo += group {
		_, longest := p.widths(lo)
		slots += group * longest
	}
	for lo := sliced; lo < len(p.order); lo++ {
		slots += p.length(lo) + group*(1+p.length(lo)/blockEntries)
	}
	return slots
}

// block packs rows from lo until it is full. Each call of next packs some rows
// and returns how many.
func (p *packer[I]) block(lo, limit int, next func(int) int) rows {
	before, hi := p.all, lo
	for hi < limit && p.all.slots-before.slots < blockEntries && p.length(hi) <= blockEntries {
		hi += next(hi)
	}
	return p.since(before, lo, hi)
}

// since returns the block of what has been packed since p.all was before.
func (p *packer[I]) since(before rows, lo, hi int) rows {
	block := rows{lo: lo, hi: hi, slots: p.all.slots - before.slots, indexes: p.all.indexes[len(before.indexes):]}
	if len(p.all.slices) > len(before.slices) {
		block.slices = p.all.slices[len(before.slices):]
	} else {
		block.segments = p.all.segments[len(before.segments):]
	}
	return block
}

// reserve returns room for indexes and values, all of them padding.
func (p *packer[I]) reserve(indexes, values int) ([]uint32, []float64) {
	used := len(p.all.indexes)
	p.all.indexes, p.all.slots = p.all.indexes[:used+indexes], p.all.slots+values
	return p.all.indexes[used:], p.pool.draft(values)
}

// spread copies up to n nonzeros of a row to every stride-th slot. It returns
// the rest of the row.
func (p *packer[I]) spread(indexes []uint32, values []float64, stride, n int, columns []I, entries []float64) ([]I, []float64) {
	k := 0
	for slot := 0; slot < n*stride; k++ {
		if entries[k] == 0 {
			continue
		}
		j := uint32(columns[k])
		if p.rename != nil {
			j = p.rename[j]
		}
		indexes[slot], values[slot] = j, entries[k]
		slot += stride
	}
	return columns[k:], entries[k:]
}

// slice interleaves eight rows, one a lane.
func (p *packer[I]) slice(lo int) int {
	shortest, longest := p.widths(lo)
	indexes, values := p.reserve(group*longest, group*longest)
	for lane, i := range p.order[lo : lo+group] {
		if n := int(p.lengths[i]); n > 0 {
			columns, entries := p.a.row(int(i))
			p.spread(indexes[lane:], values[lane:], group, n, columns, entries)
		}
	}
	p.all.slices = append(p.all.slices, slice{values: p.pool.keep(values), full: uint16(shortest), ragged: uint16(longest - shortest)})
	return group
}
