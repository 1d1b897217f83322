package main

import (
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
	solution           solutionPath
	warmStart          string
	stages             lp.Settings
	show               int
	maximize, minimize bool
}

func (a *app) solveCommand() *cobra.Command {
	s := &solveCommand{solving: solving{app: a}}
	command := &cobra.Command{
		Use:   "solve MODEL",
		Short: "Solve an LP or convex QP from an MPS, QPS or LP file",
		Long: `Solve an LP or convex QP from an MPS, QPS or CPLEX LP file, which may be
compressed. Integer variables are relaxed. Ctrl-C stops at the best point so far.`,
		Example: "  saddle solve plan.mps.gz --tol 1e-8 --solution plan.json\n  saddle solve edited.lp --warm-start plan.json",
		Args:    arguments("MODEL"),
		RunE:    a.action(s.run),
	}
	s.register(command)
	s.solution.register(command)
	command.Flags().StringVar(&s.warmStart, "warm-start", "", "start from a JSON solution `FILE`, matched by name")
	command.Flags().BoolVar(&s.maximize, "maximize", false, "maximise, whatever the file says")
	command.Flags().BoolVar(&s.minimize, "minimize", false, "minimise, whatever the file says")
	command.MarkFlagsMutuallyExclusive("maximize", "minimize")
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
	if s.stages.Ranging && (s.stages.Finish == lp.Never || s.stages.Stop == lp.StopNorm || s.settings.Tol < 0) {
		return usagef("--ranging needs the finish, which --finish never, --stop norm and --tol 0 rule out")
	}
	if err := s.solution.check(args[0]); err != nil {
		return err
	}
	began := time.Now()
	model, err := load(ctx, s.app, args[0], lpio.Read)
	if err != nil {
		return err
	}
	model.Maximize = s.maximize || model.Maximize && !s.minimize
	settings := s.stages
	if s.warmStart != "" {
		if settings.WarmStart, err = load(ctx, s.app, s.warmStart, unwarned(lpio.ReadSolution)); err != nil {
			return err
		}
	}
	reading := time.Since(began)

	solution, err := watch(&s.solving, func(o *pdhg.Settings) (*lp.Solution, error) {
		settings.Tol, settings.MaxIters, settings.TimeLimit, settings.Threads, settings.Progress = o.Tol, o.MaxIters, o.TimeLimit, o.Threads, o.Progress
		return lp.Solve(ctx, model, &settings)
	})
	if err != nil {
		return fmt.Errorf("%s: %w", displayName(args[0]), err)
	}
	for _, warning := range solution.Warnings {
		s.say("warning: %s: %s", displayName(args[0]), warning)
	}
	var captured solfile.Capture
	if err := lpio.WriteSolution(&captured, model, solution); err != nil {
		return err
	}
	file := captured.File
	file.ReadSeconds = solfile.Number(reading.Seconds())
	err = s.solution.save(s.app, file)
	return errors.Join(err, s.report(solution.Report, file.Summary, stageLines(file.Summary), listing{model, solution, s.show}.String()))
}
