package simd

import (
	"fmt"
	"unsafe"

	"github.com/saddle/saddle/internal/machine/layout"
)

// Assembly takes its offsets from the types that this package declares, so it declares
// those of the layout again.
type (
	rows    layout.Block
	slice   layout.Slice
	segment layout.Segment
)

// Only the assembly reads these two, which a linter cannot see.
var _, _ = slice{}, segment{}

// MulCSR sets dst = A·x.
func MulCSR(dst []float64, a *layout.CSR, x []float64) {
	starts, _, _ := a.Arrays()
	chunks := a.Chunks()
	rows, cols := a.Dims()
	CheckProduct(dst, x, rows, cols)
	for c := 1; c < len(chunks); c++ {
		lo, hi := chunks[c-1], chunks[c]
		first, end := starts[lo], starts[hi]
		if end-first <= layout.Chunk {
			mulRows(a, dst[lo:hi], x, starts[lo:hi+1])
			continue
		}
		dst[lo] = 0
		for k := first; k < end; k += layout.Chunk {
			var piece [1]float64
			mulRows(a, piece[:], x, []int{k, k + min(layout.Chunk, end-k)})
			dst[lo] += piece[0]
		}
	}
}

// mulRows sums whole groups of each row in lanes, and adds the rest in order.
func mulRows(a *layout.CSR, out, in []float64, starts []int) {
	_, allColumns, allValues := a.Arrays()
	if vectorised {
		csrRowsAsm(&starts[0], unsafe.SliceData(allColumns), unsafe.SliceData(allValues), &out[0], unsafe.SliceData(in), len(out))
		return
	}
	for i := range out {
		columns, values := allColumns[starts[i]:starts[i+1]], allValues[starts[i]:starts[i+1]]
		total, whole := 0.0, len(columns)&^(group-1)
		if whole > 0 {
			var lanes [group]float64
			for k, j := range columns[:whole] {
				lanes[k%group] += float64(values[k] * in[j])
			}
			total = collapse(&lanes, add)
		}
		for k := whole; k < len(columns); k++ {
			total += float64(values[k] * in[columns[k]])
		}
		out[i] = total
	}
}

// CheckProduct panics unless dst and x are separate and have these lengths.
func CheckProduct(dst, x []float64, rows, cols int) {
	if len(dst) != rows || len(x) != cols {
		panic(fmt.Sprintf("saddle: product of a %d×%d matrix with len(x) = %d and len(dst) = %d", rows, cols, len(x), len(dst)))
	}
	if Overlap(dst, x) {
		panic("saddle: dst overlaps x")
	}
}

// Overlap reports whether a and b share an element.
func Overlap(a, b []float64) bool {
	address := func(p *float64) uintptr { return uintptr(unsafe.Pointer(p)) }
	return len(a) > 0 && len(b) > 0 &&
		address(&a[0]) <= address(&b[len(b)-1]) && address(&b[0]) <= address(&a[len(a)-1])
}

// MulPacked sets dst = A·x.
func MulPacked(dst []float64, a *layout.Packed, x []float64) {
	m, n := a.Dims()
	CheckProduct(dst, x, m, n)
	x = Padded(x)
	for b := range a.Blocks {
		if block := (*rows)(&a.Blocks[b]); block.Targets == nil {
			block.fold(Sum, dst[block.Lo:block.Hi], x)
		} else {
			block.scatter(Sum, dst, x)
		}
	}
}

var oneZero = []float64{0}

// Padded returns x, or something for padding to read if x is empty.
func Padded(x []float64) []float64 {
	if len(x) == 0 {
		return oneZero
	}
	return x
}
