package driver

import (
	"cmp"
	"math"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/engine/effort"
	"github.com/saddle/saddle/internal/engine/run"
	"github.com/saddle/saddle/lp/internal/form"
	"github.com/saddle/saddle/lp/internal/method"
	"github.com/saddle/saddle/lp/internal/policy"
	"github.com/saddle/saddle/lp/internal/program"
)

// A nest is what a solve passes on to the solves within it.
type nest struct {
	run   *run.Run
	given *form.Form
	each  bool
}

func (d *driver) nest() nest { return nest{d.Run, d.given, d.Each} }

// begin returns a driver for a variant of the given program. End its run when done.
func (n nest) begin(p *program.Program, maxIters int, o Options) *driver {
	o.Each, o.Presolve = n.each, policy.Never
	r := n.run.Nested(maxIters)
	return newDriver(r, n.given.Variant(r, p), o)
}

// search is a method that solves another program, which has a ray of one kind just if the given program does.
type search struct {
	method.Base
	nest
	turn policy.Turn
}

// Advance implements [method.Method]. Converged says that there is no such ray.
func (s search) Advance(meter *effort.Meter) method.Result {
	p, err := s.variant(meter)
	if err != nil {
		return method.Result{Outcome: method.Stuck}
	}
	o := Options{Method: s.turn.By, Finish: policy.Never}
	if meter.Tick != nil {
		o.Progress = func(p run.Progress) {
			meter.Steps = p.Steps
			meter.Tick()
		}
	}
	d := s.begin(p, cmp.Or(meter.MaxSteps, math.MaxInt), o)
	defer d.End()
	d.state.SearchBudget = meter.Budget
	if d.loop() != nil {
		return method.Result{Outcome: method.Stuck}
	}
	meter.Work, meter.Steps = d.state.Of[s.turn.By].Work, d.state.Of[s.turn.By].Steps
	switch d.Report.Status {
	case core.Optimal:
		return method.Result{Outcome: method.Converged}
	case core.Infeasible, core.InfeasibleOrUnbounded:
		return method.Result{Outcome: method.Ray, Point: d.judge.Proof()}
	}
	return method.Result{Outcome: method.Paused}
}

func (s search) variant(meter *effort.Meter) (*program.Program, error) {
	const perEntry = 16 // bytes
	switch p := s.given; {
	case s.turn.Stage == policy.FarkasSearch:
		return p.WithoutObjective(), nil
	case s.turn.By == policy.PDHG || p.Q == nil:
		return p.WithoutLimits(), nil
	case !meter.Fits(perEntry * int64(p.Entries())):
		return nil, meter.Err
	}
	return s.given.RecessionCone()
}

// findFeasible settles whether a program with an improving ray is unbounded, by solving it again without its objective.
func (d *driver) findFeasible(a *Answer) error {
	if d.state.StepsLeft() <= 0 {
		return nil
	}
	before := d.state.Iterations
	o := Options{Method: d.Method, Finish: d.Finish}
	if d.Progress != nil {
		o.Progress = func(p run.Progress) {
			progress := run.Unknown(before + p.Iterations)
			progress.PrimalResidual, progress.Stage, progress.Steps = p.PrimalResidual, stageNames[policy.FarkasSearch], p.Steps
			d.Progress(progress)
		}
	}
	flat := d.nest().begin(d.given.WithoutObjective(), d.state.StepsLeft(), o)
	defer flat.End()
	err := flat.loop()
	d.Report.Iterations += flat.state.Iterations
	a.Pivots += flat.state.Pivots
	a.InteriorIterations += flat.state.Of[policy.Interior].Steps
	switch j := flat.judge; flat.Report.Status {
	case core.Infeasible:
		d.Report.Status, a.Ray = core.Infeasible, farkasRay(j.Proof())
	case core.Optimal:
		d.Report.Status, d.Report.PrimalResidual = core.Unbounded, j.BestErrors().Primal
		a.Values, _, a.Activities, _ = j.Export(j.BestWithProducts())
	}
	return err
}
