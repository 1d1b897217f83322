package simd

import (
	"math"

	"github.com/saddle/saddle/internal/machine/layout"
	"github.com/saddle/saddle/internal/machine/pages"
)

// SingleBlock is a [Block] for steps in float32.
type SingleBlock struct {
	singleRows
	shape                                   shape
	step, left, right, kink, shrink, lo, hi singleStream
	product                                 []float32
	// The coordinates in the whole side are order[k]. The empty rows at the end are left out.
	order  layout.Order
	family *Family
	kinked bool // the function has two slopes
	links  []layout.Link
	linked []LinkedRow
	lookahead
	// Failed says that the last task met a number that float32 cannot hold.
	Failed bool
}

// singleStream is a [stream] in float32.
type singleStream struct {
	values []float32
	mask   int
	// span is the mask for writing. A stream that cannot vary has room for only one group.
	span int
}

func (s *singleStream) set(i int, v float32) { s.values[i&s.span] = v }

// group returns the values of the one that starts at coordinate i.
func (s *singleStream) group(i int) *[group]float32 { return (*[group]float32)(s.values[i&s.mask:]) }

func (b *SingleBlock) streams() [7]*singleStream {
	return [...]*singleStream{&b.step, &b.left, &b.right, &b.kink, &b.shrink, &b.lo, &b.hi}
}

// SingleRoom is the memory of a side's coefficients. It is kept from one binding to the next.
type SingleRoom struct{ values []float32 }

// Bind makes the blocks those of a matrix and a function.
func (r *SingleRoom) Bind(blocks []SingleBlock, a *layout.Single, h *Family) {
	shape := h.shape()
	bounded := func(bounds []float64) bool { return len(bounds) != 1 || !math.IsInf(bounds[0], 0) }
	kinked := shape != linear && !SameBits(h.A, h.B)
	varies := [...]bool{true, true, kinked, kinked, shape == general, bounded(h.L), bounded(h.U)}
	size := len(varies) * group * len(blocks)
	for _, v := range varies {
		if v {
			size += a.GhostsAt()
		}
	}
	r.values = pages.Resize(r.values, size)
	room := r.values
	for k, v := range varies {
		for i := range blocks {
			s, n, span := blocks[i].streams()[k], group, group-1
			if v {
				n, span = a.Blocks[i].Hi-a.Blocks[i].Lo, -1
			}
			*s, room = singleStream{values: room[:n], span: span}, room[n:]
			clear(s.values[n-group:])
		}
	}
	for i, rows := range a.Blocks {
		b, end := &blocks[i], min(rows.Hi, a.Len)
		b.singleRows, b.shape, b.family, b.kinked, b.lookahead = singleRows(rows), shape, h, kinked, lookahead{}
		b.links, b.linked = nil, nil
		b.order = a.Order[rows.Lo:end]
	}
}

// A SingleTask is what a [SinglePass] does.
type SingleTask int

// The tasks. Load sets the coefficients from the Origin. Enter sets the State from the Whole,
// and Leave does the reverse.
const (
	Step SingleTask = iota
	Load
	Enter
	Leave
)

// A SinglePass is the work that each block of a side does.
type SinglePass struct {
	Task SingleTask
	Displace
	In []float32
	Origin
	Whole []float64
}

// Run does the block's part of a pass. The scratch must be as long as the block.
func (b *SingleBlock) Run(p *SinglePass, scratch []float32) {
	state := p.State[b.Lo:b.Hi]
	switch b.Failed = false; p.Task {
	case Step:
		if b.streaming {
			fetch(&b.lookahead, p.In)
		}
		b.addLinks(p.In)
		p.run(b, p.In, scratch[:len(state)])
	case Load:
		b.load(&p.Origin)
	case Enter:
		whole, anchor := p.Whole, p.Anchor
		for k, i := range b.order {
			state[k] = float32(p.Zoom * (whole[i] - anchor[i]))
		}
	case Leave:
		whole, anchor, unit := p.Whole, p.Anchor, 1/p.Zoom
		for k, i := range b.order {
			if d := float64(state[k]); math.Abs(d) <= math.MaxFloat32 {
				whole[i] = anchor[i] + float64(unit*d)
			} else {
				b.Failed = true
			}
		}
	}
}

// Bytes returns the memory that a step reads from the block's matrix and coefficients, if no
// values are shared.
func (b *SingleBlock) Bytes() int {
	total := 12*len(b.Slices) + 12*len(b.Windows) + 4*len(b.Indexes) + 4*b.Slots
	for _, s := range b.streams() {
		if s != &b.right || b.kinked {
			total += 4 * (b.Hi - b.Lo) & s.mask
		}
	}
	return total
}
