// Package conflict shrinks a proof of infeasibility to an irreducible infeasible subsystem (IIS), within a budget.
package conflict

import (
	"github.com/saddle/saddle/internal/engine/effort"
	"github.com/saddle/saddle/lp/internal/form"
	"github.com/saddle/saddle/lp/internal/judge"
	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/lp/internal/rays"
	"github.com/saddle/saddle/lp/internal/simplex"
)

const (
	// The search may take so many passes over the model for each row and column, and at most mostWork. On nearly
	// parallel columns the simplex method can go round in circles.
	passes, mostWork = 500, 2_000_000_000
	// Finding a conflict of fewer rows may take spareShare of the solve's work, and at least leastSpare.
	spareShare, leastSpare = 0.25, 200_000
)

// Shrink reports whether it has found an IIS among the rows of a Farkas ray. The judge's proof is then the IIS's ray.
// It starts from the basis of the solver that found the first ray, unless that is nil. The solve has taken so much work.
func Shrink(f *form.Form, j *judge.Judge, ray []float64, solver *simplex.Solver, work int64, meter *effort.Meter) bool {
	lines := float64(len(f.RowLower) + len(f.Cost))
	meter.Budget = int64(min(passes*lines*(lines+float64(f.A.NNZ())), mostWork))
	scaling, err := f.Scaling()
	if err != nil || !meter.Affords(simplex.Footprint(f.WithoutObjective())) {
		return false
	}
	var basis []program.BasisStatus
	if solver != nil {
		basis = solver.Basis()
	}
	spare := max(int64(spareShare*float64(work)), leastSpare)
	shrunk := simplex.IIS(f.Program, scaling, j.Tol, ray, basis, meter, spare)
	return shrunk != nil && rays.Confirm(j, program.Point{Y: shrunk}, meter)
}
