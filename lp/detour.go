package lp

import (
	"context"
	"math"

	"github.com/saddle/saddle/internal/engine/halpern"
)

// Whether a model is infeasible does not depend on its costs, and whether it has an
// improving ray does not depend on the sizes of its limits. Yet one huge cost or limit
// can hold the iterates far from the ray for millions of steps. So a run that is not
// improving takes detours: short solves of the model without them.
type detours struct {
	ctx context.Context
	run *run
	due int
	// A detour that ends on an optimum has shown that there is no such ray.
	feasible, bounded bool
}

const (
	firstDetour = 8000 // iterations
	// Detours come at multiples of the iterations so far, and each may take a share of them.
	detourSpacing, detourShare = 3, 4
)

func (d *detours) try(s *halpern.Solver, primalStuck, dualStuck bool) (halpern.Status, []float64) {
	if s.Iterations < max(d.due, firstDetour) || s.Improving() {
		return 0, nil
	}
	d.due = detourSpacing * s.Iterations
	if primalStuck && !d.feasible {
		if ray := d.take(s, d.run.model.withoutObjective(), &d.feasible); ray != nil {
			return halpern.Infeasible, ray
		}
	}
	if dualStuck && !d.bounded {
		if ray := d.take(s, d.run.model.withoutLimits(), &d.bounded); ray != nil {
			return halpern.InfeasibleOrUnbounded, ray
		}
	}
	return 0, nil
}

func (d *detours) take(s *halpern.Solver, m *Model, settled *bool) (ray []float64) {
	side := run{model: m, options: d.run.options, stop: d.run.stop, detour: true}
	if side.options.MaxIters = min(s.Iterations/detourShare, side.options.MaxIters-s.Iterations-1); side.options.MaxIters < 1 {
		return nil
	}
	found, err := side.solve(d.ctx, nil)
	if err != nil {
		return nil
	}
	s.Iterations, *settled = s.Iterations+found.Iterations, found.Status == Optimal
	return found.Ray
}

// withoutObjective returns a model that is infeasible if and only if m is.
func (m *Model) withoutObjective() *Model {
	flat := *m
	flat.Cost, flat.Q = make([]float64, len(m.Cost)), nil
	return &flat
}

// withoutLimits returns a feasible model that has the same improving rays as m.
func (m *Model) withoutLimits() *Model {
	zeroed := func(limits []float64) []float64 {
		out := make([]float64, len(limits))
		for k, v := range limits {
			if math.IsInf(v, 0) {
				out[k] = v
			}
		}
		return out
	}
	cone := *m
	cone.RowLower, cone.RowUpper, cone.Lower, cone.Upper = zeroed(m.RowLower), zeroed(m.RowUpper), zeroed(m.Lower), zeroed(m.Upper)
	return &cone
}
