package driver

import (
	"time"

	"github.com/saddle/saddle/internal/engine/effort"
	"github.com/saddle/saddle/lp/internal/method"
	"github.com/saddle/saddle/lp/internal/presolve"
	"github.com/saddle/saddle/lp/internal/program"
)

// presolver is presolve as a method. It has no point to show, but may find a Farkas ray.
type presolver struct {
	*driver
	job *job
	ray program.Point
}

// Advance implements [method.Method]. With no budget it goes on only if the program promises to repay that.
func (p *presolver) Advance(meter *effort.Meter) method.Outcome {
	defer p.CountSetup(time.Now())
	from := p.job.form
	meter.Add(from.Entries())
	if meter.Budget == 0 && !presolve.Promising(from.Program) {
		return method.Paused
	}
	r, err := presolve.Reduce(meter.Ctx, from.Program)
	meter.Add(presolveWork * int(stepWork(from.Program)))
	if err != nil {
		meter.Err = err
		return method.Stuck
	}
	if r.Conflict == nil && !p.state.WorthReducing(stepWork(r.Program)/stepWork(from.Program)) {
		return method.Stuck
	}
	p.useReduced(from.derive(r.Program, r))
	if g := p.given; len(r.RowLower) <= len(g.RowLower) && len(r.Cost) <= len(g.Cost) && r.A.NNZ() <= g.A.NNZ() { // a lifted form is larger
		p.presolved = r.Program
	}
	if r.Conflict != nil {
		p.job.form, p.ray = p.reduced, program.Point{Y: r.Conflict}
		return method.Ray
	}
	return method.Converged
}

// Point implements [method.Method].
func (p *presolver) Point() program.Point { return p.ray }

func stepWork(p *program.Program) float64 {
	return float64(p.Entries() + 2*(len(p.Cost)+len(p.RowLower)))
}
