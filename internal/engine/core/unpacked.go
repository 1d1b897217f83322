package core

import (
	"math"

	"github.com/saddle/saddle/internal/machine/simd"
	"github.com/saddle/saddle/sparse"
)

// A Folder multiplies by a matrix, in any of the arithmetics of [simd.Fold] but AbsMin.
type Folder interface {
	Fold(how simd.Fold, dst, in []float64)
}

// unpacked is a matrix that stores no zeros, and has not been packed.
type unpacked interface {
	Folder
	// extremes folds by AbsMax and by AbsMin, in one pass.
	extremes(largest, least, in []float64)
}

// byRows folds the rows of a matrix on the caller's own arrays, and byColumns its columns. They are slower
// than the kernels, but need no set-up.
type (
	byRows    struct{ *sparse.CSR }
	byColumns struct{ *sparse.CSR }
)

func (a byRows) Fold(how simd.Fold, dst, in []float64) {
	if how == simd.Sum {
		a.MulVec(dst, in)
		return
	}
	for i := range dst {
		columns, values := a.Row(i)
		values = values[:len(columns)]
		total, largest := 0.0, uint64(0)
		if how == simd.AbsSum {
			for k, j := range columns {
				total += math.Abs(values[k] * in[j])
			}
			dst[i] = total
			continue
		}
		for k, j := range columns {
			largest = max(largest, sizeBits(values[k]*in[j]))
		}
		dst[i] = math.Float64frombits(largest)
	}
}

func (a byRows) extremes(largest, least, in []float64) {
	for i := range largest {
		columns, values := a.Row(i)
		values = values[:len(columns)]
		high, low := uint64(0), sizeBits(math.Inf(1))
		for k, j := range columns {
			size := sizeBits(values[k] * in[j])
			high, low = max(high, size), min(low, size)
		}
		largest[i], least[i] = math.Float64frombits(high), math.Float64frombits(low)
	}
}

// Sizes are compared by their bits, which rise with them, because that needs no branch.
func sizeBits(v float64) uint64 { return math.Float64bits(v) &^ (1 << 63) }

func (a byColumns) Fold(how simd.Fold, dst, in []float64) {
	if how == simd.Sum {
		a.MulTransVec(dst, in)
		return
	}
	clear(dst)
	for i, factor := range in {
		if factor == 0 {
			continue
		}
		columns, values := a.Row(i)
		values = values[:len(columns)]
		if how == simd.AbsSum {
			for k, j := range columns {
				dst[j] += math.Abs(values[k] * factor)
			}
			continue
		}
		for k, j := range columns {
			dst[j] = math.Float64frombits(max(sizeBits(dst[j]), sizeBits(values[k]*factor)))
		}
	}
}

func (a byColumns) extremes(largest, least, in []float64) {
	least = least[:len(largest)]
	for j := range largest {
		largest[j], least[j] = 0, math.Inf(1)
	}
	for i, factor := range in {
		columns, values := a.Row(i)
		values = values[:len(columns)]
		for k, j := range columns {
			size := sizeBits(values[k] * factor)
			largest[j] = math.Float64frombits(max(math.Float64bits(largest[j]), size))
			least[j] = math.Float64frombits(min(math.Float64bits(least[j]), size))
		}
	}
}
