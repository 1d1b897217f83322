package core

import (
	"math"

	"github.com/saddle/saddle/internal/machine/simd"
	"github.com/saddle/saddle/sparse"
)

// A Folder multiplies by a matrix, in any of the arithmetics of [simd.Fold].
type Folder interface {
	Fold(how simd.Fold, dst, in []float64)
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
		total := 0.0
		switch how {
		case simd.AbsSum:
			for k, j := range columns {
				total += math.Abs(values[k] * in[j])
			}
		case simd.AbsMax:
			total = largestTerm(columns, values, in)
		default:
			total = leastTerm(columns, values, in)
		}
		dst[i] = total
	}
}

// Sizes are compared by their bits, which rise with them, because that needs no branch.
func sizeBits(v float64) uint64 { return math.Float64bits(v) &^ (1 << 63) }

func largestTerm(columns []int, values, in []float64) float64 {
	var largest uint64
	for k, j := range columns {
		largest = max(largest, sizeBits(values[k]*in[j]))
	}
	return math.Float64frombits(largest)
}

func leastTerm(columns []int, values, in []float64) float64 {
	least := sizeBits(math.Inf(1))
	for k, j := range columns {
		if values[k] != 0 {
			least = min(least, sizeBits(values[k]*in[j]))
		}
	}
	return math.Float64frombits(least)
}

func (a byColumns) Fold(how simd.Fold, dst, in []float64) {
	if how == simd.Sum {
		a.MulTransVec(dst, in)
		return
	}
	clear(dst)
	for j := 0; j < len(dst) && how == simd.AbsMin; j++ {
		dst[j] = math.Inf(1)
	}
	for i, factor := range in {
		columns, values := a.Row(i)
		values = values[:len(columns)]
		switch how {
		case simd.AbsSum:
			for k, j := range columns {
				dst[j] += math.Abs(values[k] * factor)
			}
		case simd.AbsMax:
			for k, j := range columns {
				dst[j] = math.Float64frombits(max(sizeBits(dst[j]), sizeBits(values[k]*factor)))
			}
		default:
			for k, j := range columns {
				if values[k] != 0 {
					dst[j] = math.Float64frombits(min(sizeBits(dst[j]), sizeBits(values[k]*factor)))
				}
			}
		}
	}
}
