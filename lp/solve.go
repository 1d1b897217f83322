package lp

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/engine/run"
	"github.com/saddle/saddle/lp/internal/driver"
	"github.com/saddle/saddle/lp/internal/policy"
	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/pdhg"
)

// Solve solves the model. An optimal point meets every bound exactly, and every
// constraint to the tolerance, as [StopEach] says.
//
// Infeasibility, unboundedness, limits and cancellation are statuses. So is [Stalled],
// which ends a solve that no method can take further. The error is for bad input, such
// as an objective that is not convex, or for a panic inside a stage, which it names.
func Solve(ctx context.Context, model *Model, settings *Settings) (*Solution, error) {
	return solve(ctx, model, cmp.Or(settings, &Settings{}), driver.Options{Conflict: true})
}

// solve is Solve with the options that no setting gives.
func solve(ctx context.Context, model *Model, settings *Settings, o driver.Options) (*Solution, error) {
	if err := model.Validate(); err != nil {
		return nil, err
	}
	if err := settings.checkFor(model); err != nil {
		return nil, err
	}
	whole := piece{given: model, model: model}
	return whole.solve(ctx, settings, o)
}

func (own *piece) solve(ctx context.Context, settings *Settings, o driver.Options) (*Solution, error) {
	r, err := run.Begin(ctx, run.Options{
		Tol: settings.Tol, MaxIters: settings.MaxIters, TimeLimit: settings.TimeLimit, Threads: settings.Threads, Ranks: own.spread.Ranks,
	})
	if err != nil {
		return nil, fmt.Errorf("lp: %w", err)
	}
	defer r.End()

	reason, conflict := own.given.crossedBounds()
	if reason = r.Ranks.First(reason); reason != "" {
		r.Report.Status = core.Infeasible
		found := own.solution(&driver.Answer{Report: r.End()}, nil)
		found.Reason, found.Conflict = reason, conflict
		return found, nil
	}
	answer, err := own.drive(r, settings, o)
	if err != nil {
		return nil, fmt.Errorf("lp: %w", err)
	}
	if settings.Ranging && own.model.Q != nil && answer.Duals != nil {
		r.Warnings = append(r.Warnings, "a QP has no ranges")
	}
	answer.Report = r.End()
	return own.solution(answer, r.Warnings), nil
}

// drive puts the model and the settings in the driver's terms, and runs it.
func (own *piece) drive(r *run.Run, settings *Settings, o driver.Options) (_ *driver.Answer, err error) {
	defer r.Recover(&err)
	p, err := own.model.program()
	if err != nil {
		return nil, err
	}
	p.Spread = own.spread
	start, basis, err := own.given.start(settings.WarmStart)
	if err = r.Ranks.Agree(err); err != nil {
		return nil, err
	}
	if o.Start.Empty() && o.Basis == nil {
		o.Start, o.Basis = program.Point{X: own.columns.inward(start.X), Y: own.rows.inward(start.Y)}, basis
	}
	o.Start.Y = own.model.conicMultipliers(p, o.Start.Y, func(y []float64) []float64 { return p.ReducedCosts(program.Point{X: o.Start.X, Y: y}) })
	o.Method, o.Presolve, o.Finish = stages[settings.Method], policy.When(settings.Presolve), policy.When(settings.finish())
	o.Each, o.IDS, o.Ranges = settings.Stop == StopEach, r.Ranks.Any(!settings.NoIDS), settings.Ranging
	if report := run.Callback(r, settings.Progress); report != nil {
		o.Progress = func(p run.Progress) { report(own.model.restate(p)) }
	}
	if r.Ranks.Any(settings.Checkpoint != nil) {
		o.Checkpoint = own.checkpoints(r, settings)
	}
	return driver.Solve(r, p, o)
}

// solution returns an answer in the caller's terms.
func (own *piece) solution(a *driver.Answer, warnings []string) *Solution {
	r, m := a.Report, own.model
	m.dropConeRows(a)
	found := &Solution{
		Report: pdhg.Report{Status: pdhg.Status(r.Status), Progress: m.restate(r.Progress), Threads: r.Threads, SetupTime: r.SetupTime, SolveTime: r.SolveTime},
		Method: Method(slices.Index(stages[:], a.Method)), Pivots: a.Pivots, InteriorIterations: a.InteriorIterations,
		Whole: own.whole, Warnings: warnings,
		Values: own.columns.outward(a.Values), ReducedCosts: own.columns.outward(m.inSense(a.ReducedCosts)),
		Activities: own.rows.outward(a.Activities), Duals: own.rows.outward(m.inSense(a.Duals)),
		VariableNames: own.given.VariableNames, ConstraintNames: own.given.ConstraintNames,
	}
	found.Worst = own.given.worstConstraint(found.Activities)
	if p := a.Presolved; p != nil {
		found.Presolved = &Size{len(p.RowLower), len(p.Cost), p.A.NNZ()}
	}
	if found.Status == Infeasible {
		found.Ray = own.rows.outward(a.Ray)
	} else {
		found.Ray = own.columns.outward(a.Ray)
	}
	if a.Pulls != nil {
		found.Conflict = newConflict(found.Ray, own.columns.outward(a.Pulls), a.Irreducible)
	}
	if a.Exact {
		m.describeExact(found, a)
	}
	return found
}
