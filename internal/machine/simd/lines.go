package simd

import (
	"math"
	"math/bits"
)

// Inner returns ⟨x, y⟩, for slices no longer than a block. Whole groups are summed in lanes, and the rest then added in order.
func Inner(x, y []float64) (sum float64) {
	y, whole := y[:len(x)], len(x)&^(group-1)
	switch {
	case whole == 0:
	case vectorised:
		innerAsm(&sum, &x[0], &y[0], whole/group)
	default:
		var lanes [group]float64
		for i, v := range x[:whole] {
			lanes[i%group] += float64(v * y[i])
		}
		sum = collapse(&lanes, add)
	}
	for i := whole; i < len(x); i++ {
		sum += float64(x[i] * y[i])
	}
	return sum
}

// AddScaled adds alpha·x to y, for slices no longer than a block.
func AddScaled(y []float64, alpha float64, x []float64) {
	x, done := x[:len(y)], 0
	if groups := len(y) / group; vectorised && groups > 0 {
		addScaledAsm(&y[0], &alpha, &x[0], groups)
		done = groups * group
	}
	for i := done; i < len(y); i++ {
		y[i] += float64(alpha * x[i])
	}
}

// AddSquares adds alpha·x[i]² to each y[i], for slices no longer than a block.
func AddSquares(y []float64, alpha float64, x []float64) {
	x, done := x[:len(y)], 0
	if groups := len(y) / group; vectorised && groups > 0 {
		addSquaresAsm(&y[0], &alpha, &x[0], groups)
		done = groups * group
	}
	for i := done; i < len(y); i++ {
		y[i] += float64(alpha * x[i] * x[i])
	}
}

// SparseInner returns the sum of x[k]·y[index[k]], in the order of [Inner]. The caller must have checked the indexes.
func SparseInner(x []float64, index []uint32, y []float64) (sum float64) {
	index, whole := index[:len(x)], len(x)&^(group-1)
	switch {
	case whole == 0:
	case vectorised:
		sparseInnerAsm(&sum, &x[0], &index[0], &y[0], whole/group)
	default:
		var lanes [group]float64
		for k, v := range x[:whole] {
			lanes[k%group] += float64(v * y[index[k]])
		}
		sum = collapse(&lanes, add)
	}
	for k := whole; k < len(x); k++ {
		sum += float64(x[k] * y[index[k]])
	}
	return sum
}

// SparseAddScaled adds alpha·x[k] to y[index[k]]. The caller must have checked the indexes, and that none is repeated.
func SparseAddScaled(y []float64, alpha float64, x []float64, index []uint32) {
	index, done := index[:len(x)], 0
	if groups := len(x) / group; vectorised && groups > 0 {
		sparseAddScaledAsm(&y[0], &alpha, &x[0], &index[0], groups)
		done = groups * group
	}
	for k := done; k < len(x); k++ {
		y[index[k]] += float64(alpha * x[k])
	}
}

// markedRun is the number of entries whose marks make one word.
const markedRun = 4 * group

var markWeights = func() (weights [markedRun]float64) {
	for k := range weights {
		weights[k] = float64(uint64(1) << k)
	}
	return weights
}()

// AppendLarge appends the index of each entry of x that is not within dust of 0.
func AppendLarge(index []int32, x []float64, dust float64) []int32 {
	var words [64]float64
	done := 0
	for vectorised && len(x)-done >= markedRun {
		runs := min((len(x)-done)/markedRun, len(words))
		markLargeAsm(&words[0], &x[done], &markWeights[0], &dust, runs)
		for _, word := range words[:runs] {
			for marks := uint64(int64(word)); marks != 0; marks &= marks - 1 {
				index = append(index, int32(done+bits.TrailingZeros64(marks)))
			}
			done += markedRun
		}
	}
	for ; done < len(x); done++ {
		if !(math.Abs(x[done]) <= dust) {
			index = append(index, int32(done))
		}
	}
	return index
}
