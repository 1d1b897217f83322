package interior

import (
	"math"

	"github.com/saddle/saddle/internal/machine/panel"
)

// The algebra of a second-order cone has the product a∘b = (⟨a, b⟩, a₀·tail(b) + b₀·tail(a)). The eigenvalues of a are
// a₀ ± ‖tail(a)‖, and it is inside the cone if both are positive.

// tails returns ⟨tail(a), tail(b)⟩.
func tails(a, b []float64) (total float64) {
	const short = 8
	if len(a) > short {
		return panel.Dot(a[1:], b[1:])
	}
	b = b[:len(a)]
	for i := 1; i < len(a); i++ {
		total += float64(a[i] * b[i])
	}
	return total
}

func inner(a, b []float64) float64 { return float64(a[0]*b[0]) + tails(a, b) }

// rootDeterminant returns the geometric mean of the eigenvalues.
func rootDeterminant(a []float64) float64 {
	length := math.Sqrt(tails(a, a))
	return math.Sqrt((a[0] - length) * (a[0] + length))
}

// addProduct adds factor·a∘b to dst.
func addProduct(dst []float64, factor float64, a, b []float64) {
	dst[0] += float64(factor * inner(a, b))
	for i := 1; i < len(dst); i++ {
		dst[i] += float64(factor * (float64(a[0]*b[i]) + float64(b[0]*a[i])))
	}
}

// divide sets dst so that a∘dst = c. Root is that of a's determinant.
func divide(dst, c, a []float64, root float64) {
	head, inverse := (float64(a[0]*c[0])-tails(a, c))/(root*root), 1/a[0]
	dst[0] = head
	for i := 1; i < len(dst); i++ {
		dst[i] = (c[i] - float64(head*a[i])) * inverse
	}
}

// boost sets dst to factor times the hyperbolic rotation of v that takes (1, 0, …) to w.
func boost(dst []float64, factor float64, w, v []float64) {
	along := tails(w, v)
	shift := v[0] + along/(1+w[0])
	dst[0] = factor * (float64(w[0]*v[0]) + along)
	for i := 1; i < len(dst); i++ {
		dst[i] = factor * (v[i] + float64(shift*w[i]))
	}
}

// longestStep returns the longest t, up to most, for which a + t·d is in the cone. Root is that of a's determinant.
func longestStep(a, d []float64, root, most float64) float64 {
	// In the frame in which a is root·(1, 0, …), d is (head, rest).
	head := (float64(a[0]*d[0]) - tails(a, d)) / root
	shift, square := (head+d[0])/(a[0]+root), 0.0
	for i := 1; i < len(d); i++ {
		rest := d[i] - float64(shift*a[i])
		square += float64(rest * rest)
	}
	if fall := math.Sqrt(square) - head; fall*most > root {
		return root / fall
	}
	return most
}
