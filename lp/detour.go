package lp

import (
	"github.com/saddle/saddle/internal/engine/halpern"
	"github.com/saddle/saddle/lp/internal/program"
)

// Whether a model is infeasible does not depend on its costs, and whether it has an
// improving ray does not depend on the sizes of its limits. Yet one huge cost or limit
// can hold the iterates far from the ray for millions of steps. So a run that is not
// improving takes detours: short solves of the model without them.
type detours struct {
	*course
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
		if ray := d.take(s, d.program.WithoutObjective(), &d.feasible); ray != nil {
			return halpern.Infeasible, ray
		}
	}
	if dualStuck && !d.bounded {
		if ray := d.take(s, d.program.WithoutLimits(), &d.bounded); ray != nil {
			return halpern.InfeasibleOrUnbounded, ray
		}
	}
	return 0, nil
}

func (d *detours) take(s *halpern.Solver, m *program.Program, settled *bool) (ray []float64) {
	budget := min(s.Iterations/detourShare, d.MaxIters-d.earlier.iterations-s.Iterations-1)
	if budget < 1 {
		return nil
	}
	aside := d.aside(m, budget)
	defer aside.End()
	if _ = aside.solve(start{}); aside.judge == nil { // the main run has met any error
		return nil
	}
	s.Iterations, *settled = s.Iterations+aside.Report.Iterations, aside.Report.Status == halpern.Optimal
	return aside.judge.Ray
}
