package models

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/saddle/saddle/pdhg"
	"github.com/saddle/saddle/sparse"
)

// Training is what a linear model is fitted to. The features need no rescaling.
type Training struct {
	// Features is the matrix A, with a row for each sample.
	Features *sparse.CSR
	// Targets is d, with an entry for each sample.
	Targets []float64
	// Lambda is the weight λ of the penalty, and must be positive. With a Ridge it may be 0.
	Lambda float64
	// Intercept asks for an intercept, which is not penalised.
	Intercept bool
	// Weights, if not nil, multiply each sample's loss. A weight of 2 is the same as the sample twice.
	Weights []float64
	// Ridge is the weight μ of ‖x‖²/2, which makes LASSO the elastic net. Nonnegative keeps its coefficients at 0 or
	// above. An SVM takes neither.
	Ridge       float64
	Nonnegative bool
	// Method is the one to fit by.
	Method Method
	// Penalties, if not nil, multiply both λ and μ for each feature of LASSO. A feature whose entry is 0 is not penalised.
	Penalties []float64
	// SquaredHinge squares the SVM's loss.
	SquaredHinge bool
}

// Method is a way to fit a linear model.
type Method int

const (
	// MethodAuto starts with coordinate descent, and hands over to PDHG if that crawls. It gives coordinate descent
	// the work of MaxIters steps of PDHG. With a negative Tol it is PDHG alone.
	MethodAuto Method = iota
	// MethodPDHG is PDHG alone.
	MethodPDHG
	// MethodCoordinate is coordinate descent alone. MaxIters then limits its epochs.
	MethodCoordinate
)

// String returns the method's name on the command line, such as "coordinate".
func (m Method) String() string {
	if m < MethodAuto || m > MethodCoordinate {
		return fmt.Sprintf("Method(%d)", int(m))
	}
	return [...]string{"auto", "pdhg", "coordinate"}[m]
}

// Fit is a linear model, with the report of the solve that found it.
type Fit struct {
	pdhg.Report
	Coefficients []float64
	// Intercept is 0 unless one was asked for.
	Intercept float64
	// Method is the one that led to the answer. Epochs counts the passes of coordinate descent over its working
	// sets, as Iterations counts the steps of PDHG.
	Method Method
	Epochs int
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
	// RMSE is the root of the mean squared error, and R2 the fraction of the targets' variance that is explained.
	RMSE, R2 float64
	// Accuracy is the fraction of the samples whose prediction is positive just if the target is.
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
	if err := cmp.Or(checkRidge(t.Ridge), t.checkPenalties()); err != nil {
		return err
	}
	switch {
	case t.Method < MethodAuto || t.Method > MethodCoordinate:
		return fmt.Errorf("models: there is no %v", t.Method)
	case t.Weights == nil:
		return nil
	case len(t.Weights) != len(t.Targets):
		return fmt.Errorf("models: %d samples with %d weights", len(t.Targets), len(t.Weights))
	}
	for i, w := range t.Weights {
		if !(w >= 0 && w <= math.MaxFloat64) {
			return fmt.Errorf("models: the weight of sample %d is %v, but must be finite and not negative", i, w)
		}
	}
	if sum := total(t.Weights); !(sum > 0 && sum <= math.MaxFloat64) {
		return fmt.Errorf("models: the weights add up to %v", sum)
	}
	return nil
}

func (t Training) checkPenalties() error {
	if _, cols := t.Features.Dims(); t.Penalties != nil && len(t.Penalties) != cols {
		return fmt.Errorf("models: %d features with %d penalties", cols, len(t.Penalties))
	}
	for j, p := range t.Penalties {
		if !(p >= 0 && p <= math.MaxFloat64) {
			return fmt.Errorf("models: the penalty of feature %d is %v, but must be finite and not negative", j, p)
		}
	}
	return nil
}

func checkPenalty(lambda, ridge float64) error {
	if err := checkRidge(ridge); err != nil {
		return err
	}
	if lambda == 0 && ridge > 0 {
		return nil
	}
	return checkLambda(lambda)
}

func checkRidge(ridge float64) error {
	if !(ridge >= 0 && ridge <= math.MaxFloat64) {
		return fmt.Errorf("models: the ridge is %v, but must be finite and not negative", ridge)
	}
	return nil
}

// weight returns that of sample i.
func (t Training) weight(i int) float64 {
	if t.Weights == nil {
		return 1
	}
	return t.Weights[i]
}

func total(v []float64) (sum float64) {
	for _, e := range v {
		sum += e
	}
	return sum
}
