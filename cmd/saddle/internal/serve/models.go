package serve

import (
	"cmp"
	"context"
	"fmt"

	"github.com/saddle/saddle/cmd/saddle/internal/choices"
	"github.com/saddle/saddle/internal/machine/memory"
	"github.com/saddle/saddle/internal/machine/pages"
	"github.com/saddle/saddle/models"
	"github.com/saddle/saddle/pdhg"
)

func (f fields) modelSettings() *pdhg.Settings {
	return &pdhg.Settings{Tol: f.Tol, MaxIters: f.MaxIters, TimeLimit: f.timeLimit(), Threads: f.Threads, NoIDS: true}
}

// fit answers with a linear model. With folds, that is the best of a path.
func (s *server) fit(ctx context.Context, in *frame, given fields, out *frame) (any, error) {
	t, err := in.training(given)
	if err != nil {
		return nil, err
	}
	var fit *models.Fit
	var best int
	switch {
	case given.Classify:
		fit, err = models.SVM(ctx, t, given.modelSettings())
	case given.Folds == 0:
		fit, err = models.Lasso(ctx, t, given.modelSettings())
	default:
		var path *models.Path
		if path, err = models.LassoCV(ctx, t, in.validation(given.Folds), given.modelSettings()); err == nil {
			fit, best = path.Fits[path.Best], path.Best
			for _, errors := range path.FoldErrors {
				out.floats["errors"] = append(out.floats["errors"], errors...)
			}
		}
	}
	if err != nil {
		return nil, err
	}
	out.floats["coefficients"], out.floats["intercept"], out.floats["progress"] = fit.Coefficients, []float64{fit.Intercept}, measures(fit.Progress)
	return object{"status": fit.Status.String(), "stage": fit.Stage, "epochs": fit.Epochs, "best": best}, nil
}

func (f *frame) training(given fields) (t models.Training, err error) {
	t = models.Training{
		Targets: f.floats["targets"], Weights: f.floats["weights"], Penalties: f.floats["penalties"],
		Lambda: given.Lambda, Ridge: given.Ridge, Intercept: given.Intercept, Nonnegative: given.Nonnegative, SquaredHinge: given.Squared,
	}
	if f.indexes["X.starts"] == nil {
		err = f.indexDense("X", given.Rows, given.Columns)
	}
	var unknown error
	t.Method, unknown = choose("method", given.Method, choices.Fitter)
	if err = cmp.Or(err, unknown); err == nil {
		t.Features, err = f.matrix("X", given.Rows, given.Columns)
	}
	return t, err
}

// indexDense supplies the indexes of a matrix that was sent as values alone.
func (f *frame) indexDense(name string, rows, cols int) error {
	entries := len(f.floats[name+".values"])
	if rows < 1 || cols < 1 || entries/rows != cols || entries%rows != 0 {
		return fmt.Errorf("%s has %d values, and is %d×%d", name, entries, rows, cols)
	}
	if err := memory.Check(8 * int64(entries+rows)); err != nil {
		return err
	}
	starts, columns := make([]int, rows+1), pages.Make[int](entries)
	for j := range cols {
		columns[j] = j
	}
	for i := range rows {
		starts[i+1] = starts[i] + copy(columns[starts[i]:], columns[:cols])
	}
	f.indexes[name+".starts"], f.indexes[name+".columns"] = starts, columns
	return nil
}

func (f *frame) validation(folds int) models.Validation {
	v := models.Validation{Lambdas: f.floats["lambdas"], Ridges: f.floats["ridges"]}
	for k := range min(folds, len(f.indexes)) {
		v.Splits = append(v.Splits, models.Split{Train: f.indexes[fmt.Sprint("train.", k)], Test: f.indexes[fmt.Sprint("test.", k)]})
	}
	return v
}
