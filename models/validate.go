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

	"github.com/saddle/saddle/internal/machine/exact"
	"github.com/saddle/saddle/internal/machine/panel"
	"github.com/saddle/saddle/internal/machine/team"
	"github.com/saddle/saddle/models/internal/table"
	"github.com/saddle/saddle/pdhg"
)

// Validation says how to cross-validate.
type Validation struct {
	// Folds is the number of parts, each of which is predicted from the rest. It is at least 2.
	Folds int
	// Seed shuffles the samples into folds. An SVM's folds have even parts of each class.
	Seed uint64
	// Splits, if not nil, take the place of those folds.
	Splits []Split
	// Lambdas, if not nil, are the path. They must not rise.
	Lambdas []float64
	// Ridges, if not nil, have the μ to go with each of those, in place of the training set's.
	Ridges []float64
}

// A Split lists the samples to fit to, and those to predict.
type Split struct{ Train, Test []int }

// Path is the fits of a falling series of λ, and how well each predicts samples that it has not seen.
type Path struct {
	// Best indexes the largest λ with the least error.
	Best    int
	Lambdas []float64
	// Fits are those to all the samples. The report of the best covers the whole path, and only that has IDS.
	Fits []*Fit
	// Errors are means over the folds: of the squared error for LASSO, and for an SVM of the
	// fraction that is misclassified.
	Errors []float64
	// FoldErrors holds those of each fold. Samples count by their weights.
	FoldErrors [][]float64
	// Folds holds each sample's, unless splits were given.
	Folds []int
}

// LassoCV chooses the λ of [Lasso], and so ignores t.Lambda. The path falls a thousandfold from
// the least λ that makes every penalised coefficient 0. A fold's λ and μ are in proportion to its weight, as in
// scikit-learn's LassoCV.
//
// Each fit starts from the one before, and Threads folds run at once. MaxIters applies to each
// fit. After a time limit or cancellation, the path is as long as every fold has come.
func LassoCV(ctx context.Context, t Training, v Validation, settings *pdhg.Settings) (*Path, error) {
	return crossValidate(ctx, series{newKind: newLasso, decades: 3}, t, v, settings)
}

// SVMCV is [LassoCV] for [SVM]. The path falls 100,000-fold from the least λ at which no sample
// is beyond the margin, above which the direction of the fit no longer changes.
func SVMCV(ctx context.Context, t Training, v Validation, settings *pdhg.Settings) (*Path, error) {
	return crossValidate(ctx, series{newKind: newSVM, decades: 5, classifies: true}, t, v, settings)
}

// series says how to make the path of a kind of model.
type series struct {
	newKind    func(samples) (kind, error)
	decades    float64
	classifies bool
}

const pathLength = 50

// scoredAtOnce is the coefficients that stay in the first-level cache while samples pass.
const scoredAtOnce = 3000

// validating is one cross-validation. Its last job fits all the samples, and each other is a fold.
type validating struct {
	series
	samples
	Path
	ridges   []float64 // for each λ
	settings pdhg.Settings
	jobs     []job
}

type job struct {
	*fitter
	// scale is what λ and μ are multiplied by, and unseen the samples to predict.
	scale  float64
	unseen table.Selection
	// points are those of the last job's fits, for IDS.
	points [][2][]float64

	unscored           [][]float64 // the points of fits that have no error yet
	errors             []float64
	iterations, epochs int
	status             pdhg.Status // of the last fit that was not optimal, or 0
	err                error
}

func crossValidate(ctx context.Context, k series, t Training, v Validation, settings *pdhg.Settings) (*Path, error) {
	began, c := time.Now(), &validating{series: k, settings: *cmp.Or(settings, &pdhg.Settings{})}
	if err := c.plan(t, v); err != nil {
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
	if !c.settings.NoIDS {
		var err error
		if report.IDS, err = c.bestIDS(ctx); err != nil {
			return nil, err
		}
	}
	report.Threads, report.SolveTime = workers, time.Since(began)-report.SetupTime
	return &c.Path, nil
}

func (c *validating) plan(t Training, v Validation) (err error) {
	if err := t.validate(); err != nil {
		return err
	}
	if v.Splits == nil && (v.Folds < 2 || v.Folds > len(t.Targets)) || v.Splits != nil && len(v.Splits) == 0 {
		return fmt.Errorf("models: %d samples cannot make %d folds", len(t.Targets), v.Folds)
	}
	if c.classifies {
		if t.Targets, err = classSigns(t.Targets); err != nil {
			return err
		}
		if n := float64(len(t.Targets)); math.Abs(total(t.Targets)) >= n-2 {
			return errors.New("models: cross-validation needs two samples of each class")
		}
	}
	if c.samples, err = t.prepare(); err != nil {
		return err
	}
	if v.Splits == nil {
		c.Folds = c.deal(v)
		v.Splits = splits(c.Folds, v.Folds)
	}
	for fold, split := range v.Splits {
		if err := c.addFold(fold, split); err != nil {
			return err
		}
	}
	whole, err := c.newKind(c.samples)
	if err != nil {
		return err
	}
	c.jobs = append(c.jobs, job{fitter: &fitter{samples: c.samples, kind: whole}, scale: 1})
	return c.planLambdas(whole, v)
}

// addFold makes a job of the whole table, with no weight on the samples that are left out.
func (c *validating) addFold(fold int, split Split) error {
	seen, seenErr := c.weightsOf(split.Train, fold, "train")
	unseen, err := c.weightsOf(split.Test, fold, "test")
	if err = cmp.Or(seenErr, err); err != nil {
		return err
	}
	s, scale := c.samples, 1.0
	if !c.classifies {
		scale = total(seen) / cmp.Or(total(c.Weights), float64(len(seen)))
	}
	s.Weights = seen
	k, err := c.newKind(s)
	c.jobs = append(c.jobs, job{fitter: &fitter{samples: s, kind: k}, scale: scale, unseen: c.table.Select(unseen)})
	return err
}

func (c *validating) planLambdas(whole kind, v Validation) error {
	switch {
	case v.Ridges != nil && c.classifies:
		return errors.New("models: Ridges are for LASSO, and not for an SVM")
	case v.Ridges != nil && len(v.Ridges) != len(v.Lambdas):
		return fmt.Errorf("models: %d values of λ with %d of μ", len(v.Lambdas), len(v.Ridges))
	}
	if c.Lambdas = slices.Clone(v.Lambdas); len(c.Lambdas) == 0 {
		largest := cmp.Or(whole.largestLambda(), 1)
		for k := range pathLength {
			c.Lambdas = append(c.Lambdas, largest*exact.Exp(-math.Ln10*c.decades*float64(k)/(pathLength-1)))
		}
	}
	c.ridges = slices.Repeat([]float64{c.Ridge}, len(c.Lambdas))
	copy(c.ridges, v.Ridges)
	for k, lambda := range c.Lambdas {
		if err := checkPenalty(lambda, c.ridges[k]); err != nil {
			return err
		}
		if k > 0 && lambda > c.Lambdas[k-1] {
			return fmt.Errorf("models: the path rises from %v to %v", c.Lambdas[k-1], lambda)
		}
	}
	return nil
}

// follow fits each λ for one job.
func (c *validating) follow(ctx context.Context, fold int, turns chan struct{}) error {
	j, settings, whole := &c.jobs[fold], c.settings, fold == len(c.jobs)-1
	settings.NoIDS = true
	if !whole {
		settings.Progress = nil
	}
	for k, lambda := range c.Lambdas {
		turns <- struct{}{}
		fit, err := j.fitAt(ctx, j.scale*lambda, j.scale*c.ridges[k], &settings)
		if err == nil && !whole {
			j.unscored = append(j.unscored, slices.Clone(j.x))
		}
		if len(j.unscored)*c.table.Width >= scoredAtOnce {
			c.score(j)
		}
		<-turns
		if err != nil {
			return err
		}
		j.iterations, j.epochs = j.iterations+fit.Iterations, j.epochs+fit.Epochs
		if fit.Status != pdhg.Optimal {
			j.status = fit.Status
		}
		if ctx.Err() != nil && j.status != 0 && k > 0 {
			c.score(j)
			j.errors = j.errors[:min(k, len(j.errors))]
			return nil
		}
		if whole {
			c.Fits = append(c.Fits, fit)
		}
		if whole && !c.settings.NoIDS {
			x, y := j.saddlePoint(j.x, j.y, 0)
			j.points = append(j.points, [2][]float64{x, y})
		}
	}
	turns <- struct{}{}
	c.score(j)
	<-turns
	return nil
}

// score finds the errors of a job's last fits, in one pass over the samples that it has not seen.
func (c *validating) score(j *job) {
	sums, weight := make([]float64, len(j.unscored)), total(j.unseen.Weights)
	for at, i := range j.unseen.Lines {
		for k, x := range j.unscored {
			prediction := c.table.Dot(i, x)
			if c.Intercept {
				prediction += x[c.table.Width]
			}
			if miss := prediction - c.Targets[i]; !c.classifies {
				sums[k] += float64(j.unseen.Weights[at] * miss * miss)
			} else if prediction > 0 != (c.Targets[i] > 0) {
				sums[k] += j.unseen.Weights[at]
			}
		}
	}
	for _, sum := range sums {
		j.errors = append(j.errors, sum/weight)
	}
	j.unscored = nil
}

func (c *validating) choose() error {
	length, status, iterations, epochs := len(c.Fits), pdhg.Optimal, 0, 0
	for _, j := range c.jobs {
		if j.err != nil {
			return j.err
		}
		status, iterations, epochs = cmp.Or(j.status, status), iterations+j.iterations, epochs+j.epochs
	}
	folds := c.jobs[:len(c.jobs)-1]
	for _, j := range folds {
		length = min(length, len(j.errors))
	}
	c.Lambdas, c.Fits, c.Errors = c.Lambdas[:length], c.Fits[:length], make([]float64, length)
	for _, j := range folds {
		c.FoldErrors = append(c.FoldErrors, j.errors[:length])
		panel.AddScaled(c.Errors, 1/float64(len(folds)), j.errors)
	}
	for k, e := range c.Errors {
		if e < c.Errors[c.Best] {
			c.Best = k
		}
	}
	best := c.Fits[c.Best]
	best.Status, best.Iterations, best.Epochs = status, iterations, epochs
	return nil
}

func (c *validating) bestIDS(ctx context.Context) (float64, error) {
	r, err := begin(ctx, &c.settings)
	if err != nil {
		return 0, err
	}
	defer r.End()
	whole := c.jobs[len(c.jobs)-1]
	whole.setPenalty(c.Lambdas[c.Best], c.ridges[c.Best])
	point := whole.points[c.Best]
	return whole.ids(r, point[0], point[1])
}
