package terms

import (
	"context"
	"math"

	"github.com/saddle/saddle/internal/engine/convex"
	"github.com/saddle/saddle/internal/engine/lanczos"
	"github.com/saddle/saddle/internal/machine/blocks"
)

// A joint bounds the norm of all the terms together.
//
// Summing the terms' loads assumes that all of them are largest on the same x. A blur or a projection is largest on a smooth image, and a
// gradient on a rough one, so together they have little more than half of that sum.
//
// Let Mᵢ = AᵢᵀSᵢAᵢ ⪯ Lᵢ. If Σ eᵢMᵢ ⪯ (1 − relief)·Σ eᵢLᵢ for some even weights e, then any weights ω ≥ t·e have
// Σ ωᵢMᵢ ⪯ Σ ωᵢLᵢ − t·relief·Σ eᵢLᵢ.
type joint struct {
	even   []float64     // by term: the weights at which the terms have the same mean load
	loads  convex.Values // Σ eᵢLᵢ
	relief float64
}

// newJoint estimates the relief by Lanczos iteration, and returns nil if there is none. The iteration must have been started.
func newJoint(ctx context.Context, s *steps, it iteration, columns *blocks.Side) (*joint, error) {
	j := &joint{loads: make(convex.Values, len(s.columns))}
	for k, loads := range s.loads {
		j.even = append(j.even, 1/mean(loads))
		for i := range j.loads {
			j.loads[i] += float64(j.even[k] * loads.At(i))
		}
	}
	scale := j.loads.Map(func(load float64) float64 { return 1 / math.Sqrt(load) })
	apply := func(dst, x []float64) { it.normal(dst, x, scale, j.even) }
	largest, err := lanczos.Largest(ctx, columns, apply, lanczos.Goal{MaxSteps: jointSteps, Enough: 1 / jointSafety})
	if j.relief = 1 - float64(jointSafety*largest); !(j.relief > 0) {
		return nil, err
	}
	return j, err
}

// factor returns t·relief, for the largest t with ω ≥ t·e.
func (j *joint) factor(weights []weight) float64 {
	least := math.Inf(1)
	for k, w := range weights {
		least = min(least, w.omega/j.even[k])
	}
	return least * j.relief
}

// normal works in the stepper's state, which it then starts again from the anchor.
func (s *stepper[V]) normal(dst, x []float64, scale convex.Values, weights []float64) {
	for i, v := range x {
		s.x.state[i] = V(scale.At(i) * v)
	}
	s.y.begin(s.x.state)
	s.y.eachStretch(func(worker, _ int, g *segment, lo, hi int) {
		out, steps := s.y.state[g.first:][lo:hi], s.steps.rows[g.term].Within(g.row+lo, hi-lo)
		s.y.multiply(worker, out, g, lo)
		for i, v := range out {
			out[i] = V(weights[g.term] * steps.At(i) * float64(v))
		}
	})
	s.x.begin(s.y.state)
	s.x.eachStretch(func(worker, _ int, g *segment, lo, hi int) {
		out := s.x.state[g.first:][lo:hi]
		s.x.multiply(worker, out, g, lo)
		for i, v := range out {
			dst[g.first+lo+i] = scale.At(g.first+lo+i) * float64(v)
		}
	})
	copy(s.x.state, s.x.anchor)
	copy(s.y.state, s.y.anchor)
}
