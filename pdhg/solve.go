package pdhg

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/engine/halpern"
	"github.com/saddle/saddle/internal/engine/metric"
)

// Result is the outcome of [Solve].
type Result struct {
	Report
	// X and Y are the last point, or nil if a limit came during packing.
	X, Y []float64
	// Warnings say what was doubtful about a problem that was solved all the same.
	Warnings []string
}

// Solve finds a saddle point by restarted, reflected Halpern PDHG.
//
// It is optimal when √IDS has fallen to Tol times its value at the default
// start, or as far as rounding allows. A problem without a solution runs until a
// limit. Limits and cancellation are statuses; the error is for bad input.
func Solve(ctx context.Context, problem Problem, settings *Settings) (*Result, error) {
	if settings == nil {
		settings = &Settings{}
	}
	nan := math.NaN()
	result := &Result{Report: Report{Threads: 1, Progress: Progress{Objective: nan, DualObjective: nan, PrimalResidual: nan, DualResidual: nan, Gap: nan, IDS: nan, WorstError: nan}}}
	err := result.solve(ctx, problem, settings)
	if stopped := halpern.Stopped(err); stopped != 0 {
		result.Status = Status(stopped)
	} else if err != nil {
		return nil, fmt.Errorf("pdhg: %w", err)
	}
	return result, nil
}

func (r *Result) solve(ctx context.Context, problem Problem, settings *Settings) error {
	began := time.Now()
	options := halpern.Options{Tol: settings.Tol, MaxIters: settings.MaxIters, TimeLimit: settings.TimeLimit, Threads: settings.Threads}
	ctx, cancel, err := options.Begin(ctx)
	if err != nil {
		return err
	}
	defer cancel()
	p, err := core.New(ctx, problem.spec(), options.Threads)
	if err != nil {
		return err
	}
	defer p.Close()
	r.Warnings = p.Warnings
	solver, err := halpern.New(p, problem.X0, problem.Y0)
	if err != nil {
		return err
	}
	judge := &idsJudge{p: p, tol: options.Tol, progress: r.Progress, report: settings.Progress}
	if err = judge.prepare(ctx, solver); err == nil {
		err = solver.Prepare(ctx, halpern.Recipe{})
	}
	r.Threads, r.SetupTime = p.Threads(), time.Since(began)
	if err == nil {
		r.Status = Status(solver.Run(ctx, judge, options.MaxIters))
		r.Progress = judge.progress
		r.Iterations, r.IDS = solver.Iterations, judge.meter.Sweeps(&solver.Point).Upper
	}
	r.X, r.Y = p.X.Export(solver.Point.X), p.Y.Export(solver.Point.Y)
	r.SolveTime = time.Since(began) - r.SetupTime
	return err
}

// idsJudge stops on IDS, relative to its first finite value.
type idsJudge struct {
	p          *core.Problem
	meter      *metric.Meter
	tol, first float64
	progress   Progress
	report     func(Progress)
}

// roughly is the relative width to which a check brackets IDS.
const roughly = 0.1

func (j *idsJudge) prepare(ctx context.Context, solver *halpern.Solver) (err error) {
	if j.meter, err = solver.NewMeter(ctx); err != nil {
		return err
	}
	cold, err := halpern.New(j.p, nil, nil)
	if err == nil {
		j.first = j.meter.Bracket(&cold.Point, roughly).Lower
	}
	return err
}

func (j *idsJudge) Assess(s *halpern.Solver) halpern.Verdict {
	value := j.meter.Bracket(&s.Point, roughly)
	if !(j.first <= math.MaxFloat64) {
		j.first = value.Lower
	}
	met := j.tol > 0 && value.Upper <= math.MaxFloat64 && value.Upper <= max(j.tol*j.tol*j.first, j.meter.Noise(&s.Point))
	p := &j.progress
	p.Iterations, p.IDS, p.WorstError, p.Stalled = s.Iterations, value.Upper, math.Sqrt(value.Upper/max(j.first, math.SmallestNonzeroFloat64)), j.tol > 0 && !met && s.Stalled()
	if j.report != nil {
		j.report(*p)
	}
	if met {
		return halpern.Verdict{Status: halpern.Optimal}
	}
	return halpern.Verdict{Error: p.WorstError}
}
