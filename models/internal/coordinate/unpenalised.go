package coordinate

import (
	"context"
	"math"
	"slices"

	"github.com/saddle/saddle/internal/engine/effort"
	"github.com/saddle/saddle/internal/machine/panel"
)

// A dual point must be orthogonal to each unpenalised feature, and no shrinking makes it so. So the residual is first projected: it
// becomes that of the point at which those features' coefficients are the best.
type unpenalised struct {
	// set is the features that were last projected out, with the factors of their Gram matrix.
	set     []int
	factors cholesky
}

func (l *Lasso) hasUnpenalised() bool { return slices.Contains(l.Factors, 0) }

// BoundAt returns a lower bound from the dual point of another method, which is signed and weighted as [Lasso.Duals]. With an
// intercept, it must be orthogonal to that already. The primal point is x.
func (l *Lasso) BoundAt(duals, x []float64) float64 {
	y, slopes := make([]float64, len(l.targets)), make([]float64, l.table.Width)
	for k, i := range l.samples.Lines {
		y[k] = duals[i] * math.Sqrt(l.samples.Weights[k])
	}
	l.table.Combine(slopes, l.samples.Lines, y)
	return l.projectedBound(y, slopes, x, effort.Unlimited(context.Background()))
}

// projectedBound returns a lower bound from the weighted residuals y and their slopes, both of which it changes. That is 0 if
// the unpenalised features are too nearly dependent to be projected out.
func (l *Lasso) projectedBound(y, slopes, x []float64, meter *effort.Meter) float64 {
	if !l.project(y, slopes, x, meter) {
		return 0
	}
	bound, _ := l.Bound(l.square(y), panel.Dot(l.targets, y), slopes)
	for _, j := range l.unpenalised.set {
		bound -= math.Abs(x[j] * slopes[j])
	}
	return bound
}

// square returns the misfit that some weighted residuals stand for.
func (l *Lasso) square(y []float64) (total float64) {
	for k, w := range l.samples.Weights {
		total += y[k] * y[k] / w
	}
	return total
}

// project reports whether it has left y pushing no unpenalised coefficient by more than rounding.
func (l *Lasso) project(y, slopes, x []float64, meter *effort.Meter) bool {
	r := &round{Meter: meter}
	l.needCurvatures(r)
	if !l.prepareProjection(slopes, x, r) {
		return false
	}
	u, move, moved := l.unpenalised, make([]float64, len(slopes)), make([]float64, len(y))
	for range mostProjections {
		step := pick(slopes, u.set)
		u.factors.solve(step)
		for k, j := range u.set {
			move[j] = step[k]
		}
		meter.Add(l.table.Products(moved, l.samples.Lines, move) + l.table.Work())
		mean := panel.Dot(l.means, move)
		for k, w := range l.samples.Weights {
			y[k] -= float64(w * (moved[k] - mean))
		}
		l.centre(y)
		l.table.Combine(slopes, l.samples.Lines, y)
		if l.isOrthogonal(slopes, math.Sqrt(l.square(y))) {
			return true
		}
	}
	return false
}

// centre makes weighted residuals orthogonal to any intercept.
func (l *Lasso) centre(y []float64) {
	if l.intercept {
		panel.AddScaled(y, -sum(y)/l.weight, l.samples.Weights)
	}
}

func (l *Lasso) isOrthogonal(slopes []float64, length float64) bool {
	for j, factor := range l.Factors {
		if factor == 0 && l.curvatures[j] > 0 && !(l.push(slopes[j]) <= orthogonal*length*math.Sqrt(l.curvatures[j])) {
			return false
		}
	}
	return true
}

// prepareProjection factorises the Gram matrix of the unpenalised features, less any that rest on their bound. It reports whether it could.
func (l *Lasso) prepareProjection(slopes, x []float64, r *round) bool {
	var set []int
	for j, factor := range l.Factors {
		if rests := l.Nonnegative && x[j] == 0 && slopes[j] > 0; factor == 0 && l.curvatures[j] > 0 && !rests {
			set = append(set, j)
		}
	}
	if l.unpenalised != nil && slices.Equal(set, l.unpenalised.set) {
		return true
	}
	n := len(set)
	if l.unpenalised = nil; !r.Fits(24 * int64(n) * int64(n)) {
		return false
	}
	u, means := &unpenalised{set: set}, pick(l.means, set)
	u.factors.resize(n)
	l.table.Gram(u.factors.values, n, l.samples, set, r.stopped)
	for k := range set {
		panel.AddScaled(u.factors.row(k), -l.weight*means[k], means[k:])
	}
	if u.factors.factor(r.stopped) {
		l.unpenalised = u
	}
	return l.unpenalised != nil
}

// unpenalisedGap estimates what a working set's unpenalised coefficients add to its gap, which their projection would tell.
func (l *Lasso) unpenalisedGap(q quadratic, x, slopes []float64) (gap float64) {
	for k, factor := range l.onSet.Factors {
		if curvature := q.curvatures()[k]; factor == 0 && curvature > 0 {
			push := max(l.push(slopes[k]), 0)
			gap += float64(2*math.Abs(x[k]*slopes[k])) + push*push/curvature
		}
	}
	return gap
}
