package main

import (
	"context"
	"errors"
	"io"
	"time"

	"github.com/spf13/cobra"

	"github.com/saddle/saddle/input"
	"github.com/saddle/saddle/internal/files/solfile"
	"github.com/saddle/saddle/models"
	"github.com/saddle/saddle/models/dataio"
	"github.com/saddle/saddle/pdhg"
)

// fitCommand is lasso or svm.
type fitCommand struct {
	solving
	fit      func(context.Context, models.Training, *pdhg.Settings) (*models.Fit, error)
	task     dataio.Task
	training models.Training
	solution solutionPath
	test     string
}

func (a *app) lassoCommand() *cobra.Command {
	f := &fitCommand{solving: solving{app: a}, fit: models.Lasso}
	return f.complete(&cobra.Command{
		Use:     "lasso DATA --lambda L",
		Short:   "Fit a sparse linear regression to a CSV, TSV or LIBSVM file",
		Long:    "Minimise ‖Ax − d‖²/2 + λ‖x‖₁, for the features A and targets d of a CSV, TSV or\nLIBSVM file.",
		Example: "  saddle lasso houses.csv --target price --lambda 100 --intercept --solution fit.csv",
	})
}

func (a *app) svmCommand() *cobra.Command {
	f := &fitCommand{solving: solving{app: a}, fit: models.SVM, task: dataio.Task{Classify: true}}
	command := f.complete(&cobra.Command{
		Use:     "svm DATA --lambda L",
		Short:   "Fit a linear classifier to a CSV, TSV or LIBSVM file",
		Long:    "Minimise λ‖x‖²/2 + the mean of max(0, 1 − dᵢ·Aᵢx), for the features A and two\nlabels of a CSV, TSV or LIBSVM file. The larger label is dᵢ = +1.",
		Example: "  saddle svm train.svm --lambda 0.01 --intercept --test held-out.svm",
	})
	command.Flags().StringVar(&f.test, "test", "", "report the accuracy on this `DATA` too")
	return command
}

func (f *fitCommand) complete(command *cobra.Command) *cobra.Command {
	command.Args, command.RunE = arguments("DATA"), f.action(f.run)
	f.register(command)
	f.solution.register(command)
	lambdaFlag(command, &f.training.Lambda, "the weight λ of the penalty")
	command.Flags().BoolVar(&f.training.Intercept, "intercept", false, "fit an intercept, which is not penalised")
	command.Flags().StringVar(&f.task.Target, "target", "", "the `NAME` of a table's target column (default: the last)")
	f.textLimitFlags(command)
	return command
}

func (f *fitCommand) read(r io.Reader, options *input.Options) (*dataio.Data, []input.Warning, error) {
	return dataio.Read(r, f.task, options)
}

func (f *fitCommand) run(ctx context.Context, args []string) error {
	if err := f.solution.check(args[0], f.test); err != nil {
		return err
	}
	began := time.Now()
	data, err := load(ctx, f.app, args[0], f.read)
	var test *dataio.Data
	if err == nil && f.test != "" {
		f.task.Training = data
		test, err = load(ctx, f.app, f.test, f.read)
	}
	if err != nil {
		return err
	}
	reading := time.Since(began)

	f.training.Features, f.training.Targets = data.Features, data.Targets
	fit, err := watch(&f.solving, func(s *pdhg.Settings) (*models.Fit, error) { return f.fit(ctx, f.training, s) })
	if err != nil {
		return err
	}
	file := &solfile.File{Format: solfile.Format, Summary: summarise(fit.Report, solfile.SizeOf(data.Features))}
	file.ReadSeconds = solfile.Number(reading.Seconds())
	extra := f.describe(file, fit, data, test)
	err = f.solution.save(f.app, file)
	return errors.Join(err, f.report(fit.Report, file.Summary, extra))
}

// describe adds the model to the file, and returns its lines of the summary.
func (f *fitCommand) describe(file *solfile.File, fit *models.Fit, data, test *dataio.Data) string {
	nonzero := 0
	for j, v := range fit.Coefficients {
		file.Variables = append(file.Variables, solfile.Variable{Name: data.Names[j], Value: solfile.Number(v), ReducedCost: solfile.Unknown})
		if v != 0 {
			nonzero++
		}
	}
	var lines fields
	if file.Lambda, file.Target = new(solfile.Number(f.training.Lambda)), data.Target; data.Target != "" {
		lines.add("target", "the column %q", data.Target)
	}
	lines.add("coefficients", "%d of %d are not zero", nonzero, len(fit.Coefficients))
	if f.training.Intercept {
		file.Intercept = new(solfile.Number(fit.Intercept))
	}
	lines.number("intercept", "%.10g", file.Intercept)
	if f.task.Classify {
		file.Classes, file.TrainingAccuracy, file.TestAccuracy = data.Classes, accuracy(fit, data), accuracy(fit, test)
		lines.add("classes", "%q is −1, %q is +1", data.Classes[0], data.Classes[1])
	}
	lines.number("training accuracy", "%.4f", file.TrainingAccuracy)
	lines.number("test accuracy", "%.4f", file.TestAccuracy)
	return lines.String()
}

func accuracy(fit *models.Fit, data *dataio.Data) *solfile.Number {
	if data == nil {
		return nil
	}
	right := 0.0
	for i, score := range fit.Predict(data.Features) {
		if score > 0 == (data.Targets[i] > 0) {
			right++
		}
	}
	return new(solfile.Number(right / float64(len(data.Targets))))
}
