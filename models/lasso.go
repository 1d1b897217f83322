package models

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/engine/halpern"
	"github.com/saddle/saddle/internal/machine/panel"
	"github.com/saddle/saddle/models/internal/coordinate"
	"github.com/saddle/saddle/pdhg"
	"github.com/saddle/saddle/prox"
)

// Lasso minimises ‖Ax + intercept − d‖²/2 + λ‖x‖₁ + μ‖x‖²/2, with each square times its sample's weight. The
// coefficients that it drops are exactly zero. Scikit-learn's alpha is λ over the number of samples. With Penalties, each
// feature has its own multiple of λ and μ.
func Lasso(ctx context.Context, t Training, settings *pdhg.Settings) (*Fit, error) {
	return fitOnce(ctx, newLasso, t, settings)
}

// lasso is a [kind]. It sets each method up when that is first asked for.
type lasso struct {
	samples
	penalty coordinate.Penalty
	// size is the weighted sum of the squares of the targets, and mean what an intercept takes off them.
	size, mean float64

	descending *coordinate.Lasso
	model      *model
}

func newLasso(s samples) (kind, error) {
	if s.SquaredHinge {
		return nil, errors.New("models: SquaredHinge is for an SVM, and not for LASSO")
	}
	l := &lasso{samples: s, penalty: coordinate.Penalty{Factors: s.Penalties, Nonnegative: s.Nonnegative}}
	weight := 0.0
	for i, d := range s.Targets {
		w := s.weight(i)
		weight, l.mean, l.size = weight+w, l.mean+float64(w*d), l.size+float64(w*d*d)
	}
	if l.mean /= weight; !s.Intercept {
		l.mean = 0
	}
	return l, nil
}

func (l *lasso) setPenalty(lambda, ridge float64) { l.penalty.Lambda, l.penalty.Ridge = lambda, ridge }

func (l *lasso) noise() float64 { return 1e-20 * l.size }

func (l *lasso) largestLambda() float64 {
	l.descent()
	return l.descending.LargestLambda()
}

func (l *lasso) descent() descent {
	if l.descending == nil {
		l.descending = coordinate.NewLasso(l.table, l.Targets, l.Weights, l.Intercept)
	}
	l.descending.Penalty = l.penalty
	return l.descending
}

// saddle multiplies each row by the root of its weight.
func (l *lasso) saddle() (*model, float64, error) {
	if l.model == nil {
		roots, d := make([]float64, len(l.Targets)), make([]float64, len(l.Targets))
		for i, target := range l.Targets {
			roots[i] = math.Sqrt(l.weight(i))
			d[i] = roots[i] * (target - l.mean)
		}
		a, err := l.matrix(roots)
		if err != nil {
			return nil, 0, err
		}
		unit := cmp.Or(math.Sqrt(l.size), 1)
		l.model = &model{
			spec:    core.Spec{A: a, G: prox.LeastSquares(d), Kept: new(core.Kept)},
			recipe:  halpern.Recipe{PrimalUnit: unit, DualUnit: unit},
			bracket: func(p *core.Problem) bracket { return l.bracket(p, roots) },
		}
	}
	f := prox.Separable{Left: l.perFeature(-l.penalty.Lambda, l.Penalties, 0), Right: l.perFeature(l.penalty.Lambda, l.Penalties, 0)}
	if l.penalty.Ridge > 0 {
		f.Quadratic = l.perFeature(l.penalty.Ridge, l.Penalties, 0)
	}
	if l.Nonnegative {
		f.Lower = l.perFeature(0, nil, math.Inf(-1))
	}
	l.model.spec.F = f
	return l.model, l.mean, nil
}

// bracket takes PDHG's y for the dual point. With an intercept it first makes that orthogonal to the intercept's column.
func (l *lasso) bracket(p *core.Problem, roots []float64) bracket {
	ones, y, slopes := p.Y.Vector(), p.Y.Vector(), p.X.Vector()
	p.Y.Order.Pack(ones, roots)
	x, given := p.X.Vector(), p.X.Vector() // in the caller's order
	return func(z *core.Point) (primal, dual float64) {
		copy(y, z.Y)
		copy(slopes, z.Gradient)
		if l.Intercept {
			panel.AddScaled(y, -panel.Dot(ones, y)/panel.Dot(ones, ones), ones)
			p.X.MulVec(slopes, y)
		}
		f, product := &p.X.Family, 0.0
		for j, x := range z.X {
			primal += float64(math.Abs(x) * (f.Right(j) + float64(f.Curvature(j)*math.Abs(x)/2)))
		}
		for i, activity := range z.Activity {
			d := p.Y.Family.Left(i)
			primal, product = primal+float64((activity-d)*(activity-d)/2), product+float64(d*y[i])
		}
		if slices.Contains(l.Penalties, 0) {
			l.descent()
			p.X.Order.Unpack(x, z.X)
			return primal, l.descending.BoundAt(p.Y.Export(y), x)
		}
		if l.Penalties == nil {
			dual, _ = l.penalty.Bound(panel.Dot(y, y), product, slopes)
			return primal, dual
		}
		p.X.Order.Unpack(given, slopes)
		dual, _ = l.penalty.Bound(panel.Dot(y, y), product, given[:l.table.Width])
		return primal, dual
	}
}
