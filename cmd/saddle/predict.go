package main

import (
	"context"
	"encoding/csv"
	"io"

	"github.com/spf13/cobra"

	"github.com/saddle/saddle/input"
	"github.com/saddle/saddle/internal/files/text"
	"github.com/saddle/saddle/models"
	"github.com/saddle/saddle/models/dataio"
)

func (a *app) predictCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "predict FIT DATA",
		Short: "Apply a saved fit to a data set, and print the predictions as CSV",
		Long: `Apply a fit that lasso or svm saved with --solution. Features are matched by name.
Other columns are ignored, so the data need no target.`,
		Example: "  saddle predict fit.json new-houses.csv > prices.csv",
		Args:    arguments("FIT", "DATA"),
		RunE:    a.action(a.predict),
	}
	a.textLimitFlags(command)
	return command
}

func (a *app) predict(ctx context.Context, args []string) error {
	task := dataio.Task{Unlabelled: true}
	fit, err := load(ctx, a, args[0], unwarned(func(r io.Reader, options *input.Options) (fit *models.Fit, err error) {
		fit, task.Training, err = dataio.ReadFit(r, options)
		return fit, err
	}))
	if err != nil {
		return err
	}
	data, err := load(ctx, a, args[1], dataReader(task))
	if err != nil {
		return err
	}
	out, classes := csv.NewWriter(a.stdout), task.Training.Classes
	write := func(cells ...string) { _ = out.Write(cells[:1+len(classes)/2]) } // out.Error reports a failure
	write("prediction", "score")
	for _, score := range fit.Predict(data.Features) {
		switch {
		case len(classes) == 0:
			write(text.Format(score))
		case score > 0:
			write(escaped(classes[1], ""), text.Format(score))
		default:
			write(escaped(classes[0], ""), text.Format(score))
		}
	}
	out.Flush()
	return out.Error()
}

func dataReader(task dataio.Task) reader[*dataio.Data] {
	return func(r io.Reader, options *input.Options) (*dataio.Data, []input.Warning, error) {
		defer collectAfterReading()
		return dataio.Read(r, task, options)
	}
}
