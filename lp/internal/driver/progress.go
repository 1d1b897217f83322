package driver

import (
	"cmp"
	"math"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/engine/run"
	"github.com/saddle/saddle/lp/internal/judge"
	"github.com/saddle/saddle/lp/internal/policy"
)

// stageNames are those that progress gives. The ordering has none, as it runs in short slices between the turns of PDHG.
var stageNames = [policy.Stages]string{
	policy.PDHG: run.PDHG, policy.Simplex: "simplex", policy.Interior: "interior",
	policy.Presolve: "presolve", policy.Finish: "finish", policy.Guess: "finish", policy.FarkasSearch: "search", policy.ImprovingSearch: "search",
}

// Nothing in this file changes the path of a solve.

// announce reports a stage, if it takes over from another.
func (d *driver) announce(stage policy.Stage) {
	if d.Progress == nil || stage == d.announced || stageNames[stage] == "" {
		return
	}
	d.announced = stage
	d.Progress(d.within(stage, d.progress()))
}

// tick reports from within a turn. It describes the method's own iterate if that is at hand, and otherwise the best point.
func (d *driver) tick() {
	p := d.within(cmp.Or(d.announced, d.state.Lead), d.progress())
	if j := d.running; j != nil && j == d.jobs[d.announced] {
		p.Steps += d.meter.Steps
		if own := j.Glimpse(); own != nil {
			p.Objective, p.DualObjective = j.form.GivenObjective(own.Objective), math.NaN()
			p.PrimalResidual, p.DualResidual, p.Gap, p.WorstError = own.Primal, own.Dual, own.Gap, max(own.Primal, own.Dual, own.Gap)
		}
	}
	d.Progress(p)
}

// publish reports a method's turn, and offers a checkpoint.
func (d *driver) publish(turn policy.Turn) {
	if turn.Stage != d.state.Lead {
		return
	}
	if d.Progress != nil {
		progress := d.progress()
		if turn.Stage == policy.PDHG && turn.Form == policy.Given {
			progress = d.describe(d.judge.LastErrors()) // those of its iterate, which the judge has just checked
		}
		d.Progress(d.within(turn.Stage, progress))
	}
	if d.Checkpoint != nil && !d.Over() && !d.state.Settled() && d.hasPoint() {
		d.Checkpoint(d.checkpoint)
	}
}

// within returns progress with a stage's name, and the steps of its past turns.
func (d *driver) within(stage policy.Stage, p run.Progress) run.Progress {
	p.Stage, p.Steps = stageNames[stage], d.state.Of[stage].Steps
	return p
}

// progress describes the best point.
func (d *driver) progress() run.Progress {
	if d.hasPoint() {
		return d.describe(d.judge.BestErrors())
	}
	return run.Unknown(d.state.Iterations)
}

func (d *driver) describe(e judge.Errors) run.Progress {
	return run.Progress{
		Iterations: d.state.Iterations,
		Objective:  e.KKT.Primal, DualObjective: e.KKT.Dual,
		PrimalResidual: e.Primal, DualResidual: e.Dual, Gap: e.Gap, IDS: math.NaN(),
		WorstError: e.Worst(), Stalled: d.Tol > 0 && e.Worst() > d.Tol && d.state.Error.Idle(d.state.Iterations),
	}
}

func (d *driver) checkpoint() *Answer {
	a := d.newAnswer()
	a.Values, a.ReducedCosts, a.Activities, a.Duals = d.judge.Export(d.judge.BestWithProducts())
	a.Report = d.SoFar()
	a.Report.Status, a.Report.Progress = core.Interrupted, d.within(d.state.Lead, d.progress())
	return a
}
