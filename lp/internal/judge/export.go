package judge

import (
	"math"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/lp/internal/program"
)

// Export returns the best point, which has its products, in the terms of a solution and in the caller's order. The rows of a
// rotated cone are its sides.
func (j *Judge) Export(z *core.Point) (values, reducedCosts, activities, duals []float64) {
	p := j.Problem
	values, activities = p.X.Export(z.X), p.Y.Export(z.Activity)
	duals, reducedCosts = p.Y.Export(z.Y), p.X.Export(z.Gradient)
	if j.Unrotated != nil {
		j.unrotate(values, reducedCosts, activities, duals)
	}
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

// unrotate takes the best point's multipliers to the sides of the rotated cones, and forms its products again. The plain rows may
// have rounded the smaller side away.
func (j *Judge) unrotate(x, gradient, activities, y []float64) {
	sides := j.bestMultipliers(j.Sides)
	for _, c := range j.Cones {
		if c.Kind == program.Rotated {
			copy(c.Of(y), c.Of(sides))
		}
	}
	j.Unrotated.A.MulVec(activities, x)
	j.Unrotated.A.MulTransVec(gradient, y)
	if j.Problem.Q != nil {
		j.Q.DoNonZero(func(k, other int, v float64) { gradient[k] += float64(v * x[other]) })
	}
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
