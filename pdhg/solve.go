package pdhg

import (
	"context"
	"fmt"
	"math"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/engine/halpern"
	"github.com/saddle/saddle/internal/engine/metric"
	"github.com/saddle/saddle/internal/engine/run"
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
	r, err := run.Begin(ctx, run.Options{Tol: settings.Tol, MaxIters: settings.MaxIters, TimeLimit: settings.TimeLimit, Threads: settings.Threads})
	if err != nil {
		return nil, fmt.Errorf("pdhg: %w", err)
	}
	result := new(Result)
	err = result.solve(r, problem, settings.Progress)
	report := r.End()
	if err != nil {
		return nil, fmt.Errorf("pdhg: %w", err)
	}
	result.Report = Report{Status(report.Status), Progress(report.Progress), report.Threads, report.SetupTime, report.SolveTime}
	return result, nil
}

func (result *Result) solve(r *run.Run, problem Problem, report func(Progress)) error {
	solver, err := r.SetUp(run.Task{Spec: problem.spec(), X0: problem.X0, Y0: problem.Y0})
	if err != nil || solver == nil {
		return err
	}
	judge := &idsJudge{tol: r.Tol, progress: Progress(run.Unknown(0)), report: report}
	if err := r.Absorb(judge.prepare(r.Ctx, solver)); err != nil {
		return err
	}
	if !r.Over() {
		r.Iterate(solver, judge)
		judge.progress.IDS = judge.meter.Sweeps(&solver.Point).Upper
		r.Describe(run.Progress(judge.progress))
	}
	p := solver.Problem()
	result.X, result.Y, result.Warnings = p.X.Export(solver.Point.X), p.Y.Export(solver.Point.Y), r.Warnings
	return nil
}

// idsJudge stops on IDS, relative to its first finite value.
type idsJudge struct {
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
	cold, err := halpern.New(solver.Problem(), nil, nil)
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
		return halpern.Verdict{Status: core.Optimal}
	}
	return halpern.Verdict{Error: p.WorstError}
}
