package simd

import (
	"fmt"
	"slices"

	"github.com/saddle/saddle/internal/machine/team"
)

// A Side is the coordinates of x, or of y, cut into blocks. It holds the map
// that gives them a product (Aᵀ for x, A for y) and their separable function,
// and runs kernels over them on a team. It is for one goroutine at a time.
type Side struct {
	n, inputs int
	blocks    []Block
	team      *team.Team
	cuts      []int
	scratch   [][]float64 // a block's products, by worker

	packed bool
	ranged func(dst, in []float64, lo int)
	pass   pass
}

// pass is what a Side is running.
type pass struct {
	kernel          Kernel
	row             RowKernel
	fold            Fold
	dst, in, offset []float64
	given           []float64 // products that were formed beforehand
}

// Block is a run of coordinates, and all that assembly needs to know of them.
type Block struct {
	rows
	shape                shape
	q, a, b, l, u, scale stream
	product              []float64
	lanes                [len(Sums{})][sumLanes]float64
	lookahead
}

const sumLanes = 4

// Sums holds the reductions of a kernel.
type Sums [Peak + 1]float64

// Peak is the index of the one reduction that is a maximum. It starts at 0, and
// passes over NaN.
const Peak = 5

// A Kernel does the same work on each coordinate. Its vectors must be separate,
// except where its comment says otherwise.
type Kernel interface {
	fits(n int) bool
	run(b *Block)
}

// A RowKernel is a Kernel that consumes one product for each coordinate.
type RowKernel interface {
	Kernel
	fuse(b *Block, in *float64)
}

// vectorGroups returns the number of groups that assembly is to handle. The
// twin does the rest.
func (b *Block) vectorGroups() int {
	if !vectorised {
		return 0
	}
	return (b.hi - b.lo) / group
}

// of returns the block's part of v.
func (b *Block) of(v []float64) []float64 { return v[b.lo:b.hi] }

func (b *Block) tally(sum, i int, v float64) { b.lanes[sum][i&(sumLanes-1)] += v }

func (b *Block) raise(i int, v float64) {
	if peak := &b.lanes[Peak][i&(sumLanes-1)]; v > *peak {
		*peak = v
	}
}

// NewPackedSide returns the side whose products are those of a matrix from
// [CSR.PackPair]. With one from [CSR.PackRows], only Fold may be called.
func NewPackedSide(t *team.Team, a *Packed) *Side {
	s := newSide(t, a.rows, a.cols, a.blocks)
	s.packed = true
	if s.Slots()+s.n+s.inputs > streamingSize {
		s.stream()
	}
	return s
}

// NewSide returns a side of n coordinates with no stored matrix. If not nil,
// product must set dst[k] to coordinate lo+k of the product with in, and be safe
// for concurrent use.
func NewSide(t *team.Team, n, inputs int, product func(dst, in []float64, lo int)) *Side {
	var blocks []rows
	for lo := 0; lo < n; lo += blockRows {
		blocks = append(blocks, rows{lo: lo, hi: min(lo+blockRows, n)})
	}
	s := newSide(t, n, inputs, blocks)
	s.ranged = product
	return s
}

func newSide(t *team.Team, n, inputs int, blocks []rows) *Side {
	const rowCost = 4 // in entries
	s := &Side{n: n, inputs: inputs, team: t, blocks: make([]Block, len(blocks))}
	costs := make([]int, len(blocks))
	for i, r := range blocks {
		s.blocks[i].rows = r
		costs[i] = r.slots + rowCost*(r.hi-r.lo)
	}
	s.cuts = t.Split(costs)
	for range t.Size() {
		s.scratch = append(s.scratch, make([]float64, min(n, blockRows)))
	}
	s.Bind(NewFamily(nil, nil, nil, nil, nil))
	s.Scale(oneOne)
	return s
}

// Len returns the number of coordinates.
func (s *Side) Len() int { return s.n }

// Slots returns the number of entries in the side's matrix, padding included.
func (s *Side) Slots() (slots int) {
	for i := range s.blocks {
		slots += s.blocks[i].slots
	}
	return slots
}

// Bytes returns the memory that a step reads from the side's matrix and coefficients.
func (s *Side) Bytes() (total int) {
	for i := range s.blocks {
		b := &s.blocks[i]
		if total += 8*len(b.slices) + 12*len(b.segments) + 4*len(b.indexes); i == 0 {
			total += 8 * len(b.values)
		}
		streams := [][]*stream{linear: {&b.a, &b.l, &b.u}, support: {&b.a, &b.b}, general: {&b.q, &b.a, &b.b, &b.l, &b.u}}
		for _, c := range append(streams[b.shape], &b.scale) {
			total += 8 * (b.hi - b.lo) & c.mask
		}
	}
	return total
}

// Bind sets the side's function, whose values must not change afterwards.
func (s *Side) Bind(h Family) {
	shape := h.shape()
	for i := range s.blocks {
		s.blocks[i].shape = shape
	}
	s.bind(h.Q, func(b *Block) *stream { return &b.q })
	s.bind(h.A, func(b *Block) *stream { return &b.a })
	s.bind(h.B, func(b *Block) *stream { return &b.b })
	s.bind(h.L, func(b *Block) *stream { return &b.l })
	s.bind(h.U, func(b *Block) *stream { return &b.u })
}

// Scale sets the factor on each coordinate's step: one value for each, or one
// for all. It starts at 1.
func (s *Side) Scale(scale []float64) { s.bind(scale, func(b *Block) *stream { return &b.scale }) }

func (s *Side) bind(values []float64, field func(*Block) *stream) {
	if len(values) == 1 {
		constant := stream{values: slices.Repeat(values, group)} // assembly reads a whole group
		for i := range s.blocks {
			*field(&s.blocks[i]) = constant
		}
		return
	}
	s.check(len(values) == s.n, "coefficient")
	for i := range s.blocks {
		b := &s.blocks[i]
		own := stream{values: b.of(values)}
		if !Constant(own.values) {
			own.mask = -1
		}
		*field(b) = own
	}
}

func (s *Side) check(ok bool, what string) {
	if !ok {
		panic(fmt.Sprintf("saddle: %s of the wrong length for %d coordinates", what, s.n))
	}
}

func (s *Side) start(p pass) {
	s.pass = p
	s.team.Run((*sideJob)(s), s.cuts)
}

// Each runs a kernel that takes no product.
func (s *Side) Each(k Kernel) {
	_, row := k.(RowKernel)
	s.check(k.fits(s.n) && !row, "vector")
	s.start(pass{kernel: k})
}

// Apply runs k on the side's product with in, plus offset if that is not nil.
// The kernel must not write to in.
func (s *Side) Apply(k RowKernel, in, offset []float64) {
	s.check(k.fits(s.n) && len(in) == s.inputs, "vector")
	s.start(pass{row: k, in: padded(in), offset: offset})
}

// Feed runs k on products that were formed beforehand.
func (s *Side) Feed(k RowKernel, products []float64) {
	s.check(k.fits(s.n) && len(products) == s.n, "vector")
	s.start(pass{row: k, given: products})
}

// Fold sets dst to the fold of each row with in. A side without a stored matrix
// has only Sum.
func (s *Side) Fold(how Fold, dst, in []float64) {
	CheckProduct(dst, in, s.n, s.inputs)
	s.start(pass{fold: how, dst: dst, in: padded(in)})
}

// Sums returns the reductions of the last kernel.
func (s *Side) Sums() (total Sums) {
	for i := range s.blocks {
		for k := range Peak {
			lanes := &s.blocks[i].lanes[k]
			total[k] += (lanes[0] + lanes[2]) + (lanes[1] + lanes[3])
		}
		total[Peak] = max(total[Peak], slices.Max(s.blocks[i].lanes[Peak][:]))
	}
	return total
}

// sideJob is a Side as its team sees it.
type sideJob Side

func (s *sideJob) Do(worker, item int) {
	p, b := &s.pass, &s.blocks[item]
	clear(b.lanes[:])
	if b.streaming && p.in != nil {
		b.fetch(p.in)
	}
	switch {
	case p.kernel != nil:
		p.kernel.run(b)
	case b.targets != nil:
		b.scatter(p.fold, p.dst, p.in)
	case p.row == nil:
		s.multiply(b, b.of(p.dst))
	case p.given != nil:
		b.product = b.of(p.given)
		p.row.run(b)
	case vectorised && b.slices != nil && p.offset == nil:
		p.row.fuse(b, &p.in[0])
	default:
		// The products pass through scratch, which stays in the first-level cache.
		b.product = s.scratch[worker][:b.hi-b.lo]
		s.multiply(b, b.product)
		if p.offset != nil {
			Add(b.product, b.product, b.of(p.offset), 1)
		}
		p.row.run(b)
	}
}

func (s *sideJob) multiply(b *Block, dst []float64) {
	if s.packed {
		b.fold(s.pass.fold, dst, s.pass.in)
	} else {
		s.ranged(dst, s.pass.in, b.lo)
	}
}

// Func is a kernel written in Go. It handles the coordinates from lo up to hi,
// and may run on several blocks at once.
type Func func(lo, hi int) Sums

func (Func) fits(int) bool { return true }

func (f Func) run(b *Block) {
	for k, sum := range f(b.lo, b.hi) {
		b.lanes[k][0] = sum
	}
}
