package lp

import (
	"cmp"
	"context"
	"errors"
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

	// Presolve removes the rows and columns that need no solving. Auto does so where that is
	// likely to repay its cost. The status is always that of the model as given.
	Presolve When
	// Finish moves the point that PDHG finds to a vertex of an LP, or onto the active set of a QP.
	// Auto does so for any model of up to a few thousand rows, and for a larger one if that
	// adds little to the work. Always goes on until it has, or until a proof or a limit.
	// There is no finish under [StopNorm] or a negative Tol.
	Finish When
	// Ranging asks for the ranges of an LP's costs and limits. It implies that Finish is Always.
	Ranging bool

	// Checkpoint, if not nil, is given the best point so far at intervals of CheckpointEvery, or of
	// a minute if that is 0. Its status is [Interrupted], and it serves as a WarmStart. The solve
	// waits for the call, and its result is the same with or without.
	Checkpoint      func(*Solution)
	CheckpointEvery time.Duration
}

// When says whether a stage of the solve runs.
type When int

// The choices.
const (
	Auto When = iota
	Always
	Never
)

func (s *Settings) check() error {
	switch {
	case s.Stop != StopEach && s.Stop != StopNorm:
		return fmt.Errorf("lp: there is no stopping test %d", s.Stop)
	case min(s.Presolve, s.Finish) < Auto || max(s.Presolve, s.Finish) > Never:
		return errors.New("lp: Presolve and Finish must be Auto, Always or Never")
	case s.CheckpointEvery < 0:
		return fmt.Errorf("lp: the interval %v between checkpoints is negative", s.CheckpointEvery)
	case s.Ranging && (s.Finish == Never || s.Stop == StopNorm || s.Tol < 0):
		return errors.New("lp: ranging needs the finish, which these settings rule out")
	}
	return nil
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
	return solve(ctx, model, cmp.Or(settings, &Settings{}), purpose{})
}

// purpose is what [Simplex] and [Solver] ask of a solve, beyond its settings.
type purpose struct {
	dualSlack float64         // if not 0, loosens the tolerance of the reduced costs and the gap by this factor
	basis     []program.Place // to start from, without a point
	terse     bool            // IDS and the conflict are not wanted
	keep      *kept
}

func solve(ctx context.Context, model *Model, settings *Settings, p purpose) (*Solution, error) {
	if err := cmp.Or(model.Validate(), settings.check()); err != nil {
		return nil, err
	}
	return solveShare(ctx, share{given: model, model: model}, settings, p)
}

func solveShare(ctx context.Context, own share, settings *Settings, p purpose) (*Solution, error) {
	s, err := begin(ctx, own, settings, p)
	if err != nil {
		return nil, err
	}
	defer s.End()
	for _, stage := range []func() error{s.checkBounds, s.start, s.presolve, s.iterate, s.keepPoint, s.findFeasible, s.explain} {
		if err := stage(); err != nil {
			return nil, fmt.Errorf("lp: %w", err)
		}
	}
	report := s.End()
	s.solver, s.judge = nil, nil // rank 0 may need their memory for the whole solution
	return s.deliver(s.solution, report), nil
}

// deliver completes a solution, in the caller's terms.
func (s *solving) deliver(found *Solution, r run.Report) *Solution {
	found.Report = pdhg.Report{Status: pdhg.Status(r.Status), Progress: s.model.restate(r.Progress), Threads: r.Threads, SetupTime: r.SetupTime, SolveTime: r.SolveTime}
	s.handBack(found)
	found.Worst, found.VariableNames, found.ConstraintNames = s.given.worstConstraint(found.Activities), s.given.VariableNames, s.given.ConstraintNames
	found.Warnings, found.Pivots = s.Warnings, s.pivots
	return found
}

// solving is the course of the model itself, with what it takes to answer in the model's terms.
type solving struct {
	course
	purpose
	share
	settings *Settings
	solution *Solution
}

func begin(ctx context.Context, own share, settings *Settings, p purpose) (s *solving, err error) {
	m, g := own.model, own.spread.Ranks
	s = &solving{course: course{kept: p.keep}, purpose: p, share: own, settings: settings, solution: new(Solution)}
	if s.program, err = m.program(); err == nil {
		s.program.Spread = own.spread
		s.Run, err = run.Begin(ctx, run.Options{Tol: settings.Tol, MaxIters: settings.MaxIters, TimeLimit: settings.TimeLimit, Threads: settings.Threads, Ranks: g})
	}
	if err != nil {
		return nil, fmt.Errorf("lp: %w", err)
	}
	s.config = judge.Config{Tol: s.Tol, DualSlack: max(p.dualSlack, 1), Each: settings.Stop == StopEach, Warm: g.Any(settings.WarmStart != nil)}
	if report := settings.Progress; report != nil {
		s.config.Report = func(p run.Progress) { report(m.restate(p)) }
	}
	if g.Any(settings.Checkpoint != nil) {
		s.checkpoint = s.checkpoints()
	}
	s.presolving, s.finishing, s.detouring = settings.Presolve, settings.Finish, true
	if settings.Ranging {
		s.finishing = Always
	}
	if settings.Stop == StopNorm || s.Tol < 0 {
		s.finishing = Never
	}
	return s, nil
}

// checkBounds ends the solve of a model whose bounds cross.
func (s *solving) checkBounds() error {
	reason, conflict := s.given.crossedBounds()
	if s.solution.Reason = s.Ranks.First(reason); s.solution.Reason != "" {
		s.Report.Status, s.solution.Conflict = halpern.Infeasible, conflict
	}
	return nil
}

func (s *solving) start() error {
	if s.Over() {
		return nil
	}
	from, err := s.given.start(s.settings.WarmStart)
	if err = s.Ranks.Agree(err); err != nil {
		return err
	}
	from.X, from.Y = s.columns.inward(from.X), s.rows.inward(from.Y)
	if s.basis != nil {
		from.places = s.basis
	}
	return s.setUp(from)
}

// keepPoint copies the ray or the best point to the solution.
func (s *solving) keepPoint() error {
	if r := s.reduction; r != nil {
		s.solution.Presolved = &Size{len(r.RowLower), len(r.Cost), r.A.NNZ()}
	}
	if s.judge == nil {
		return nil
	}
	if s.solution.Ray = s.judge.Ray; s.judge.Ray != nil {
		return nil
	}
	best := s.judge.RestoreBest()
	best.Stalled = best.Stalled || s.stalled && s.Report.Status != halpern.Optimal
	s.Describe(best)
	s.model.fill(s.solution, s.solver.Problem(), &s.solver.Point)
	if s.keepFinish(); !s.terse {
		s.Report.IDS = s.solver.FinalIDS(s.Ctx)
	}
	return nil
}

// findFeasible settles whether a model with an improving ray is unbounded, by
// solving it again without its objective.
func (s *solving) findFeasible() error {
	before := s.Report.Iterations
	if s.Report.Status != halpern.InfeasibleOrUnbounded || before == s.MaxIters {
		return nil
	}
	flat := s.aside(s.program.WithoutObjective(), s.MaxIters-before)
	defer flat.End()
	if flat.finishing = s.finishing; s.config.Report != nil {
		flat.config.Report = func(p run.Progress) {
			progress := run.Unknown(before + p.Iterations)
			progress.PrimalResidual = p.PrimalResidual
			s.config.Report(progress)
		}
	}
	err := flat.solve(start{})
	s.Report.Iterations, s.pivots = before+flat.Report.Iterations, s.pivots+flat.pivots
	switch found := s.solution; flat.Report.Status {
	case halpern.Infeasible:
		s.Report.Status, found.Ray = halpern.Infeasible, flat.judge.Ray
	case halpern.Optimal:
		s.Report.Status, s.Report.PrimalResidual = halpern.Unbounded, flat.judge.RestoreBest().PrimalResidual
		p, z := flat.solver.Problem(), &flat.solver.Point
		found.Values, found.Activities = p.X.Export(z.X), p.Y.Export(z.Activity)
	}
	return err
}
