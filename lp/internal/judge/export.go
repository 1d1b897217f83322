package judge

import (
	"math"

	"github.com/saddle/saddle/internal/engine/core"
)

// Export returns a point that has its products in the terms of a solution, and in the caller's order.
func (j *Judge) Export(z *core.Point) (values, reducedCosts, activities, duals []float64) {
	p := j.Problem
	values, activities = p.X.Export(z.X), p.Y.Export(z.Activity)
	duals, reducedCosts = p.Y.Export(z.Y), p.X.Export(z.Gradient)
	for i, y := range duals {
		duals[i] = 0 - y
	}
	for k, c := range j.Cost {
		reducedCosts[k] += c
	}
	if j.Q != nil && p.Q == nil { // a diagonal Q is in f, and not in the gradient
		j.Q.DoNonZero(func(k, other int, v float64) { reducedCosts[k] += float64(v * values[other]) })
	}
	return values, reducedCosts, activities, duals
}

// Pulls returns a Farkas ray's product with each column, or 0 where that cancels.
func (j *Judge) Pulls(ray []float64) []float64 {
	p := j.Problem
	weights, pulls, terms := p.Y.Vector(), p.X.Vector(), p.X.Vector()
	p.Y.Order.Pack(weights, ray)
	p.X.MulVec(pulls, weights)
	p.X.Terms(terms, weights)
	for k, pull := range pulls {
		if math.Abs(pull) <= rayNoise*terms[k] {
			pulls[k] = 0
		}
	}
	return p.X.Export(pulls)
}
