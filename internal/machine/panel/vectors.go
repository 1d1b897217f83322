package panel

import "github.com/saddle/saddle/internal/machine/simd"

// LongestCall is the most entries that one call of a kernel covers, as assembly cannot be preempted.
const LongestCall = 1 << 14

// Dot returns ⟨x, y⟩.
func Dot(x, y []float64) (total float64) {
	for lo := 0; lo < len(x); lo += LongestCall {
		hi := min(lo+LongestCall, len(x))
		total += simd.Inner(x[lo:hi], y[lo:hi])
	}
	return total
}

// AddScaled adds alpha·x to y.
func AddScaled(y []float64, alpha float64, x []float64) {
	for lo := 0; lo < len(y); lo += LongestCall {
		hi := min(lo+LongestCall, len(y))
		simd.AddScaled(y[lo:hi], alpha, x[lo:hi])
	}
}

// Scale multiplies a finite x by alpha.
func Scale(x []float64, alpha float64) { simd.Accumulate(x, 0, x, alpha) }

// AddSquares adds alpha·x[i]² to each y[i].
func AddSquares(y []float64, alpha float64, x []float64) {
	for lo := 0; lo < len(y); lo += LongestCall {
		hi := min(lo+LongestCall, len(y))
		simd.AddSquares(y[lo:hi], alpha, x[lo:hi])
	}
}

// AppendLarge appends the index of each entry of x that is not within dust of 0.
func AppendLarge(index []int32, x []float64, dust float64) []int32 {
	return simd.AppendLarge(index, x, dust)
}

// Subtract sets dst = x − y.
func Subtract(dst, x, y []float64) {
	for lo := 0; lo < len(dst); lo += LongestCall {
		hi := min(lo+LongestCall, len(dst))
		simd.Add(dst[lo:hi], x[lo:hi], y[lo:hi], -1)
	}
}

// DotAfter returns ⟨x + alpha·a, y + beta·b⟩.
func DotAfter(x []float64, alpha float64, a, y []float64, beta float64, b []float64) float64 {
	return simd.InnerAfter(x, alpha, a, y, beta, b)
}

// LargestWeighted returns the largest |x[i]|·weights[i], or 0. It passes over NaN.
func LargestWeighted(x, weights []float64) float64 { return simd.LargestWeighted(x, weights) }
