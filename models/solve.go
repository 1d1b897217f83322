// Package models fits LASSO and linear SVM models and denoises images, in one
// call each.
//
// Each stops on a true duality gap: it is optimal when the objective of the point
// that it returns is within Tol, relatively, of a proved lower bound. After a limit
// it returns the best point that it saw. Package dataio reads the input.
package models

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/engine/halpern"
	"github.com/saddle/saddle/pdhg"
)

// model is a saddle-point problem whose optimum can be bracketed at any point.
type model struct {
	spec   core.Spec
	start  []float64
	recipe halpern.Recipe
	// noise is an objective too small to tell from rounding.
	noise float64
	// bracket returns the function that gives a point's objective and a lower
	// bound on the optimum.
	bracket func(p *core.Problem) bracket
}

type bracket func(z *core.Point) (primal, dual float64)

func checkLambda(lambda float64) error {
	if !(lambda > 0 && lambda <= math.MaxFloat64) {
		return fmt.Errorf("models: λ is %v, but must be positive and finite", lambda)
	}
	return nil
}

// solve returns the best x, which is the start if a limit came during set-up.
func (m *model) solve(ctx context.Context, settings *pdhg.Settings) (x []float64, report pdhg.Report, err error) {
	if settings == nil {
		settings = &pdhg.Settings{}
	}
	nan := math.NaN()
	j := &gapJudge{report: settings.Progress, noise: m.noise, Report: pdhg.Report{
		Threads: 1, Progress: pdhg.Progress{Objective: nan, DualObjective: nan, PrimalResidual: nan, DualResidual: nan, Gap: nan, IDS: nan, WorstError: nan},
	}}
	began := time.Now()
	x, err = j.run(ctx, m, halpern.Options{Tol: settings.Tol, MaxIters: settings.MaxIters, TimeLimit: settings.TimeLimit, Threads: settings.Threads})
	if stopped := halpern.Stopped(err); stopped != 0 {
		_, n := m.spec.A.Dims()
		x, j.Status, j.SetupTime = make([]float64, n), pdhg.Status(stopped), time.Since(began)
		copy(x, m.start)
	} else if err != nil {
		return nil, report, fmt.Errorf("models: %w", err)
	}
	return x, j.Report, nil
}

// gapJudge stops on the gap between the best objective and the best bound.
type gapJudge struct {
	pdhg.Report
	p          *core.Problem
	bracket    bracket
	tol, noise float64
	report     func(pdhg.Progress)
	best       []float64
}

func (j *gapJudge) run(ctx context.Context, m *model, options halpern.Options) ([]float64, error) {
	began := time.Now()
	ctx, cancel, err := options.Begin(ctx)
	if err != nil {
		return nil, err
	}
	defer cancel()
	if j.p, err = core.New(ctx, m.spec, options.Threads); err != nil {
		return nil, err
	}
	defer j.p.Close()
	solver, err := halpern.New(j.p, m.start, nil)
	if err != nil {
		return nil, err
	}
	if err := solver.Prepare(ctx, m.recipe); err != nil {
		return nil, err
	}
	j.bracket, j.tol, j.best = m.bracket(j.p), options.Tol, j.p.X.Vector()
	j.Objective, j.DualObjective = math.Inf(1), 0 // no model's objective is negative
	j.Threads, j.SetupTime = j.p.Threads(), time.Since(began)

	status := j.Assess(solver).Status
	if status == 0 {
		status = solver.Run(ctx, j, options.MaxIters)
	}
	x := solver.Point.X
	solver.Point.X = j.best
	j.p.Multiply(&solver.Point)
	j.Status, j.Iterations, j.IDS = pdhg.Status(status), solver.Iterations, solver.FinalIDS(ctx)
	j.p.X.Order.Unpack(x, j.best)
	j.SolveTime = time.Since(began) - j.SetupTime
	return x, nil
}

func (j *gapJudge) Assess(s *halpern.Solver) halpern.Verdict {
	primal, dual := j.bracket(&s.Point)
	if primal < j.Objective {
		j.Objective = primal
		j.p.X.Copy(j.best, s.Point.X)
	}
	if dual > j.DualObjective {
		j.DualObjective = dual
	}
	if j.Iterations, j.Gap = s.Iterations, 0; !(j.Objective <= j.DualObjective) {
		j.Gap = (j.Objective - j.DualObjective) / (j.Objective + j.noise)
	}
	j.WorstError, j.Stalled = j.Gap, j.tol > 0 && j.Gap > j.tol && s.Stalled()
	if j.report != nil {
		j.report(j.Progress)
	}
	if j.Gap <= j.tol {
		return halpern.Verdict{Status: halpern.Optimal}
	}
	return halpern.Verdict{Error: j.Gap}
}
