// Package prox describes convex functions by their proximal map and their
// subdifferential.
//
// [Separable] covers LP, QP, LASSO, SVM and total variation, and runs on the
// fused kernels. [Grouped] adds second-order cones and balls. Any other [Function] takes the same algorithms unfused.
package prox

import "math"

// Function is a closed, proper, convex function h. The slices passed to a method
// have one length, and dst may be v itself.
type Function interface {
	// Prox sets dst to the t that minimises step·h(t) + ‖t − v‖²/2.
	Prox(dst, v []float64, step float64)
	// NearestSubgradient sets dst to the element of ∂h(at) that is nearest to v.
	// Where ∂h(at) is empty, it sets some entry of dst to an infinity.
	NearestSubgradient(dst, v, at []float64)
}

// L1 returns λ‖t‖₁.
func L1(lambda float64) Separable {
	return Separable{Left: []float64{-lambda}, Right: []float64{lambda}}
}

// Linear returns ⟨c, t⟩ on lower ≤ t ≤ upper, the f of a linear program.
func Linear(c, lower, upper []float64) Separable {
	return Separable{Left: c, Right: c, Lower: lower, Upper: upper}
}

// Box returns the function that is 0 on lower ≤ t ≤ upper.
func Box(lower, upper []float64) Separable { return Separable{Lower: lower, Upper: upper} }

// Support returns the conjugate of Box(lower, upper). As g, it imposes the
// constraints lower ≤ Ax ≤ upper. A nil slice is no limit.
func Support(lower, upper []float64) Separable {
	return Separable{Left: orElse(lower, math.Inf(-1)), Right: orElse(upper, math.Inf(1))}
}

// LeastSquares returns ‖t‖²/2 + ⟨d, t⟩, which is the conjugate of ‖u − d‖²/2. As g, it adds ‖Ax − d‖²/2 to the
// objective. As f it does not fit x to d, but to −d. Package functions has each term as it stands in the objective.
func LeastSquares(d []float64) Separable {
	return Separable{Quadratic: []float64{1}, Left: d, Right: d}
}

func orElse(values []float64, fallback float64) []float64 {
	if values == nil {
		return []float64{fallback}
	}
	return values
}
