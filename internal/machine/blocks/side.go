// Package blocks runs kernels over all the coordinates of x or of y, on a team.
package blocks

import (
	"fmt"

	"github.com/saddle/saddle/internal/machine/layout"
	"github.com/saddle/saddle/internal/machine/pages"
	"github.com/saddle/saddle/internal/machine/ranks"
	"github.com/saddle/saddle/internal/machine/simd"
	"github.com/saddle/saddle/internal/machine/team"
)

// A Side is the coordinates of x, or of y, cut into blocks. It holds the map
// that gives them a product (Aᵀ for x, A for y) and their separable function.
// It is for one goroutine at a time.
type Side struct {
	// Matrix is nil unless the map is stored.
	Matrix *layout.Packed
	// Ranks is nil unless other processes hold the rest of the coordinates. Products and sums are then of all.
	Ranks *ranks.Group

	n, inputs int
	whole     Size
	gathered  []float64 // a product's input, and then its ghosts
	blocks    []simd.Block
	team      *team.Team
	cuts      []int
	scratch   [][]float64 // a block's products, by worker

	pass simd.Pass
}

// NewPackedSide returns the side whose products are those of a matrix from
// [layout.CSR.PackPair]. With one from [layout.CSR.PackRows], only Fold may be called.
func NewPackedSide(t *team.Team, a *layout.Packed) *Side {
	rows, cols := a.Dims()
	s := newSide(t, rows, cols-a.Halo.Ghosts(), a.Blocks)
	if s.Matrix = a; a.Slots()+rows+cols > layout.StreamingSize {
		s.Stream()
	}
	if a.Halo != nil {
		s.Ranks, s.gathered = a.Halo.Group, pages.Make[float64](cols)
	}
	s.whole = Size{s.Ranks.Count(rows), s.Ranks.Count(a.Slots())}
	return s
}

// Stream makes the side prefetch, as one does that is too large for the cache.
func (s *Side) Stream() { simd.Stream(s.blocks, s.inputs) }

// NewSide returns a side of n coordinates with no stored matrix, whose products the caller forms.
func NewSide(t *team.Team, n int) *Side {
	var blocks []layout.Block
	for lo := 0; lo < n; lo += layout.BlockRows {
		blocks = append(blocks, layout.Block{Lo: lo, Hi: min(lo+layout.BlockRows, n)})
	}
	return newSide(t, n, 0, blocks)
}

// rowCost is the work on a coordinate, in matrix entries.
const rowCost = 4

func newSide(t *team.Team, n, inputs int, blocks []layout.Block) *Side {
	s := &Side{n: n, inputs: inputs, whole: Size{Len: n}, team: t, blocks: make([]simd.Block, len(blocks))}
	for i, r := range blocks {
		s.blocks[i] = simd.NewBlock(r)
	}
	s.cuts = t.Split(nil, len(blocks), func(i int) int { return blocks[i].Slots + rowCost*(blocks[i].Hi-blocks[i].Lo) })
	for range t.Size() {
		s.scratch = append(s.scratch, make([]float64, min(n, layout.BlockRows)))
	}
	s.Bind(simd.NewFamily(nil, nil, nil, nil, nil))
	s.Scale([]float64{1})
	return s
}

// Len returns the number of coordinates in this process.
func (s *Side) Len() int { return s.n }

// Size is the number of a side's coordinates, and of the entries in its matrix, padding included.
type Size struct{ Len, Slots int }

// Whole returns the size over all ranks.
func (s *Side) Whole() Size { return s.whole }

// input returns in as the matrix reads it.
func (s *Side) input(in []float64) []float64 {
	if s.Ranks == nil {
		return simd.Padded(in)
	}
	ranks.Update(s.Matrix.Halo, in, s.gathered[len(in):], func() { copy(s.gathered, in) })
	return simd.Padded(s.gathered)
}

// Bind sets the side's function, whose values must not change afterwards.
func (s *Side) Bind(h simd.Family) {
	h.Check(s.n)
	simd.Bind(s.blocks, h)
}

// Scale sets the factor on each coordinate's step: one value for each, or one
// for all. It starts at 1.
func (s *Side) Scale(scale []float64) {
	s.check(len(scale) == 1 || len(scale) == s.n)
	simd.Scale(s.blocks, scale)
}

func (s *Side) check(ok bool) {
	if !ok {
		panic(fmt.Sprintf("saddle: a vector of the wrong length for %d coordinates", s.n))
	}
}

func (s *Side) start(p simd.Pass) {
	s.pass = p
	s.team.Run((*sideJob)(s), s.cuts)
}

// sideJob is a Side as its team sees it.
type sideJob Side

func (s *sideJob) Do(worker, item int) { s.blocks[item].Run(&s.pass, s.scratch[worker]) }

// Each runs a kernel that takes no product.
func (s *Side) Each(k simd.Kernel) {
	_, row := k.(simd.RowKernel)
	s.check(k.Fits(s.n) && !row)
	s.start(simd.Pass{Kernel: k})
}

// Apply runs k on the side's product with in, plus offset if that is not nil.
// The kernel must not write to in.
func (s *Side) Apply(k simd.RowKernel, in, offset []float64) {
	s.check(k.Fits(s.n) && len(in) == s.inputs)
	s.start(simd.Pass{Row: k, In: s.input(in), Offset: offset})
}

// Feed runs k on products that were formed beforehand.
func (s *Side) Feed(k simd.RowKernel, products []float64) {
	s.check(k.Fits(s.n) && len(products) == s.n)
	s.start(simd.Pass{Row: k, Given: products})
}

// Fold sets dst to the fold of each row with in.
func (s *Side) Fold(how simd.Fold, dst, in []float64) {
	simd.CheckProduct(dst, in, s.n, s.inputs)
	s.start(simd.Pass{Fold: how, Dst: dst, In: s.input(in)})
}

// Sums returns the reductions of the last kernel.
func (s *Side) Sums() (total simd.Sums) {
	for i := range s.blocks {
		s.blocks[i].AddSums(&total)
	}
	s.Ranks.Reduce(total[:], simd.Peak)
	return total
}

// AppendArrivals appends the coordinates that k counted, when k was the last
// kernel to run.
func (s *Side) AppendArrivals(list []uint32, k *simd.Arrivals) []uint32 {
	for i := range s.blocks {
		list = s.blocks[i].AppendArrivals(list, k)
	}
	return list
}
