package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strconv"
	"time"

	"github.com/spf13/cobra"
	"gonum.org/v1/plot/plotter"

	"github.com/saddle/saddle/cmd/saddle/internal/choices"
	"github.com/saddle/saddle/internal/files/chart"
	"github.com/saddle/saddle/lp/lpio"
	"github.com/saddle/saddle/pdhg"
)

type traceCommand struct {
	*app
	settings     pdhg.StepSettings
	iters, every int
	plot         string
	ids, kkt     plotter.XYs
}

func (a *app) traceCommand() *cobra.Command {
	t := &traceCommand{app: a, iters: 1000, every: 1}
	command := &cobra.Command{
		Use:   "trace MODEL",
		Short: "Print IDS along the iterates of a plain method, as CSV",
		Long: `Run a plain method of Lu and Yang's paper on the unscaled LP or QP, and print
IDS and the squared KKT residual as CSV. IDS never rises. To get an answer fast,
use solve.`,
		Example: "  saddle trace plan.mps --iters 2000 --plot plan.png > plan.csv\n  saddle trace plan.mps --method admm --iters 100",
		Args:    arguments("MODEL"),
		RunE:    a.action(t.run),
	}
	flags := command.Flags()
	flags.Var(count(&t.iters, 0), "iters", "take `N` steps")
	flags.Var(count(&t.every, 1), "every", "print every `N`th iterate, and the last")
	flags.Var(positive(&t.settings.Tau), "step", "the step s (default: 1/(2‖A‖))")
	choice(command, "method", &t.settings.Method, choices.Method, "the method (default pdhg)")
	choice(command, "ids", &t.settings.AGD, map[string]bool{"sweep": false, "agd": true},
		"how pdhg and ladmm compute IDS: by dual sweeps, or the paper's Algorithm 2 (default sweep)")
	threadsFlag(command, &t.settings.Threads)
	flags.StringVar(&t.plot, "plot", "", "draw the trace in a .png, .svg or .pdf `FILE`")
	a.textLimitFlags(command)
	return command
}

func (t *traceCommand) run(ctx context.Context, args []string) error {
	if t.plot != "" {
		if _, err := chart.Format(t.plot); err != nil {
			return usageError{err}
		}
		if err := checkOutput(t.plot); err != nil {
			return err
		}
	}
	model, err := load(ctx, t.app, args[0], lpio.Read)
	if err != nil {
		return err
	}
	problem, err := model.Problem()
	if err != nil {
		return fmt.Errorf("%s: %w", displayName(args[0]), err)
	}
	stepper, err := pdhg.NewStepper(ctx, problem, &t.settings)
	if err != nil {
		return fmt.Errorf("%s: %w", displayName(args[0]), err)
	}
	defer stepper.Close()

	out := bufio.NewWriter(t.stdout)
	err = errors.Join(t.trace(ctx, stepper, out), out.Flush())
	if t.plot != "" {
		err = errors.Join(err, t.draw(filepath.Base(displayName(args[0]))))
	}
	return err
}

func (t *traceCommand) trace(ctx context.Context, stepper *pdhg.Stepper, out *bufio.Writer) error {
	line := []byte("iteration,ids,ids_lower,kkt_squared,inner_iterations\n")
	flushed := time.Now()
	for k := 0; ; k++ {
		if k%t.every == 0 || k == t.iters {
			ids, err := stepper.IDS(ctx)
			if err != nil {
				return err
			}
			kkt := stepper.KKTSquared()
			line = strconv.AppendInt(line, int64(k), 10)
			for _, v := range [...]float64{ids.Upper, ids.Lower, kkt} {
				line = strconv.AppendFloat(append(line, ','), v, 'g', -1, 64)
			}
			line = strconv.AppendInt(append(line, ','), int64(ids.Iterations), 10)
			if _, err = out.Write(append(line, '\n')); err == nil && time.Since(flushed) > time.Second/4 {
				err, flushed = out.Flush(), time.Now()
			}
			if line = line[:0]; t.plot != "" {
				t.ids, t.kkt = append(t.ids, plotter.XY{X: float64(k), Y: ids.Upper}), append(t.kkt, plotter.XY{X: float64(k), Y: kkt})
			}
			if err != nil || k == t.iters {
				return err
			}
		}
		if err := stepper.Step(ctx); err != nil {
			return err
		}
	}
}

func (t *traceCommand) draw(title string) error {
	p, err := chart.Convergence(title, chart.Series{Name: "IDS", Points: t.ids}, chart.Series{Name: "squared KKT residual", Points: t.kkt})
	if err != nil {
		return err
	}
	return chart.Save(t.plot, 7.5, 4.5, p)
}
