package models

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/machine/exact"
	"github.com/saddle/saddle/internal/machine/team"
	"github.com/saddle/saddle/pdhg"
)

// Validation says how to cross-validate.
type Validation struct {
	// Folds is the number of parts, each of which is predicted from the rest. It is at least 2.
	Folds int
	// Seed shuffles the samples into folds. An SVM's folds have even shares of each class.
	Seed uint64
}

// Path is the fits of a falling series of λ, and how well each predicts samples that it has not seen.
type Path struct {
	// Best indexes the largest λ with the least error.
	Best    int
	Lambdas []float64
	// Fits are those to all the samples. The report of the best covers the whole path.
	Fits []*Fit
	// Errors are means over the folds: of the squared error for LASSO, and for an SVM of the
	// share that is misclassified.
	Errors []float64
	// Folds holds each sample's.
	Folds []int
}

// LassoCV chooses the λ of [Lasso], and so ignores t.Lambda. The path falls a thousandfold from
// the least λ that makes every coefficient 0. A fold's λ is in proportion to its samples, as in
// scikit-learn's LassoCV.
//
// Each fit starts from the one before, and Threads folds run at once. MaxIters applies to each
// fit. After a time limit or cancellation, the path is as long as every fold has come.
func LassoCV(ctx context.Context, t Training, v Validation, settings *pdhg.Settings) (*Path, error) {
	return crossValidate(ctx, kind{prepare: newLasso, decades: 3}, t, v, settings)
}

// SVMCV is [LassoCV] for [SVM]. The path falls 100,000-fold from the least λ at which no sample
// is beyond the margin, above which the direction of the fit no longer changes.
func SVMCV(ctx context.Context, t Training, v Validation, settings *pdhg.Settings) (*Path, error) {
	return crossValidate(ctx, kind{prepare: newSVM, decades: 5, classifies: true}, t, v, settings)
}

type kind struct {
	prepare    func(Training) (*fitter, error)
	decades    float64
	classifies bool
}

const pathLength = 50

// validating is one cross-validation. Its last job fits all the samples, and each other leaves out a fold.
type validating struct {
	kind
	Training
	Path
	settings pdhg.Settings
	jobs     []job
}

type job struct {
	errors     []float64
	iterations int
	status     pdhg.Status // of the last fit that was not optimal, or 0
	err        error
}

func crossValidate(ctx context.Context, k kind, t Training, v Validation, settings *pdhg.Settings) (*Path, error) {
	began, c := time.Now(), &validating{kind: k, Training: t, settings: *cmp.Or(settings, &pdhg.Settings{})}
	if err := c.plan(v); err != nil {
		return nil, err
	}
	workers := max(min(cmp.Or(c.settings.Threads, math.MaxInt), team.Available(), len(c.jobs)), 1)
	if limit := c.settings.TimeLimit; limit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, limit)
		defer cancel()
	}
	if c.settings.Threads >= 0 { // a negative number stays an error
		c.settings.Threads = 1
	}
	// Jobs take turns, one fit at a time, so that a limit finds them all about as far.
	var running sync.WaitGroup
	turns := make(chan struct{}, workers)
	for fold := range c.jobs {
		running.Go(func() { c.jobs[fold].err = c.follow(ctx, fold, turns) })
	}
	running.Wait()
	if err := c.choose(); err != nil {
		return nil, err
	}
	report := &c.Fits[c.Best].Report
	report.Threads, report.SolveTime = workers, time.Since(began)-report.SetupTime
	return &c.Path, nil
}

func (c *validating) plan(v Validation) (err error) {
	if err := c.validate(); err != nil {
		return err
	}
	if v.Folds < 2 || v.Folds > len(c.Targets) {
		return fmt.Errorf("models: %d samples cannot make %d folds", len(c.Targets), v.Folds)
	}
	if c.classifies {
		if c.Targets, err = classSigns(c.Targets); err != nil {
			return err
		}
		if n := float64(len(c.Targets)); math.Abs(total(c.Targets)) >= n-2 {
			return errors.New("models: cross-validation needs two samples of each class")
		}
	}
	whole, err := c.prepare(c.Training)
	if err != nil {
		return err
	}
	largest := c.largestLambda(whole)
	for k := range pathLength {
		c.Lambdas = append(c.Lambdas, largest*exact.Exp(-math.Ln10*c.decades*float64(k)/(pathLength-1)))
	}
	c.Folds, c.jobs = c.deal(v), make([]job, v.Folds+1)
	return checkLambda(largest)
}

func (c *validating) largestLambda(f *fitter) float64 {
	rows, cols := f.Dims()
	weights, pull := slices.Repeat([]float64{1 / float64(rows)}, rows), make([]float64, cols)
	for i := range weights {
		if !c.classifies {
			weights[i] = c.Targets[i] - f.offset
		}
	}
	if f.MulTransVec(pull, weights); c.Intercept {
		pull[cols-1] = 0
	}
	if c.classifies {
		f.MulVec(weights, pull)
		pull = weights
	}
	largest := 0.0
	for _, v := range pull {
		largest = max(largest, math.Abs(v))
	}
	return cmp.Or(largest, 1)
}

// follow fits each λ without one fold.
func (c *validating) follow(ctx context.Context, fold int, turns chan struct{}) error {
	j, settings, whole := &c.jobs[fold], c.settings, fold == len(c.jobs)-1
	training, err := c.part(func(i int) bool { return c.Folds[i] != fold })
	unseen, unseenErr := c.part(func(i int) bool { return c.Folds[i] == fold })
	if err = cmp.Or(err, unseenErr); err != nil {
		return err
	}
	f, err := c.prepare(training)
	if err != nil {
		return err
	}
	if f.spec.Kept = new(core.Kept); !whole {
		settings.Progress = nil
	}
	for k, lambda := range c.Lambdas {
		if !c.classifies {
			lambda *= float64(len(training.Targets)) / float64(len(c.Targets))
		}
		turns <- struct{}{}
		fit, err := f.fitAt(ctx, lambda, &settings)
		if <-turns; err != nil {
			return err
		}
		if j.iterations += fit.Iterations; fit.Status != pdhg.Optimal {
			j.status = fit.Status
		}
		if ctx.Err() != nil && j.status != 0 && k > 0 {
			break
		}
		if score := fit.Score(unseen.Features, unseen.Targets); c.classifies {
			j.errors = append(j.errors, 1-score.Accuracy)
		} else {
			j.errors = append(j.errors, score.RMSE*score.RMSE)
		}
		if whole {
			c.Fits = append(c.Fits, fit)
		}
	}
	return nil
}

func (c *validating) choose() error {
	length, status, iterations := pathLength, pdhg.Optimal, 0
	for _, j := range c.jobs {
		if j.err != nil {
			return j.err
		}
		length, status, iterations = min(length, len(j.errors)), cmp.Or(j.status, status), iterations+j.iterations
	}
	c.Lambdas, c.Fits, c.Errors = c.Lambdas[:length], c.Fits[:length], make([]float64, length)
	folds := c.jobs[:len(c.jobs)-1]
	for k := range c.Errors {
		for _, j := range folds {
			c.Errors[k] += j.errors[k] / float64(len(folds))
		}
		if c.Errors[k] < c.Errors[c.Best] {
			c.Best = k
		}
	}
	c.Fits[c.Best].Status, c.Fits[c.Best].Iterations = status, iterations
	return nil
}
