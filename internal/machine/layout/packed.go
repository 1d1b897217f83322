// Package layout holds sparse matrices in the forms that the kernels read. It does no
// arithmetic with them: that is for package simd.
package layout

import "github.com/saddle/saddle/internal/machine/ranks"

// Group is the number of coordinates or entries that one trip of a loop handles.
const Group = 8

// StreamingSize is the number of entries and coordinates from which a matrix is taken not
// to fit the cache. Prefetching costs a twentieth where it does fit.
const StreamingSize = 750_000

// Packed is a matrix laid out for vector products. It is never changed, so any
// number of goroutines may multiply by it.
//
// LP rows are short, so most go in slices: eight rows of similar length,
// interleaved, one a lane. Each long row is a segment, which is laid end to end
// and summed eight entries at a time, with its runs of neighbouring columns last.
// Zeros are not stored: a zero value marks padding, whose index is 0.
type Packed struct {
	Blocks []Block
	// Halo is nil unless these are one rank's rows. The last columns are then its ghosts.
	Halo       *ranks.Halo
	rows, cols int
	values     []float64
}

// Block is the rows from Lo up to Hi, as slices or as segments.
type Block struct {
	Lo, Hi   int
	Slots    int // entries, padding included
	Slices   []Slice
	Segments []Segment
	Indexes  []uint32
	Values   []float64 // the whole matrix's pool
	Targets  Order     // where the sums go, if not to Lo, Lo+1, …
	Pieces   []Block   // the segments of one very long row
}

// Slice is the header of eight rows. A step is one group of entries.
type Slice struct {
	Values       uint32 // the first step's place in the pool, in groups
	Full, Ragged uint16 // the steps without padding, and then those with it
}

// Slots returns the number of entries, padding included.
func (h Slice) Slots() int { return (int(h.Full) + int(h.Ragged)) * Group }

// Segment is the header of a long row. Its first step holds any padding.
type Segment struct {
	Values     uint32 // the first step's place in the pool, in groups
	Full, Runs uint16 // the steps with an index for each entry, and then for each run
	Stride     uint32 // bytes between those steps' values; 0 if all are alike
}

// Slots returns the number of entries, padding included.
func (h Segment) Slots() int { return (1 + int(h.Full) + int(h.Runs)) * Group }

// Indexes returns the number of indexes.
func (h Segment) Indexes() int { return (1+int(h.Full))*Group + int(h.Runs)*Group/RunLength }

// RunLength is the number of neighbouring columns in a run.
const RunLength = 4

// Slots returns the number of entries, padding included.
func (p *Packed) Slots() (slots int) {
	for b := range p.Blocks {
		slots += p.Blocks[b].Slots
	}
	return slots
}

func (p *Packed) share(values []float64) {
	p.values = values
	for b := range p.Blocks {
		block := &p.Blocks[b]
		block.Values = values
		for k := range block.Pieces {
			block.Pieces[k].Values = values
		}
	}
}

// scatterTo sends row k's sum to order[k].
func (p *Packed) scatterTo(order Order) {
	for b := range p.Blocks {
		block := &p.Blocks[b]
		for k := block.Lo; k < block.Hi; k++ {
			if int(order[k]) != k {
				block.Targets = order[block.Lo:block.Hi]
				break
			}
		}
	}
}

// Dims returns the numbers of rows and columns.
func (p *Packed) Dims() (rows, cols int) { return p.rows, p.cols }
