package dataio

import (
	"io"

	"github.com/saddle/saddle/input"
	"github.com/saddle/saddle/internal/files/solfile"
	"github.com/saddle/saddle/internal/files/text"
	"github.com/saddle/saddle/models"
)

// ReadFit reads a fit that saddle lasso or svm saved, as JSON or CSV, in any release. The fit has
// only its coefficients and intercept. The data have only their names, target and classes, for
// use as a [Task]'s Training.
func ReadFit(r io.Reader, options *input.Options) (*models.Fit, *Data, error) {
	file, err := solfile.ReadEither(r, options)
	if err != nil {
		return nil, nil, err
	}
	report := text.NewReporter(options)
	fit, data := &models.Fit{Coefficients: []float64{}}, &Data{Target: file.Target, Classes: file.Classes}
	if len(file.Constraints) > 0 || file.Stages != nil || len(file.Classes) != 0 && len(file.Classes) != 2 {
		return nil, nil, report.Errorf("this is not a fit: save one with saddle lasso or svm, and --solution")
	}
	if file.Intercept != nil {
		if fit.Intercept = float64(*file.Intercept); !file.Intercept.Known() {
			return nil, nil, report.Errorf("the fit's intercept has no value")
		}
	}
	for _, v := range file.Variables {
		if !v.Value.Known() {
			return nil, nil, report.Errorf("the fit has no value for %s", text.Quote(v.Name))
		}
		fit.Coefficients, data.Names = append(fit.Coefficients, float64(v.Value)), append(data.Names, v.Name)
	}
	return fit, data, nil
}
