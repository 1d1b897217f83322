package simd

import (
	"math"
	"slices"

	"github.com/saddle/saddle/internal/machine/layout"
	"github.com/saddle/saddle/internal/machine/pages"
)

// Block is a run of coordinates, and all that assembly needs to know of them.
type Block struct {
	rows
	shape                shape
	q, a, b, l, u, scale stream
	product              []float64
	lanes                [len(Sums{})][sumLanes]float64
	lookahead
}

// NewBlock returns the block of these rows. Bind and Scale it before it runs.
func NewBlock(r layout.Block) Block { return Block{rows: rows(r)} }

const sumLanes = 4

// Sums holds the reductions of a kernel.
type Sums [Peak + 1]float64

// Peak is the index of the one reduction that is a maximum. It starts at 0, and
// passes over NaN.
const Peak = 5

// A Kernel does the same work on each coordinate. Its vectors must be separate,
// except where its comment says otherwise.
type Kernel interface {
	// Fits reports whether its vectors all have n coordinates.
	Fits(n int) bool
	run(b *Block)
}

// A RowKernel is a Kernel that consumes one product for each coordinate.
type RowKernel interface {
	Kernel
	fuse(b *Block, in *float64)
}

// Func is a kernel written in Go. It handles the coordinates from lo up to hi,
// and may run on several blocks at once.
type Func func(lo, hi int) Sums

// Fits implements [Kernel].
func (Func) Fits(int) bool { return true }

func (f Func) run(b *Block) {
	for k, sum := range f(b.Lo, b.Hi) {
		b.lanes[k][0] = sum
	}
}

// A Pass is the work that each block of a side does: a Kernel, or a Row kernel on a product, or
// with neither, a Fold into Dst.
type Pass struct {
	Kernel Kernel
	Row    RowKernel
	Fold   Fold
	Dst    []float64
	// The product is that with In, plus Offset if not nil, unless it is Given.
	In, Offset, Given []float64
}

// Run does the block's part of a pass. The scratch must be as long as the block.
func (b *Block) Run(p *Pass, scratch []float64) {
	clear(b.lanes[:])
	if b.streaming && p.In != nil {
		fetch(&b.lookahead, p.In)
	}
	switch {
	case p.Kernel != nil:
		p.Kernel.run(b)
	case b.Targets != nil:
		b.scatter(p.Fold, p.Dst, p.In)
	case p.Row == nil:
		b.fold(p.Fold, b.of(p.Dst), p.In)
	case p.Given != nil:
		b.product = b.of(p.Given)
		p.Row.run(b)
	case vectorised && b.Slices != nil && p.Offset == nil:
		p.Row.fuse(b, &p.In[0])
	default:
		// The products pass through scratch, which stays in the first-level cache.
		b.product = scratch[:b.Hi-b.Lo]
		b.fold(p.Fold, b.product, p.In)
		if p.Offset != nil {
			Add(b.product, b.product, b.of(p.Offset), 1)
		}
		p.Row.run(b)
	}
}

// AddSums joins the reductions of the block's last kernel to total.
func (b *Block) AddSums(total *Sums) {
	for k := range Peak {
		lanes := &b.lanes[k]
		total[k] += (lanes[0] + lanes[2]) + (lanes[1] + lanes[3])
	}
	total[Peak] = max(total[Peak], slices.Max(b.lanes[Peak][:]))
}

// vectorGroups returns the number of groups that assembly is to handle. The
// twin does the rest.
func (b *Block) vectorGroups() int {
	if !vectorised {
		return 0
	}
	return (b.Hi - b.Lo) / group
}

// of returns the block's part of v.
func (b *Block) of(v []float64) []float64 { return v[b.Lo:b.Hi] }

// tail returns the last n coordinates of that part.
func (b *Block) tail(v []float64, n int) []float64 { return v[b.Hi-n:][:n] }

func (b *Block) tally(sum, i int, v float64) { b.lanes[sum][i&(sumLanes-1)] += v }

func (b *Block) raise(i int, v float64) {
	if peak := &b.lanes[Peak][i&(sumLanes-1)]; v > *peak {
		*peak = v
	}
}

// Bind gives the blocks of a side their function.
func Bind(blocks []Block, h Family) {
	shape := h.shape()
	for i := range blocks {
		blocks[i].shape = shape
	}
	bind(blocks, h.Q, func(b *Block) *stream { return &b.q })
	bind(blocks, h.A, func(b *Block) *stream { return &b.a })
	bind(blocks, h.B, func(b *Block) *stream { return &b.b })
	bind(blocks, h.L, func(b *Block) *stream { return &b.l })
	bind(blocks, h.U, func(b *Block) *stream { return &b.u })
}

// Scale gives the blocks of a side the factor on each coordinate's step.
func Scale(blocks []Block, scale []float64) {
	bind(blocks, scale, func(b *Block) *stream { return &b.scale })
}

func bind(blocks []Block, values []float64, field func(*Block) *stream) {
	if len(values) == 1 {
		longest := group // assembly reads a whole group
		for i := range blocks {
			longest = max(longest, blocks[i].Hi-blocks[i].Lo)
		}
		constant := stream{values: repeated(values[0], longest, new([]float64))}
		for i := range blocks {
			*field(&blocks[i]) = constant
		}
		return
	}
	for i := range blocks {
		b := &blocks[i]
		own := stream{values: b.of(values)}
		if !Constant(own.values) {
			own.mask = -1
		}
		*field(b) = own
	}
}

// common holds the constants that most functions have, each as long as any block.
var common = func() (all [4][]float64) {
	for k, v := range [...]float64{0, 1, math.Inf(-1), math.Inf(1)} {
		all[k] = slices.Repeat([]float64{v}, layout.BlockRows)
	}
	return all
}()

// repeated returns at least n of a value, up to a block's worth. Unless that is common it uses the room, which is empty or
// from an earlier call.
func repeated(v float64, n int, room *[]float64) []float64 {
	same := func(values []float64) bool { return math.Float64bits(values[0]) == math.Float64bits(v) }
	if k := slices.IndexFunc(common[:], same); k >= 0 {
		return common[k]
	}
	if len(*room) < n || !same(*room) {
		*room = pages.Resize(*room, n)
		for i := range *room {
			(*room)[i] = v
		}
	}
	return *room
}
