package main

import (
	"errors"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"

	"github.com/saddle/saddle/internal/files/chart"
	"github.com/saddle/saddle/internal/files/solfile"
	"github.com/saddle/saddle/models"
)

func (f *fitCommand) checkPlot(data string) error {
	if f.plot == "" {
		return nil
	}
	if f.validation.Folds == 0 {
		return usagef("--plot draws the path of --cv, which is missing")
	}
	if _, err := chart.Format(f.plot); err != nil {
		return usageError{err}
	}
	return checkOutput(f.plot, data, f.test)
}

func (f *fitCommand) errorName() string {
	if f.task.Classify {
		return "share misclassified"
	}
	return "mean squared error"
}

// describeChoice adds what cross-validation found to the file, and returns its lines of the summary.
func (f *fitCommand) describeChoice(file *solfile.File, path *models.Path) string {
	if path == nil {
		return ""
	}
	if path.Best == len(path.Lambdas)-1 {
		f.say("warning: the best λ is the last of the path, so a smaller --lambda may do better")
	}
	var lines fields
	file.ValidationError = new(solfile.Number(path.Errors[path.Best]))
	lines.add("lambda", "%.6g, the best of %d from %.3g to %.3g", f.training.Lambda, len(path.Lambdas), path.Lambdas[0], path.Lambdas[len(path.Lambdas)-1])
	lines.add("validation error", "%.6g, the %s in %d folds", *file.ValidationError, f.errorName(), f.validation.Folds)
	return lines.String()
}

// drawPath plots the coefficients and the validation error against λ. The largest coefficients
// are named, and the next are grey.
func (f *fitCommand) drawPath(path *models.Path, names []string) error {
	if f.plot == "" {
		return nil
	}
	along := func(y func(k int) float64) plotter.XYs {
		points := make(plotter.XYs, len(path.Lambdas))
		for k, lambda := range path.Lambdas {
			points[k] = plotter.XY{X: lambda, Y: y(k)}
		}
		return points
	}
	const mostDrawn = 100
	largest := largestFirst(path.Fits[len(path.Fits)-1].Coefficients)
	var series []chart.Series
	for _, j := range largest[:min(len(largest), mostDrawn)] {
		series = append(series, chart.Series{Name: names[j], Points: along(func(k int) float64 { return path.Fits[k].Coefficients[j] })})
	}
	coefficients, validation := chart.New("Coefficients", "λ", ""), chart.New("Validation", "λ", f.errorName())
	err := errors.Join(chart.Lines(coefficients, series...), chart.Lines(validation, chart.Series{Points: along(func(k int) float64 { return path.Errors[k] })}))
	validation.Legend.Top = false
	for _, p := range []*plot.Plot{coefficients, validation} {
		err = errors.Join(err, chart.Mark(p, "chosen", f.training.Lambda))
		chart.Logarithmic(&p.X)
	}
	if err != nil {
		return err
	}
	return chart.Save(f.plot, 5, 4, coefficients, validation)
}
