package layout

import (
	"math"

	"github.com/saddle/saddle/internal/machine/pages"
)

const (
	// A batch is the rows that are sorted by length together. A larger one pads
	// less, and scatters neighbouring rows further, which costs more out of cache.
	cachedBatch, streamingBatch = 4096, 512
	// longRow is the most entries that a row may have and still take one lane of
	// a slice. A longer row is summed along its length.
	longRow = 64
)

// An Order lists the caller's index of each coordinate in packed order. A nil
// Order leaves the coordinates as they are.
type Order []uint32

// absent, as the length of a row, leaves it out of an order.
const absent = math.MaxUint32

// orderByLength returns the packed order of rows with these lengths: the short
// rows, sorted by length within batches, and then the long ones. Rows that are
// already in packed order stay so. It reuses the memory of old.
func orderByLength(old Order, lengths []uint32) Order {
	size, batch, short, long := 0, cachedBatch, 0, 0
	for _, n := range lengths {
		switch {
		case n <= longRow:
			size, short = size+1+int(n), short+1
		case n != absent:
			size, long = size+1+int(n), long+1
		}
	}
	if size > StreamingSize {
		batch = streamingBatch
	}
	order, placed := pages.Resize(old, short+long), 0
	for lo, hi, long := 0, 0, short; lo < len(lengths); lo = hi {
		var next [longRow + 2]int
		count := 0
		for ; hi < len(lengths) && count < batch; hi++ {
			if n := lengths[hi]; n <= longRow {
				next[n+1]++
				count++
			}
		}
		next[0], placed = placed, placed+count
		for n := range longRow + 1 {
			next[n+1] += next[n]
		}
		for i := lo; i < hi; i++ {
			switch n := lengths[i]; {
			case n <= longRow:
				order[next[n]] = uint32(i)
				next[n]++
			case n != absent:
				order[long] = uint32(i)
				long++
			}
		}
	}
	return order
}

// Identity returns the order 0, 1, … n − 1.
func Identity(n int) Order {
	o := make(Order, n)
	for k := range o {
		o[k] = uint32(k)
	}
	return o
}

// Inverse returns the packed position of each of the caller's indexes.
func (o Order) Inverse() Order {
	inverse := make(Order, len(o))
	for k, i := range o {
		inverse[i] = uint32(k)
	}
	return inverse
}

// Pack copies src, in the caller's order, to dst in packed order.
func (o Order) Pack(dst, src []float64) {
	if o == nil {
		copy(dst, src)
	}
	for k, i := range o {
		dst[k] = src[i]
	}
}

// At returns the caller's index of position k.
func (o Order) At(k int) int {
	if o == nil {
		return k
	}
	return int(o[k])
}

// Unpack copies src, in packed order, to dst in the caller's order.
func (o Order) Unpack(dst, src []float64) {
	if o == nil {
		copy(dst, src)
	}
	for k, i := range o {
		dst[i] = src[k]
	}
}

// arrangement is the shape of one direction of a packed matrix.
type arrangement struct {
	lengths []uint32 // nonzeros in each row, in the caller's order
	order   Order
}

func (a *CSR) layouts() (rows, cols arrangement) {
	r, c := a.lengths()
	return arrange(r), arrange(c)
}

func arrange(lengths []uint32) arrangement { return arrangement{lengths, orderByLength(nil, lengths)} }

// lengths counts the nonzeros in each row and column.
func (a *CSR) lengths() (rows, cols []uint32) {
	m, n := a.Dims()
	rows, cols = make([]uint32, m), make([]uint32, n)
	for i := range m {
		columns, values := a.row(i)
		length := uint32(0)
		for k, j := range columns {
			if values[k] != 0 {
				length++
				cols[j]++
			}
		}
		rows[i] = length
	}
	return rows, cols
}

// Orders returns the packed orders of the rows and of the columns.
func (a *CSR) Orders() (rows, cols Order) {
	r, c := a.layouts()
	return r.order, c.order
}
