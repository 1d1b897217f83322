package driver

import (
	"cmp"
	"math"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/engine/effort"
	"github.com/saddle/saddle/internal/engine/run"
	"github.com/saddle/saddle/lp/internal/method"
	"github.com/saddle/saddle/lp/internal/policy"
	"github.com/saddle/saddle/lp/internal/program"
)

// nested returns a driver for another program, within this solve. End its run when done.
func (d *driver) nested(p *program.Program, maxIters int, o Options) *driver {
	o.Each, o.Presolve = d.Each, policy.Never
	given := &form{Program: p, matrices: new(core.Kept)}
	if p.A == d.given.A {
		given.matrices = d.given.matrices.Packing()
	}
	return newDriver(d.Nested(maxIters), given, o)
}

// raySearch is a method that solves another model, which has a ray of one kind just if the given one does.
type raySearch struct {
	*driver
	turn policy.Turn
	ray  program.Point
}

// Advance implements [method.Method]. Converged says that there is no such ray.
func (s *raySearch) Advance(meter *effort.Meter) method.Outcome {
	p, err := s.model(meter)
	if err != nil {
		return method.Stuck
	}
	o := Options{Method: s.turn.By, Finish: policy.Never}
	if meter.Tick != nil {
		o.Progress = func(p run.Progress) {
			meter.Steps = p.Steps
			meter.Tick()
		}
	}
	search := s.nested(p, cmp.Or(meter.MaxSteps, math.MaxInt), o)
	defer search.End()
	search.state.SearchBudget = meter.Budget
	if search.loop() != nil {
		return method.Stuck
	}
	meter.Work, meter.Steps = search.state.Of[s.turn.By].Work, search.state.Of[s.turn.By].Steps
	switch search.Report.Status {
	case core.Optimal:
		return method.Converged
	case core.Infeasible, core.InfeasibleOrUnbounded:
		s.ray = search.given.judge.Proof()
		return method.Ray
	}
	return method.Paused
}

func (s *raySearch) model(meter *effort.Meter) (*program.Program, error) {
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

// Point implements [method.Method].
func (s *raySearch) Point() program.Point { return s.ray }

// findFeasible settles whether a model with an improving ray is unbounded, by solving it again without its objective.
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
	flat := d.nested(d.given.WithoutObjective(), d.state.StepsLeft(), o)
	defer flat.End()
	err := flat.loop()
	d.Report.Iterations += flat.state.Iterations
	a.Pivots += flat.state.Pivots
	a.InteriorIterations += flat.state.Of[policy.Interior].Steps
	switch j := flat.given.judge; flat.Report.Status {
	case core.Infeasible:
		d.Report.Status, a.Ray = core.Infeasible, farkasRay(j.Proof())
	case core.Optimal:
		d.Report.Status, d.Report.PrimalResidual = core.Unbounded, j.BestErrors().Primal
		z := j.BestWithProducts()
		a.Values, a.Activities = j.Problem.X.Export(z.X), j.Problem.Y.Export(z.Activity)
	}
	return err
}
