package driver

import (
	"math"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/engine/policy"
	"github.com/saddle/saddle/internal/engine/run"
	"github.com/saddle/saddle/lp/internal/firstorder"
	"github.com/saddle/saddle/lp/internal/judge"
)

// publish reports a method's turn, and offers a checkpoint. Neither changes the path of the solve.
func (d *driver) publish(j *job) {
	if j.stage != d.lead {
		return
	}
	if d.Progress != nil {
		progress := d.progress()
		if pdhg, ok := j.Method.(*firstorder.Method); ok && j.form == d.given {
			progress = d.describe(pdhg.Errors)
		}
		d.Progress(progress)
	}
	if d.Checkpoint != nil && !d.Over() && !d.state.Settled() && d.given.judge.HasPoint() {
		d.Checkpoint(d.checkpoint)
	}
}

// progress describes the best point.
func (d *driver) progress() run.Progress {
	if j := d.given.judge; j != nil && j.HasPoint() {
		return d.describe(j.BestErrors())
	}
	return run.Unknown(d.state.Iterations)
}

func (d *driver) describe(e judge.Errors) run.Progress {
	stalled := d.stalled
	if j := d.jobs[policy.PDHG]; j != nil {
		pdhg, ok := j.Method.(*firstorder.Method)
		stalled = ok && d.Tol > 0 && pdhg.Stalled()
	}
	return run.Progress{
		Iterations: d.state.Iterations,
		Objective:  e.KKT.Primal, DualObjective: e.KKT.Dual,
		PrimalResidual: e.Primal, DualResidual: e.Dual, Gap: e.Gap, IDS: math.NaN(),
		WorstError: e.Worst(), Stalled: stalled && e.Worst() > d.Tol,
	}
}

func (d *driver) checkpoint() *Answer {
	a := d.newAnswer()
	d.fill(a, d.given.judge.BestWithProducts())
	a.Report = d.SoFar()
	a.Report.Status, a.Report.Progress = core.Interrupted, d.progress()
	return a
}
