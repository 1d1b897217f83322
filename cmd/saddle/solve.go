package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/saddle/saddle/cmd/saddle/internal/choices"
	"github.com/saddle/saddle/internal/files/solfile"
	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/lp/lpio"
	"github.com/saddle/saddle/pdhg"
)

type solveCommand struct {
	solving
	solution, checkpoint solutionPath
	warmStart            string
	stages               lp.Settings
	show                 int
	maximize, minimize   bool
}

func (a *app) solveCommand() *cobra.Command {
	s := &solveCommand{solving: solving{app: a}}
	command := &cobra.Command{
		Use:   "solve MODEL",
		Short: "Solve an LP, convex QP or cone program from an MPS, QPS, LP or CBF file",
		Long: `Solve an LP, a convex QP or a program with second-order and exponential cones,
from an MPS, QPS, CPLEX LP or CBF file, which may be compressed. Integer
variables are relaxed. Ctrl-C stops at the best point so far.
Under mpirun, a build with -tags mpi shares the solve among the ranks.`,
		Example: "  saddle solve plan.mps.gz --tol 1e-8 --solution plan.json\n  saddle solve edited.lp --warm-start plan.json",
		Args:    arguments("MODEL"),
		RunE:    a.action(s.run),
	}
	s.register(command, modelAdvice)
	s.solution.register(command)
	command.Flags().StringVar(&s.warmStart, "warm-start", "", "start from a JSON solution `FILE`, matched by name")
	command.Flags().StringVar((*string)(&s.checkpoint), "checkpoint", "", "save the best point to a JSON `FILE` at intervals and at the end, for --warm-start")
	command.Flags().Var(duration(&s.stages.CheckpointEvery), "checkpoint-every", "the interval between checkpoints: seconds, or such as 5m (default 1m)")
	command.Flags().BoolVar(&s.maximize, "maximize", false, "maximise, whatever the file says")
	command.Flags().BoolVar(&s.minimize, "minimize", false, "minimise, whatever the file says")
	command.MarkFlagsMutuallyExclusive("maximize", "minimize")
	choice(command, "method", &s.stages.Method, choices.Solver, "the method to solve by; the finish follows it (default auto)")

	choice(command, "stop", &s.stages.Stop, choices.Stop,
		"hold each constraint to the tolerance, or only their norm, as other first-order solvers do (default each)")
	choice(command, "presolve", &s.stages.Presolve, choices.When, "when to remove the rows and columns that need no solving (default auto)")
	choice(command, "finish", &s.stages.Finish, choices.When, "when to end on a vertex of an LP, or the active set of a QP (default auto)")
	command.Flags().BoolVar(&s.stages.Ranging, "ranging", false, "give the ranges of an LP's costs and limits; implies --finish always")
	showFlag(command, &s.show, "variables and constraints")
	a.textLimitFlags(command)
	return command
}

func (s *solveCommand) run(ctx context.Context, args []string) error {
	if err := s.job.agree(s.check(args[0])); err != nil {
		return err
	}
	began := time.Now()
	model, err := s.loadModel(ctx, args[0])
	if err != nil {
		return err
	}
	model.Maximize = s.maximize || model.Maximize && !s.minimize
	settings := s.stages
	if s.warmStart != "" && s.job.leads() {
		settings.WarmStart, err = load(ctx, s.app, s.warmStart, unwarned(lpio.ReadSolution))
	}
	if err = s.job.agree(err); err != nil {
		return err
	}
	reading := time.Since(began)

	if s.checkpoint != "" && s.job.leads() {
		settings.Checkpoint = func(best *lp.Solution) {
			if err := s.checkpoint.save(s.app, fileOf(model, best, reading)); err != nil {
				s.say("warning: the solve goes on without this checkpoint: %v", err)
			}
		}
	}
	solution, err := watch(&s.solving, func(o *pdhg.Settings) (*lp.Solution, error) {
		settings.Tol, settings.MaxIters, settings.TimeLimit, settings.Threads, settings.Progress = o.Tol, o.MaxIters, o.TimeLimit, o.Threads, o.Progress
		settings.NoIDS = o.NoIDS
		return s.job.solve(ctx, model, settings)
	})
	if errors.Is(err, lp.ErrMethod) {
		return usagef("%s: %w", displayName(args[0]), err)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", displayName(args[0]), err)
	}
	if !s.job.leads() {
		return nil
	}
	for _, warning := range solution.Warnings {
		s.say("warning: %s: %s", displayName(args[0]), warning)
	}
	file := fileOf(model, solution, reading)
	if err = s.solution.save(s.app, file); solution.Values != nil { // or the last checkpoint is the better
		err = errors.Join(err, s.checkpoint.save(s.app, file))
	}
	return errors.Join(err, s.report(solution.Report, file.Summary, stageLines(file.Summary), listing{model, solution, s.show}.String()))
}

// check finds what is wrong with the flags, before long work.
func (s *solveCommand) check(modelPath string) error {
	switch stages := &s.stages; {
	case stages.Ranging && (stages.Finish == lp.Never || stages.Stop == lp.StopNorm || s.settings.Tol < 0):
		return usagef("--ranging needs the finish, which --finish never, --stop norm and --tol 0 rule out")
	case s.job.world != nil && (stages.Ranging || stages.Finish == lp.Always || stages.Presolve == lp.Always):
		return usagef("--presolve always, --finish always and --ranging need the whole model in one process, and so not mpirun")
	case stages.Method > lp.MethodPDHG && s.settings.Tol < 0:
		return usagef("--method %v needs a tolerance: only pdhg can run with --tol 0", stages.Method)
	case stages.Method > lp.MethodPDHG && s.job.world != nil:
		return usagef("--method %v needs the whole model in one process, and so not mpirun", stages.Method)
	case s.checkpoint == "" && stages.CheckpointEvery != 0:
		return usagef("--checkpoint-every needs --checkpoint")
	case s.checkpoint != "" && extension(string(s.checkpoint)) != ".json":
		return usagef("a checkpoint is JSON, so end %s in .json", s.checkpoint)
	case !s.job.leads():
		return nil
	}
	return cmp.Or(s.solution.check(modelPath), s.checkpoint.check(modelPath))
}

func fileOf(model *lp.Model, solution *lp.Solution, reading time.Duration) *solfile.File {
	var captured solfile.Capture
	_ = lpio.WriteSolution(&captured, model, solution) // a capture cannot fail
	captured.File.ReadSeconds = solfile.Number(reading.Seconds())
	return captured.File
}
