package models

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/engine/effort"
	"github.com/saddle/saddle/internal/engine/metric"
	"github.com/saddle/saddle/internal/engine/run"
	"github.com/saddle/saddle/internal/engine/stall"
	"github.com/saddle/saddle/models/internal/table"
	"github.com/saddle/saddle/pdhg"
	"github.com/saddle/saddle/sparse"
)

// Coordinate descent crawls if its gap has not halved in the last half of its work, once that is crawlPasses
// passes over the table, leastCrawl, and what it asks for itself.
const crawlPasses, leastCrawl = 4000, 50_000_000

// A kind is LASSO or the SVM, on one set of samples, as each method sees it.
type kind interface {
	setPenalty(lambda, ridge float64)
	// largestLambda returns the start of a path.
	largestLambda() float64
	// noise is an objective too small to tell from rounding.
	noise() float64
	descent() descent
	// saddle returns the problem for PDHG. Its x is that of the descent, but for an offset in the intercept.
	saddle() (m *model, offset float64, err error)
}

// descent is coordinate descent. See [coordinate.Lasso].
type descent interface {
	Measure(meter *effort.Meter, tol float64) (primal, dual float64)
	Advance(meter *effort.Meter, tol float64)
	Patience() float64
	Point() []float64
	Duals() []float64
}

// samples are a training set with its features as the methods see them. With an intercept the dense columns are
// centred: otherwise one that is far from 0, such as a year, is all but parallel to the ones.
type samples struct {
	Training
	table *table.Table
	means []float64 // taken off each feature; nil without an intercept
}

func (t Training) prepare() (s samples, err error) {
	s.Training = t
	if s.table, err = table.New(t.Features); err == nil && t.Intercept {
		s.table, s.means, err = s.table.Centred(s.table.Select(t.Weights))
	}
	if err != nil {
		return s, fmt.Errorf("models: %w", err)
	}
	return s, nil
}

// matrix returns that of PDHG: each row times its factor, and with an intercept a last column of ones.
func (s samples) matrix(factors []float64) (*sparse.CSR, error) {
	if !s.Intercept && !slices.ContainsFunc(factors, func(f float64) bool { return f != 1 }) {
		return s.Features, nil
	}
	return s.table.CSR(factors, s.Intercept)
}

// perFeature returns v for each feature, times its factor if there are any, and another value for the intercept.
func (s samples) perFeature(v float64, factors []float64, intercept float64) []float64 {
	if !s.Intercept && factors == nil {
		return []float64{v}
	}
	values := slices.Repeat([]float64{v}, s.table.Width)
	for j, factor := range factors {
		values[j] *= factor
	}
	if s.Intercept {
		values = append(values, intercept)
	}
	return values
}

// A fitter is the driver of a linear model. It fits one kind to one set, for any λ. Each fit starts from the last.
type fitter struct {
	samples
	kind
	// x is the last fit's point, in terms of the centred features. Its dual point is y, or if that is nil the descent's.
	x, y []float64
	// crawled says that coordinate descent has handed over, which it would do again at a smaller λ.
	crawled bool
}

func fitOnce(ctx context.Context, newKind func(samples) (kind, error), t Training, settings *pdhg.Settings) (*Fit, error) {
	began := time.Now()
	if err := cmp.Or(t.validate(), checkPenalty(t.Lambda, t.Ridge)); err != nil {
		return nil, err
	}
	s, err := t.prepare()
	if err != nil {
		return nil, err
	}
	k, err := newKind(s)
	if err != nil {
		return nil, err
	}
	setUp := time.Since(began)
	fit, err := (&fitter{samples: s, kind: k}).fitAt(ctx, t.Lambda, t.Ridge, cmp.Or(settings, &pdhg.Settings{}))
	if err != nil {
		return nil, err
	}
	fit.SetupTime += setUp
	return fit, nil
}

func (f *fitter) fitAt(ctx context.Context, lambda, ridge float64, settings *pdhg.Settings) (*Fit, error) {
	r, err := begin(ctx, settings)
	if err != nil {
		return nil, err
	}
	defer r.End()
	f.setPenalty(lambda, ridge)
	fit, j := &Fit{Method: MethodCoordinate}, newGapJudge(r, f.noise(), settings.Progress)
	if f.Method == MethodCoordinate || f.Method == MethodAuto && r.Tol > 0 && !f.crawled {
		if fit.Epochs, err = f.descend(r, j); err != nil {
			return nil, fmt.Errorf("models: %w", err)
		}
	}
	if !r.Over() {
		fit.Method, err = MethodPDHG, f.iterate(r, j)
	}
	if err == nil && !settings.NoIDS {
		r.Report.IDS, err = f.ids(r, f.x, f.y)
	}
	if err != nil {
		return nil, fmt.Errorf("models: %w", err)
	}
	fit.Report, fit.Coefficients = publish(r.End()), slices.Clone(f.x[:f.table.Width])
	if f.Intercept {
		fit.Intercept = f.x[f.table.Width]
		for j, mean := range f.means {
			fit.Intercept -= float64(mean * f.x[j])
		}
	}
	return fit, nil
}

// descend runs coordinate descent until there is a status, or until PDHG is to take over.
func (f *fitter) descend(r *run.Run, j *gapJudge) (epochs int, err error) {
	defer r.Recover(&err)
	r.Enter("coordinate descent")
	began := time.Now()
	d, meter, pass := f.descent(), effort.Unlimited(r.Ctx), float64(f.table.Work())
	r.CountSetup(began)
	if f.Method == MethodCoordinate {
		meter.MaxSteps = r.MaxIters
	} else {
		meter.Budget = int64(min(2*pass*float64(r.MaxIters), float64(meter.Budget)))
	}
	j.Stage, f.y = MethodCoordinate.String(), nil
	meter.Tick = func() {
		j.Steps = meter.Steps
		j.tell()
	}
	patience := int64(max(crawlPasses*pass, leastCrawl, d.Patience()))
	// The gap is to halve before the work has doubled.
	markedGap, markedWork := math.Inf(1), int64(0)
	var record stall.Record
	for {
		if first := math.IsInf(j.Objective, 1); j.note(d.Measure(meter, r.Tol)) || first {
			f.x = d.Point()
		}
		if j.Gap <= markedGap/2 {
			markedGap, markedWork = j.Gap, meter.Work
		}
		crawls := meter.Work > max(patience, 2*markedWork) || math.IsNaN(j.Gap)
		j.Stalled = crawls && r.Tol > 0 && j.Gap > r.Tol
		meter.Tick()
		passes := int(min(float64(meter.Work)/pass, math.MaxInt32))
		record.Note(j.Gap, passes)
		switch stopped := core.Stopped(r.Ctx.Err()); {
		case j.Gap <= r.Tol:
			r.Report.Status = core.Optimal
		case stopped != 0:
			r.Report.Status = stopped
		case f.Method == MethodAuto && (crawls || meter.Spent()):
			f.crawled = crawls
			r.Describe(j.Progress)
			return meter.Steps, nil
		case meter.Err != nil:
			return 0, meter.Err
		case meter.Spent():
			r.Report.Status = core.IterationLimit
		case math.IsNaN(j.Gap):
			r.Report.Status = core.NumericalError
		case r.Tol > 0 && record.Exhausted(passes, stall.Alone(f.table.Width)):
			r.Report.Status = core.Stalled
		}
		if r.Over() {
			r.Describe(j.Progress)
			return meter.Steps, nil
		}
		d.Advance(meter, r.Tol)
	}
}

// saddlePoint returns a point in PDHG's terms.
func (f *fitter) saddlePoint(x, y []float64, offset float64) (primal, dual []float64) {
	if x == nil {
		return nil, nil
	}
	if y == nil {
		y = f.descent().Duals()
	}
	x = slices.Clone(x)
	if f.Intercept {
		x[f.table.Width] -= offset
	}
	return x, y
}

// iterate runs PDHG from the best point so far.
func (f *fitter) iterate(r *run.Run, j *gapJudge) error {
	began := time.Now()
	m, offset, err := f.saddle()
	if err != nil {
		return err
	}
	r.CountSetup(began)
	m.start, m.dualStart = f.saddlePoint(f.x, f.y, offset)
	if m.allowance = stall.Alone(f.table.Width); f.crawled {
		m.allowance = stall.LastResort(f.table.Width, effort.StepWork(f.table.Work(), len(f.Targets)+f.table.Width))
	}
	if f.x, f.y, err = m.iterate(r, j, false); err == nil && f.Intercept {
		f.x[f.table.Width] += offset
	}
	return err
}

// ids returns that of a point, or NaN if a limit leaves no time for it.
func (f *fitter) ids(r *run.Run, x, y []float64) (_ float64, err error) {
	defer r.Recover(&err)
	r.Enter("the measuring of IDS")
	m, offset, err := f.saddle()
	if err != nil {
		return 0, err
	}
	ctx, release := metric.Grace(r.Ctx)
	defer release()
	p, err := core.New(ctx, m.spec, r.Threads)
	if core.Stopped(err) != 0 {
		return math.NaN(), nil
	} else if err != nil {
		return 0, err
	}
	defer p.Close()
	x, y = f.saddlePoint(x, y, offset)
	z := p.NewPoint()
	if p.Place(&z, x, y) != nil {
		return math.NaN(), nil // the point is not finite
	}
	return metric.Final(r.Ctx, p, &z), nil
}
