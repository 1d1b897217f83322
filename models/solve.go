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
	"slices"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/engine/halpern"
	"github.com/saddle/saddle/internal/engine/run"
	"github.com/saddle/saddle/pdhg"
)

// model is a saddle-point problem whose optimum can be bracketed at any point.
type model struct {
	spec core.Spec
	// start and dualStart are where to begin, or nil. A solve of a model whose packing is kept sets both.
	start, dualStart []float64
	recipe           halpern.Recipe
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
	r, err := run.Begin(ctx, run.Options{Tol: settings.Tol, MaxIters: settings.MaxIters, TimeLimit: settings.TimeLimit, Threads: settings.Threads})
	if err != nil {
		return nil, report, fmt.Errorf("models: %w", err)
	}
	x, err = m.iterate(r, settings.Progress)
	if report = publish(r.End()); err != nil {
		return nil, report, fmt.Errorf("models: %w", err)
	}
	return x, report, nil
}

func publish(r run.Report) pdhg.Report {
	return pdhg.Report{Status: pdhg.Status(r.Status), Progress: pdhg.Progress(r.Progress), Threads: r.Threads, SetupTime: r.SetupTime, SolveTime: r.SolveTime}
}

func (m *model) iterate(r *run.Run, report func(pdhg.Progress)) ([]float64, error) {
	solver, err := r.SetUp(run.Task{Spec: m.spec, X0: m.start, Y0: m.dualStart, Recipe: m.recipe})
	if err != nil || r.Over() {
		_, n := m.spec.A.Dims()
		return append(slices.Clone(m.start), make([]float64, n-len(m.start))...), err
	}
	p := solver.Problem()
	j := &gapJudge{Progress: run.Unknown(0), bracket: m.bracket(p), tol: r.Tol, noise: m.noise, report: report, best: p.X.Vector()}
	j.Objective, j.DualObjective = math.Inf(1), 0 // no model's objective is negative
	r.Report.Status = j.Assess(solver).Status
	r.Iterate(solver, j)

	x := solver.Point.X
	solver.Point.X = j.best
	p.Multiply(&solver.Point)
	j.IDS = solver.FinalIDS(r.Ctx)
	r.Describe(j.Progress)
	p.X.Order.Unpack(x, j.best)
	if m.spec.Kept != nil {
		m.start, m.dualStart = slices.Clone(x), p.Y.Export(solver.Point.Y)
	}
	return x, nil
}

// gapJudge stops on the gap between the best objective and the best bound.
type gapJudge struct {
	run.Progress
	bracket    bracket
	tol, noise float64
	report     func(pdhg.Progress)
	best       []float64
}

func (j *gapJudge) Assess(s *halpern.Solver) halpern.Verdict {
	primal, dual := j.bracket(&s.Point)
	if primal < j.Objective {
		j.Objective = primal
		s.Problem().X.Copy(j.best, s.Point.X)
	}
	if dual > j.DualObjective {
		j.DualObjective = dual
	}
	if j.Iterations, j.Gap = s.Iterations, 0; !(j.Objective <= j.DualObjective) {
		j.Gap = (j.Objective - j.DualObjective) / (j.Objective + j.noise)
	}
	j.WorstError, j.Stalled = j.Gap, j.tol > 0 && j.Gap > j.tol && s.Stalled()
	if j.report != nil {
		j.report(pdhg.Progress(j.Progress))
	}
	if j.Gap <= j.tol {
		return halpern.Verdict{Status: core.Optimal}
	}
	return halpern.Verdict{Error: j.Gap}
}
