package kkt

import (
	"math"

	"github.com/saddle/saddle/internal/engine/effort"
	"github.com/saddle/saddle/internal/machine/panel"
)

// A correction is a step of refinement, with its product in scaled units. That has length 1.
type correction struct{ step, product []float64 }

// Refine improves a solution for b, of the matrix plus a diagonal that may differ a little from the one that was
// factorised. It ends when the norm of the scaled residual is at most the target or has stopped falling, and returns that
// with the number of corrections that it has made.
//
// It is the method of generalised conjugate residuals: each correction is the best combination of all so far. Rounding
// and regularisation spoil the factors in only a few directions, which plain refinement would take many steps to mend.
func (s *System) Refine(solution, b, diagonal, scale []float64, target float64, meter *effort.Meter) (norm float64, corrections int) {
	residual := s.residual
	s.Multiply(residual, solution, meter)
	s.blocks.subtractFrom(residual[s.n:], solution[s.n:])
	for k, factor := range scale {
		residual[k] = (b[k] - residual[k] - float64(diagonal[k]*solution[k])) * factor
	}
	miss := panel.Dot(residual, residual)
	for k, slow := 0, 0; k < mostRefinements && slow < mostSlowRefinements && miss > target*target && !meter.Stopped(); k++ {
		c := s.correct(k, diagonal, scale, meter)
		length := panel.Dot(residual, c.product)
		if math.IsNaN(length) || math.IsInf(length, 0) {
			break
		}
		panel.AddScaled(residual, -length, c.product)
		next := panel.Dot(residual, residual)
		if next > slowRefinement*slowRefinement*miss {
			slow++
		}
		if !(next < uselessRefinement*miss) {
			break
		}
		panel.AddScaled(solution, length, c.step)
		miss, corrections = next, k+1
	}
	return math.Sqrt(miss), corrections
}

// correct returns the k-th correction, whose product is orthogonal to those before.
func (s *System) correct(k int, diagonal, scale []float64, meter *effort.Meter) correction {
	if k == len(s.corrections) {
		s.corrections = append(s.corrections, correction{make([]float64, len(scale)), make([]float64, len(scale))})
	}
	c := s.corrections[k]
	for i, factor := range scale {
		c.step[i] = s.residual[i] / factor
	}
	s.Solve(c.step, c.step, meter)
	s.Multiply(c.product, c.step, meter)
	s.blocks.subtractFrom(c.product[s.n:], c.step[s.n:])
	for i, factor := range scale {
		c.product[i] = (c.product[i] + float64(diagonal[i]*c.step[i])) * factor
	}
	for _, earlier := range s.corrections[:k] {
		along := panel.Dot(c.product, earlier.product)
		panel.AddScaled(c.product, -along, earlier.product)
		panel.AddScaled(c.step, -along, earlier.step)
	}
	inverse := 1 / math.Sqrt(panel.Dot(c.product, c.product))
	for i := range scale {
		c.step[i] *= inverse
		c.product[i] *= inverse
	}
	meter.Add((5 + k) * len(scale))
	return c
}
