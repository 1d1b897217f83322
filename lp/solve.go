package lp

import (
	"context"
	"fmt"
	"time"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/engine/halpern"
	"github.com/saddle/saddle/pdhg"
)

// Settings controls a solve. The zero value, like nil, gives the defaults.
type Settings struct {
	// Tol, MaxIters, TimeLimit, Threads and Progress are as in [pdhg.Settings].
	Tol       float64
	MaxIters  int
	TimeLimit time.Duration
	Threads   int
	Progress  func(pdhg.Progress)

	// WarmStart is where to start. It is matched to the model by name, so the
	// model may have been edited since; without names, by position.
	WarmStart *Solution

	// Stop is the test that an optimal point passes.
	Stop Stop
}

// Stop is a test of optimality.
type Stop int

const (
	// StopEach holds every constraint and every reduced cost against its own limit or
	// cost. It is the default, and includes the test of [StopNorm]:
	//
	//	violation of a row          ≤ Tol·(1 + |the limit that it violates|)
	//	violation of a reduced cost ≤ Tol·(unit + |its cost|)
	//	|p − d|                     ≤ Tol·(unit + |p| + |d|)
	//
	// The unit is 1, or the objective's largest coefficient if that is smaller. Each sum
	// is forgiven its rounding, which is 1e-14 of the sizes of its terms.
	StopEach Stop = iota
	// StopNorm is the test of other first-order solvers, for comparisons with them. One
	// large limit can hide the violation of a small one. With b holding each row's larger
	// finite limit, and the primal and dual objectives p and d taken without the constant:
	//
	//	‖primal violation‖₂ ≤ Tol·(1 + ‖b‖₂)
	//	‖dual violation‖₂   ≤ Tol·(1 + ‖Cost‖₂)
	//	|p − d|             ≤ Tol·(1 + |p| + |d|)
	StopNorm
)

// Solve solves the model. An optimal point meets every bound exactly, and every
// constraint to the tolerance, as [StopEach] says.
//
// Infeasibility, unboundedness, limits and cancellation are statuses. The error
// is for bad input, such as an objective that is not convex.
func Solve(ctx context.Context, model *Model, settings *Settings) (*Solution, error) {
	return solve(ctx, model, settings, 1)
}

// solve is Solve with a tolerance on the reduced costs and the gap that is looser by a factor.
func solve(ctx context.Context, model *Model, settings *Settings, dualSlack float64) (*Solution, error) {
	began := time.Now()
	if settings == nil {
		settings = &Settings{}
	}
	if err := model.Validate(); err != nil {
		return nil, err
	}
	if settings.Stop != StopEach && settings.Stop != StopNorm {
		return nil, fmt.Errorf("lp: there is no stopping test %d", settings.Stop)
	}
	r := &run{
		model: model, report: settings.Progress, stop: settings.Stop, dualSlack: dualSlack,
		options: halpern.Options{Tol: settings.Tol, MaxIters: settings.MaxIters, TimeLimit: settings.TimeLimit, Threads: settings.Threads},
	}
	ctx, cancel, err := r.options.Begin(ctx)
	if err != nil {
		return nil, fmt.Errorf("lp: %w", err)
	}
	defer cancel()
	solution, err := r.solve(ctx, settings.WarmStart)
	if err == nil && solution.Status == InfeasibleOrUnbounded {
		err = r.findFeasible(ctx, solution)
	}
	if err != nil {
		return nil, fmt.Errorf("lp: %w", err)
	}
	solution.SolveTime = time.Since(began) - solution.SetupTime
	return solution, nil
}

// run is one pass of the accelerated loop over a model.
type run struct {
	model     *Model
	options   halpern.Options
	stop      Stop
	dualSlack float64
	detour    bool // it seeks only a ray
	report    func(pdhg.Progress)
}

func (r *run) solve(ctx context.Context, warm *Solution) (*Solution, error) {
	began, m := time.Now(), r.model
	s := &Solution{Report: pdhg.Report{Progress: unknown(0), Threads: 1}, VariableNames: m.VariableNames, ConstraintNames: m.ConstraintNames}
	if s.Reason = m.crossedBounds(); s.Reason != "" {
		s.Status = Infeasible
		return s, nil
	}
	x0, y0, err := m.start(warm)
	if err != nil {
		return nil, err
	}
	problem, err := m.problem()
	if err != nil {
		return nil, err
	}
	p, err := core.New(ctx, core.Spec{F: problem.F, G: problem.G, A: problem.A, Q: problem.Q}, r.options.Threads)
	if s.Status = pdhg.Status(halpern.Stopped(err)); s.Status != 0 {
		s.SetupTime = time.Since(began)
		return s, nil
	} else if err != nil {
		return nil, err
	}
	defer p.Close()
	s.Warnings = p.Warnings
	solver, err := halpern.New(p, x0, y0)
	if err != nil {
		return nil, fmt.Errorf("the warm start: %w", err)
	}

	j := newJudge(m, p, r.options.Tol, r.stop, r.report)
	j.dualSlack = max(r.dualSlack, 1)
	if j.warm = warm != nil; !r.detour {
		j.detours = &detours{ctx: ctx, run: r}
	}
	var status halpern.Status
	if err := solver.Prepare(ctx, halpern.Recipe{Geometric: true}); err != nil {
		if status = halpern.Stopped(err); status == 0 {
			return nil, err
		}
		j.floors = nil // they need the scaling, and no verdict is due
	}
	if j.measure(solver).worst() <= j.tol && j.warm && status == 0 {
		status = halpern.Optimal
	}
	s.Threads, s.SetupTime = p.Threads(), time.Since(began)
	if status == 0 {
		status = solver.Run(ctx, j, r.options.MaxIters)
	}
	s.Status, s.Iterations, s.Ray = pdhg.Status(status), solver.Iterations, j.ray
	if s.Ray == nil && !r.detour {
		s.Progress = j.restoreBest(solver)
		m.fill(s, p, &solver.Point)
		s.Worst = m.worstConstraint(s.Activities)
		s.IDS = solver.FinalIDS(ctx)
	}
	return s, nil
}

// fill copies a point to the solution, in the model's order and sense.
func (m *Model) fill(s *Solution, p *core.Problem, z *core.Point) {
	s.Values, s.Activities = p.X.Export(z.X), p.Y.Export(z.Activity)
	s.Duals, s.ReducedCosts = p.Y.Export(z.Y), p.X.Export(z.Gradient)
	sense := m.sense()
	for i, y := range s.Duals {
		s.Duals[i] = 0 - float64(sense*y)
	}
	for j, gradient := range s.ReducedCosts {
		s.ReducedCosts[j] = m.Cost[j] + float64(sense*gradient)
	}
	if m.Q != nil && p.Q == nil { // a diagonal Q is in f, and not in the gradient
		m.Q.DoNonZero(func(i, j int, q float64) { s.ReducedCosts[i] += float64(q * s.Values[j]) })
	}
}

// findFeasible settles whether a model with an improving ray is unbounded, by
// solving it again without its objective.
func (r *run) findFeasible(ctx context.Context, s *Solution) error {
	second := run{model: r.model.withoutObjective(), options: r.options, stop: r.stop}
	if second.options.MaxIters -= s.Iterations; second.options.MaxIters == 0 {
		return nil
	}
	if before := s.Iterations; r.report != nil {
		second.report = func(p pdhg.Progress) {
			progress := unknown(before + p.Iterations)
			progress.PrimalResidual = p.PrimalResidual
			r.report(progress)
		}
	}
	found, err := second.solve(ctx, nil)
	if err != nil {
		return err
	}
	s.Iterations += found.Iterations
	switch {
	case found.Status == Infeasible:
		s.Status, s.Ray = Infeasible, found.Ray
	case found.Status == Optimal:
		s.Status, s.Values, s.Activities, s.PrimalResidual = Unbounded, found.Values, found.Activities, found.PrimalResidual
		s.Worst = found.Worst
	}
	return nil
}
