package coordinate

import (
	"context"
	"math"
	"slices"

	"github.com/saddle/saddle/internal/engine/effort"
	"github.com/saddle/saddle/internal/machine/panel"
	"github.com/saddle/saddle/models/internal/table"
)

// Lasso minimises Σ wᵢ(Aᵢx + b − dᵢ)²/2 plus a penalty, as celer does (arXiv 1802.07481). The best intercept b
// follows from x, so it is as if each column had lost its mean.
type Lasso struct {
	// Penalty may change between fits. Each starts from the last.
	Penalty

	table     *table.Table
	samples   table.Selection
	weight    float64   // of all samples
	intercept bool      // or else the means are 0
	offset    float64   // the targets' mean
	targets   []float64 // of each sample, less that mean
	// Each feature's mean, and the misfit's slope at x = 0. The curvatures and the counts of entries wait until they are needed.
	means, firstSlopes, curvatures []float64
	counts                         []int
	firstMisfit                    float64

	x []float64
	// What Measure has found. The slopes and the misfit are stale unless measured is set.
	slopes, duals                  []float64
	misfit, objective, gap, shrink float64
	measured                       bool

	unpenalised *unpenalised // nil until it is needed

	set     []int
	onSet   Penalty
	gram    *gram // of the set, or nil
	columns *columns
	rent    int64 // the work of the last round on the columns
	scratch
}

// NewLasso starts at x = 0. Nil weights are all 1.
func NewLasso(t *table.Table, targets, weights []float64, intercept bool) *Lasso {
	l := &Lasso{table: t, samples: t.Select(weights), intercept: intercept, measured: true}
	l.x, l.means, l.slopes = make([]float64, t.Width), make([]float64, t.Width), make([]float64, t.Width)
	l.targets, l.duals = make([]float64, len(l.samples.Lines)), make([]float64, len(l.samples.Lines))
	l.weight = sum(l.samples.Weights)
	for k, i := range l.samples.Lines {
		l.targets[k] = targets[i]
	}
	if intercept {
		l.offset = panel.Dot(l.samples.Weights, l.targets) / l.weight
		t.Combine(l.means, l.samples.Lines, l.samples.Weights)
		for j := range l.means {
			l.means[j] /= l.weight
		}
		for k := range l.targets {
			l.targets[k] -= l.offset
		}
	}
	l.fromProducts()
	l.firstSlopes, l.firstMisfit = slices.Clone(l.slopes), l.misfit
	return l
}

// LargestLambda returns the least λ at which every penalised coefficient is 0. It is only near that if some
// unpenalised ones are kept from being negative.
func (l *Lasso) LargestLambda() (largest float64) {
	slopes := l.firstSlopes
	if l.hasUnpenalised() {
		y := make([]float64, len(l.targets))
		for k, w := range l.samples.Weights {
			y[k] = -w * l.targets[k]
		}
		slopes = slices.Clone(slopes)
		l.project(y, slopes, make([]float64, len(l.x)), effort.Unlimited(context.Background()))
	}
	for j, slope := range slopes {
		if factor := l.factor(j); factor > 0 {
			largest = max(largest, l.push(slope)/factor)
		}
	}
	return largest
}

// products puts Ax in duals, and returns the work.
func (l *Lasso) products() int {
	c := l.columns
	if c == nil || c.stale {
		return l.table.Products(l.duals, l.samples.Lines, l.x)
	}
	c.Combine(l.duals, all(len(l.set)), pick(l.x, l.set))
	for k, w := range l.samples.Weights {
		if w != 1 {
			l.duals[k] /= math.Sqrt(w)
		}
	}
	return c.Work()
}

// fromProducts sets the misfit and its slopes, from Ax in duals.
func (l *Lasso) fromProducts() {
	l.weighResiduals()
	l.table.Combine(l.slopes, l.samples.Lines, l.duals)
}

// weighResiduals turns Ax into wᵢ(Aᵢx + b − dᵢ), and sets the misfit.
func (l *Lasso) weighResiduals() {
	panel.AddScaled(l.duals, -1, l.targets)
	mean := 0.0
	if l.intercept {
		mean = panel.Dot(l.samples.Weights, l.duals) / l.weight
	}
	l.misfit = 0
	for k, w := range l.samples.Weights {
		residual := l.duals[k] - mean
		l.duals[k] = w * residual
		l.misfit += float64(l.duals[k] * residual)
	}
}

// Measure returns the objective, and a lower bound on it. Their rounding is well within tol.
func (l *Lasso) Measure(meter *effort.Meter, tol float64) (primal, dual float64) {
	if l.hasUnpenalised() || !l.measured && !l.measureByGram(meter, tol) {
		meter.Add(l.products() + l.table.Work())
		l.fromProducts()
	}
	l.measured = true
	meter.Add(l.table.Width)
	primal, dual, l.shrink = l.bracket(l.x, l.misfit, l.slopes)
	if l.hasUnpenalised() {
		dual = l.projectedBound(l.duals, slices.Clone(l.slopes), l.x, meter)
	}
	l.objective, l.gap = primal, primal-dual
	return primal, dual
}

// measureByGram spares the passes over the table if the working set is all of it, unless the misfit is lost in rounding.
func (l *Lasso) measureByGram(meter *effort.Meter, tol float64) bool {
	if l.gram == nil || len(l.set) < l.table.Width {
		return false
	}
	meter.Add(l.gram.moveTo(l.x))
	l.misfit = l.gram.misfit(l.x)
	copy(l.slopes, l.gram.slope)
	length := math.Sqrt(l.firstMisfit)
	for j, v := range l.x {
		length += float64(math.Abs(v) * math.Sqrt(l.gram.curvature[j]))
	}
	return gramRounding*length*length <= tol*(l.misfit+l.Value(l.x))/100
}

// bracket takes the residual for the dual point. Its product with the targets follows from the rest.
func (p Penalty) bracket(x []float64, misfit float64, slopes []float64) (primal, dual, shrink float64) {
	dual, shrink = p.Bound(misfit, panel.Dot(x, slopes)-misfit, slopes)
	return float64(misfit/2) + p.Value(x), dual, shrink
}

// Advance takes a round from the point that was last measured.
func (l *Lasso) Advance(meter *effort.Meter, tol float64) {
	r := newRound(meter, l.table, l.objective, l.gap, tol)
	q := l.chooseSet(r)
	if q == nil {
		return
	}
	x := pick(l.x, l.set)
	l.onSet = l.on(l.set)
	before := r.Work
	l.descend(q, x, r)
	if l.gram == nil {
		l.rent = r.Work - before
	}
	for k, j := range l.set {
		l.x[j] = x[k]
	}
	l.measured = false
}

// Patience returns the work by which Newton's method will have had its chance, if it is to have one.
func (l *Lasso) Patience() float64 {
	return chances * choleskyWork(min(l.table.Width, l.table.Lines, int(math.Sqrt(mostGram(l.table)))))
}

// Point returns the coefficients, followed by any intercept.
func (l *Lasso) Point() []float64 {
	if !l.intercept {
		return slices.Clone(l.x)
	}
	return slices.Concat(l.x, []float64{l.offset - panel.Dot(l.means, l.x)})
}

// Duals returns each row's residual, times the root of its weight.
func (l *Lasso) Duals() []float64 {
	l.products()
	l.weighResiduals()
	y := make([]float64, l.table.Lines)
	for k, i := range l.samples.Lines {
		y[i] = l.duals[k] / math.Sqrt(l.samples.Weights[k])
	}
	return y
}

func pick(v []float64, set []int) []float64 {
	picked := make([]float64, len(set))
	for k, j := range set {
		picked[k] = v[j]
	}
	return picked
}
