// Package run is the one way to run a solve. It checks the options, keeps the clock,
// sets the problem up and turns a limit into a status. Its caller supplies the problem
// and the judge.
package run

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"time"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/engine/halpern"
	"github.com/saddle/saddle/internal/machine/ranks"
)

// Options are the settings that every solve shares, as pdhg.Settings gives them.
type Options struct {
	Tol       float64
	MaxIters  int
	TimeLimit time.Duration
	Threads   int
	// Ranks is nil unless several processes share the run. A limit on one then ends it on all.
	Ranks *ranks.Group
}

const defaultTol = 1e-6

func (o Options) check() error {
	switch {
	case math.IsNaN(o.Tol) || math.IsInf(o.Tol, 1):
		return fmt.Errorf("the tolerance is %v", o.Tol)
	case o.MaxIters < 0:
		return fmt.Errorf("the iteration limit %d is negative", o.MaxIters)
	case o.TimeLimit < 0:
		return fmt.Errorf("the time limit %v is negative", o.TimeLimit)
	case o.Threads < 0:
		return fmt.Errorf("the number of threads %d is negative", o.Threads)
	}
	return nil
}

// Progress has the fields of pdhg.Progress, and converts to it.
type Progress struct {
	Iterations                        int
	Objective, DualObjective          float64
	PrimalResidual, DualResidual, Gap float64
	IDS, WorstError                   float64
	Stalled                           bool
	Stage                             string
	Steps                             int
}

// PDHG is the Stage of that method.
const PDHG = "pdhg"

// Unknown returns the measures of no point.
func Unknown(iterations int) Progress {
	nan := math.NaN()
	return Progress{
		Iterations: iterations, Objective: nan, DualObjective: nan, PrimalResidual: nan, DualResidual: nan, Gap: nan, IDS: nan, WorstError: nan,
	}
}

// Report says how a run stands. Its Status is 0 until something ends it.
type Report struct {
	Status core.Status
	Progress
	Threads              int
	SetupTime, SolveTime time.Duration
}

// Task is a problem, and how to start on it.
type Task struct {
	core.Spec
	X0, Y0 []float64
	Recipe halpern.Recipe
}

// Run is one solve, which may set up several problems on its way.
type Run struct {
	// Options has its defaults filled in.
	Options
	// Ctx is done at the time limit too.
	Ctx      context.Context
	Report   Report
	Warnings []string

	began    time.Time
	cancel   context.CancelFunc
	problems []*core.Problem
	// These are for [Run.Recover]. A nested run shares them.
	stage      *string
	inCallback *bool
}

// Begin starts the clock. End the run when done.
func Begin(ctx context.Context, o Options) (*Run, error) {
	if err := o.Ranks.Agree(o.check()); err != nil {
		return nil, err
	}
	o.Tol, o.MaxIters = cmp.Or(o.Tol, defaultTol), cmp.Or(o.MaxIters, math.MaxInt)
	r := &Run{Options: o, Report: Report{Progress: Unknown(0), Threads: 1}, began: time.Now()}
	r.stage, r.inCallback = new("the set-up"), new(false)
	limited, cancel := withLimit(ctx, o.TimeLimit)
	agreed, release := o.Ranks.Follow(limited)
	r.Ctx, r.cancel = agreed, func() { cancel(); release() }
	return r, nil
}

// withLimit sets no timer where there is no limit, because that can wake a thread.
func withLimit(ctx context.Context, limit time.Duration) (context.Context, context.CancelFunc) {
	if limit == 0 {
		return context.WithCancel(ctx)
	}
	return context.WithTimeout(ctx, limit)
}

// Nested begins a run within this one, with its own report and limit on iterations.
func (r *Run) Nested(maxIters int) *Run {
	nested := &Run{Options: r.Options, Ctx: r.Ctx, Report: Report{Progress: Unknown(0)}, began: time.Now(), cancel: func() {}}
	nested.MaxIters, nested.stage, nested.inCallback = maxIters, r.stage, r.inCallback
	return nested
}

// Load checks and packs a problem, whose threads last until the run ends.
func (r *Run) Load(spec core.Spec) (*core.Problem, error) {
	defer r.CountSetup(time.Now())
	p, err := core.New(r.Ctx, spec, r.Threads)
	if err != nil {
		return nil, err
	}
	if r.problems == nil {
		r.Warnings = append(r.Warnings, p.Warnings...)
	}
	r.problems = append(r.problems, p)
	r.Report.Threads = max(r.Report.Threads, p.Threads())
	return p, nil
}

// CountSetup counts the time since began as set-up.
func (r *Run) CountSetup(began time.Time) { r.Report.SetupTime += time.Since(began) }

// SetUp packs and scales a problem, and returns a solver that stands at its start. If a
// limit comes first it ends the run, and the solver is then nil or cannot iterate.
func (r *Run) SetUp(task Task) (*halpern.Solver, error) {
	p, err := r.Load(task.Spec)
	if err != nil {
		return nil, r.Absorb(err)
	}
	defer r.CountSetup(time.Now())
	solver, err := halpern.New(p, task.X0, task.Y0)
	if err != nil {
		return nil, err
	}
	return solver, r.Absorb(solver.Prepare(r.Ctx, task.Recipe))
}

// Absorb turns the error of a limit into the run's status, and returns any other.
func (r *Run) Absorb(err error) error {
	if status := core.Stopped(err); status != 0 {
		r.Report.Status = status
		return nil
	}
	return err
}

// Over reports whether the run has its status.
func (r *Run) Over() bool { return r.Report.Status != 0 }

// Iterate steps until the judge or a limit ends the run, unless it is over already.
func (r *Run) Iterate(s *halpern.Solver, judge halpern.Judge) {
	if r.Enter("PDHG"); !r.Over() {
		r.Report.Status = s.Run(r.Ctx, judge, r.MaxIters)
	}
	r.Report.Iterations = s.Iterations
}

// Describe records the measures of the point that is to be returned.
func (r *Run) Describe(p Progress) {
	p.Iterations = r.Report.Iterations
	p.Stalled = p.Stalled || r.Report.Status == core.Stalled
	r.Report.Progress = p
}

// SoFar returns the report of a run that goes on.
func (r *Run) SoFar() Report {
	report := r.Report
	report.SolveTime = time.Since(r.began) - report.SetupTime
	return report
}

// End stops the clock and the threads. It may be called again.
func (r *Run) End() Report {
	r.cancel()
	for _, p := range r.problems {
		p.Close()
	}
	r.problems = nil
	return r.SoFar()
}
