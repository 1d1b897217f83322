package models

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/saddle/saddle/internal/machine/memory"
	"github.com/saddle/saddle/pdhg"
	"github.com/saddle/saddle/prox"
	"github.com/saddle/saddle/sparse"
)

// Training is what a linear model is fitted to. The features need no rescaling.
type Training struct {
	// Features is the matrix A, with a row for each sample.
	Features *sparse.CSR
	// Targets is d, with an entry for each sample.
	Targets []float64
	// Lambda is the weight λ of the penalty, and must be positive.
	Lambda float64
	// Intercept asks for an intercept, which is not penalised.
	Intercept bool
}

// Fit is a linear model, with the report of the solve that found it.
type Fit struct {
	pdhg.Report
	Coefficients []float64
	// Intercept is 0 unless one was asked for.
	Intercept float64
}

// Predict returns Coefficients·row + Intercept for each row of features. An SVM's
// class is the sign of that. It panics if the number of columns is wrong.
func (f *Fit) Predict(features *sparse.CSR) []float64 {
	rows, _ := features.Dims()
	scores := make([]float64, rows)
	features.MulVec(scores, f.Coefficients)
	for i := range scores {
		scores[i] += f.Intercept
	}
	return scores
}

// Score says how well a fit predicts some targets.
type Score struct {
	// RMSE is the root of the mean squared error, and R2 the share of the targets' variance that is explained.
	RMSE, R2 float64
	// Accuracy is the share of the samples whose prediction is positive just if the target is.
	Accuracy float64
}

// Score compares the fit's predictions with the targets. It panics if a length is wrong.
func (f *Fit) Score(features *sparse.CSR, targets []float64) (s Score) {
	predictions, n := f.Predict(features), float64(len(targets))
	if len(predictions) != len(targets) {
		panic(fmt.Sprintf("models: %d samples with %d targets", len(predictions), len(targets)))
	}
	var misfit, spread float64
	mean := total(targets) / n
	for i, d := range targets {
		misfit, spread = misfit+float64((predictions[i]-d)*(predictions[i]-d)), spread+float64((d-mean)*(d-mean))
		if predictions[i] > 0 == (d > 0) {
			s.Accuracy++
		}
	}
	return Score{RMSE: math.Sqrt(misfit / n), R2: 1 - misfit/spread, Accuracy: s.Accuracy / n}
}

func (t Training) validate() error {
	if t.Features == nil {
		return errors.New("models: there are no features")
	}
	if rows, _ := t.Features.Dims(); rows != len(t.Targets) || rows == 0 {
		return fmt.Errorf("models: %d samples with %d targets", rows, len(t.Targets))
	}
	for i, d := range t.Targets {
		if math.IsNaN(d) || math.IsInf(d, 0) {
			return fmt.Errorf("models: the target of sample %d is %v", i, d)
		}
	}
	return nil
}

// A fitter fits one kind of linear model to one set, for any λ. Each fit starts from the last.
type fitter struct {
	design
	model
	offset float64 // that was taken off the targets
	// penalise returns f for a λ.
	penalise func(lambda float64) prox.Separable
}

func fitOnce(ctx context.Context, prepare func(Training) (*fitter, error), t Training, settings *pdhg.Settings) (*Fit, error) {
	if err := cmp.Or(t.validate(), checkLambda(t.Lambda)); err != nil {
		return nil, err
	}
	f, err := prepare(t)
	if err != nil {
		return nil, err
	}
	return f.fitAt(ctx, t.Lambda, settings)
}

func (f *fitter) fitAt(ctx context.Context, lambda float64, settings *pdhg.Settings) (*Fit, error) {
	f.spec.F = f.penalise(lambda)
	x, report, err := f.solve(ctx, settings)
	if err != nil {
		return nil, err
	}
	fit := f.fit(x, report)
	fit.Intercept += f.offset
	return fit, nil
}

// design is the matrix that the solver sees. With an intercept it ends in a column
// of ones, and its dense columns are centred: otherwise one that is far from 0,
// such as a year, is all but parallel to the ones.
type design struct {
	*sparse.CSR
	means []float64 // taken off each feature; nil without an intercept
}

// design multiplies each row by its sign, unless signs is nil.
func (t Training) design(signs []float64) (design, error) {
	a := t.Features
	if !t.Intercept && signs == nil {
		return design{CSR: a}, nil
	}
	rows, cols := a.Dims()
	var d design
	var dense []int // the columns that have an entry in every row
	if t.Intercept {
		d.means, dense = denseMeans(a)
		dense = append(dense, cols)
		cols++
	}
	if err := memory.Check(16 * (int64(a.NNZ()) + 2*int64(rows))); err != nil {
		return d, fmt.Errorf("models: %w", err)
	}
	starts, columns, values := make([]int, 1, rows+1), make([]int, 0, a.NNZ()+rows), make([]float64, 0, a.NNZ()+rows)
	gathered := make([]float64, cols)
	for i := range rows {
		sign := 1.0
		if signs != nil {
			sign = signs[i]
		}
		js, vs := a.Row(i)
		for k, j := range js {
			if d.means != nil && d.means[j] != 0 {
				gathered[j] += vs[k]
			} else {
				columns, values = append(columns, j), append(values, sign*vs[k])
			}
		}
		for _, j := range dense {
			v := 1.0
			if j < len(d.means) {
				v, gathered[j] = gathered[j]-d.means[j], 0
			}
			columns, values = append(columns, j), append(values, sign*v)
		}
		starts = append(starts, len(columns))
	}
	var err error
	if d.CSR, err = sparse.NewCSR(rows, cols, starts, columns, values); err != nil {
		return d, fmt.Errorf("models: the features are too large to centre: %w", err)
	}
	return d, nil
}

// denseMeans returns the mean of each column that is over half full and 0 for the
// rest, and lists the columns with a mean.
func denseMeans(a *sparse.CSR) (means []float64, listed []int) {
	rows, cols := a.Dims()
	means, counts := make([]float64, cols), make([]int, cols)
	a.DoNonZero(func(_, j int, v float64) {
		means[j] += v
		counts[j]++
	})
	for j := range means {
		if means[j] /= float64(rows); 2*counts[j] <= rows {
			means[j] = 0
		} else if means[j] != 0 {
			listed = append(listed, j)
		}
	}
	return means, listed
}

// penalty returns v for each feature, and 0 for the intercept.
func (d design) penalty(v float64) []float64 {
	if d.means == nil {
		return []float64{v}
	}
	all := make([]float64, len(d.means)+1)
	for j := range d.means {
		all[j] = v
	}
	return all
}

// fit undoes the centring.
func (d design) fit(x []float64, report pdhg.Report) *Fit {
	f := &Fit{Report: report, Coefficients: x}
	if n := len(d.means); d.means != nil {
		f.Coefficients, f.Intercept = x[:n:n], x[n]
		for j, mean := range d.means {
			f.Intercept -= float64(mean * x[j])
		}
	}
	return f
}
