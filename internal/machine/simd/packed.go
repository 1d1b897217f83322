package simd

// Packed is a matrix laid out for vector products. It is never changed, so any
// number of goroutines may multiply by it.
//
// LP rows are short, so most go in slices: eight rows of similar length,
// interleaved, one a lane. Each long row is a segment, which is laid end to end
// and summed eight entries at a time, with its runs of neighbouring columns last.
// Zeros are not stored: a zero value marks padding, whose index is 0.
type Packed struct {
	rows, cols int
	blocks     []rows
	values     []float64
}

// rows is a block of slices or of segments.
type rows struct {
	lo, hi   int
	slots    int // entries, padding included
	slices   []slice
	segments []segment
	indexes  []uint32
	values   []float64 // the whole matrix's pool
	targets  Order     // where the sums go, if not to lo, lo+1, …
	pieces   []rows    // the segments of one very long row
}

// slice is the header of eight rows. A step is one group of entries.
type slice struct {
	values       uint32 // the first step's place in the pool, in groups
	full, ragged uint16 // the steps without padding, and then those with it
}

func (h slice) slots() int { return (int(h.full) + int(h.ragged)) * group }

// segment is the header of a long row. Its first step holds any padding.
type segment struct {
	values     uint32 // the first step's place in the pool, in groups
	full, runs uint16 // the steps with an index for each entry, and then for each run
	stride     uint32 // bytes between those steps' values; 0 if all are alike
}

func (h segment) slots() int { return (1 + int(h.full) + int(h.runs)) * group }

func (h segment) indexes() int { return (1+int(h.full))*group + int(h.runs)*group/runLength }

// runLength is the number of neighbouring columns in a run.
const runLength = 4

func (p *Packed) share(values []float64) {
	p.values = values
	for b := range p.blocks {
		block := &p.blocks[b]
		block.values = values
		for k := range block.pieces {
			block.pieces[k].values = values
		}
	}
}

// scatterTo sends row k's sum to order[k].
func (p *Packed) scatterTo(order Order) {
	for b := range p.blocks {
		block := &p.blocks[b]
		for k := block.lo; k < block.hi; k++ {
			if int(order[k]) != k {
				block.targets = order[block.lo:block.hi]
				break
			}
		}
	}
}

// Dims returns the numbers of rows and columns.
func (p *Packed) Dims() (rows, cols int) { return p.rows, p.cols }

// MulVec sets dst = A·x.
func (p *Packed) MulVec(dst, x []float64) {
	CheckProduct(dst, x, p.rows, p.cols)
	x = padded(x)
	for b := range p.blocks {
		if block := &p.blocks[b]; block.targets == nil {
			block.fold(Sum, dst[block.lo:block.hi], x)
		} else {
			block.scatter(Sum, dst, x)
		}
	}
}

var oneZero = []float64{0}

// padded returns x, or something for padding to read if x is empty.
func padded(x []float64) []float64 {
	if len(x) == 0 {
		return oneZero
	}
	return x
}
