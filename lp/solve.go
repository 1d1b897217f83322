package lp

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/saddle/saddle/internal/engine/halpern"
	"github.com/saddle/saddle/internal/engine/run"
	"github.com/saddle/saddle/lp/internal/judge"
	"github.com/saddle/saddle/lp/internal/program"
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
	s, err := begin(ctx, model, cmp.Or(settings, &Settings{}), dualSlack)
	if err != nil {
		return nil, err
	}
	defer s.End()
	// Presolve belongs before PDHG and the finish after it. Either may only propose a
	// point, which the judge then tests on the model as given.
	for _, stage := range []func() error{s.checkBounds, s.iterate, s.findFeasible} {
		if err := stage(); err != nil {
			return nil, fmt.Errorf("lp: %w", err)
		}
	}
	r := s.End()
	s.solution.Report = pdhg.Report{Status: pdhg.Status(r.Status), Progress: model.restate(r.Progress), Threads: r.Threads, SetupTime: r.SetupTime, SolveTime: r.SolveTime}
	s.solution.Warnings = s.Warnings
	return s.solution, nil
}

// solving is the state that the stages of one solve share.
type solving struct {
	*run.Run
	model    *Model
	given    *program.Program
	warm     *Solution
	config   judge.Config // what every run of PDHG shares
	solution *Solution
	// dualSlack loosens the main run alone, and not those that seek a proof.
	dualSlack float64
}

func begin(ctx context.Context, m *Model, settings *Settings, dualSlack float64) (s *solving, err error) {
	if err := m.Validate(); err != nil {
		return nil, err
	}
	if settings.Stop != StopEach && settings.Stop != StopNorm {
		return nil, fmt.Errorf("lp: there is no stopping test %d", settings.Stop)
	}
	s = &solving{model: m, warm: settings.WarmStart, dualSlack: dualSlack, solution: &Solution{VariableNames: m.VariableNames, ConstraintNames: m.ConstraintNames}}
	if s.given, err = m.program(); err == nil {
		s.Run, err = run.Begin(ctx, run.Options{Tol: settings.Tol, MaxIters: settings.MaxIters, TimeLimit: settings.TimeLimit, Threads: settings.Threads})
	}
	if err != nil {
		return nil, fmt.Errorf("lp: %w", err)
	}
	s.config = judge.Config{Tol: s.Tol, DualSlack: 1, Each: settings.Stop == StopEach}
	if report := settings.Progress; report != nil {
		s.config.Report = func(p run.Progress) { report(m.restate(p)) }
	}
	return s, nil
}

// checkBounds ends the solve of a model whose bounds cross.
func (s *solving) checkBounds() error {
	if s.solution.Reason = s.model.crossedBounds(); s.solution.Reason != "" {
		s.Report.Status = halpern.Infeasible
	}
	return nil
}

// iterate runs PDHG, and keeps its ray or its best point.
func (s *solving) iterate() error {
	if s.Over() {
		return nil
	}
	x0, y0, err := s.model.start(s.warm)
	if err != nil {
		return err
	}
	config := s.config
	config.DualSlack, config.Warm, config.Detour = s.dualSlack, s.warm != nil, (&detours{solving: s}).try
	solver, j, err := runPDHG(s.Run, s.given, program.Point{X: x0, Y: y0}, config)
	if solver == nil {
		return err
	}
	if s.solution.Ray = j.Ray; j.Ray == nil {
		s.Describe(j.RestoreBest(solver))
		s.model.fill(s.solution, solver.Problem(), &solver.Point)
		s.Report.IDS = solver.FinalIDS(s.Ctx)
	}
	return nil
}

// runPDHG iterates on a program until its judge or a limit ends the run. The solver is nil if
// there is no point.
func runPDHG(r *run.Run, m *program.Program, start program.Point, config judge.Config) (*halpern.Solver, *judge.Judge, error) {
	solver, err := r.SetUp(run.Task{Spec: m.Spec(), X0: start.X, Y0: start.Y, StartName: "the warm start", Recipe: halpern.Recipe{Geometric: true}})
	if solver == nil || err != nil {
		return nil, nil, err
	}
	config.Each = config.Each && !r.Over() // that test needs the scaling
	j := judge.New(m, solver.Problem(), config)
	if j.Accepts(solver) && config.Warm && !r.Over() {
		r.Report.Status = halpern.Optimal
	}
	r.Iterate(solver, j)
	return solver, j, nil
}

// findFeasible settles whether a model with an improving ray is unbounded, by
// solving it again without its objective.
func (s *solving) findFeasible() error {
	before := s.Report.Iterations
	if s.Report.Status != halpern.InfeasibleOrUnbounded || before == s.MaxIters {
		return nil
	}
	aside, config := s.Aside(s.MaxIters-before), s.config
	defer aside.End()
	if report := config.Report; report != nil {
		config.Report = func(p run.Progress) {
			progress := run.Unknown(before + p.Iterations)
			progress.PrimalResidual = p.PrimalResidual
			report(progress)
		}
	}
	solver, j, err := runPDHG(aside, s.given.WithoutObjective(), program.Point{}, config)
	s.Report.Iterations += aside.Report.Iterations
	switch found := s.solution; aside.Report.Status {
	case halpern.Infeasible:
		s.Report.Status, found.Ray = halpern.Infeasible, j.Ray
	case halpern.Optimal:
		p := solver.Problem()
		s.Report.Status, s.Report.PrimalResidual = halpern.Unbounded, j.RestoreBest(solver).PrimalResidual
		found.Values, found.Activities = p.X.Export(solver.Point.X), p.Y.Export(solver.Point.Activity)
		found.Worst = s.model.worstConstraint(found.Activities)
	}
	return err
}
