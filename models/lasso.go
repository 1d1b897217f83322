package models

import (
	"context"
	"math"
	"slices"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/engine/halpern"
	"github.com/saddle/saddle/internal/machine/simd"
	"github.com/saddle/saddle/pdhg"
	"github.com/saddle/saddle/prox"
)

// Lasso minimises ‖Ax + intercept − d‖²/2 + λ‖x‖₁. The coefficients that it drops
// are exactly zero. Scikit-learn's alpha is λ over the number of samples.
func Lasso(ctx context.Context, t Training, settings *pdhg.Settings) (*Fit, error) {
	return fitOnce(ctx, newLasso, t, settings)
}

func newLasso(t Training) (*fitter, error) {
	a, err := t.design(nil)
	if err != nil {
		return nil, err
	}
	d, mean, size := slices.Clone(t.Targets), 0.0, 0.0
	if t.Intercept {
		mean = total(d) / float64(len(d))
	}
	for i := range d {
		size += float64(d[i] * d[i])
		d[i] -= mean
	}
	unit := math.Sqrt(size)
	if unit == 0 {
		unit = 1
	}
	m := model{
		spec:   core.Spec{A: a.CSR, G: prox.LeastSquares(d)},
		recipe: halpern.Recipe{PrimalUnit: unit, DualUnit: unit},
		noise:  1e-20 * size,
		bracket: func(p *core.Problem) bracket {
			return (&lassoGap{p: p, intercept: t.Intercept, y: p.Y.Vector(), pull: p.X.Vector()}).bracket
		},
	}
	return &fitter{a, m, mean, func(lambda float64) prox.Separable {
		return prox.Separable{Left: a.penalty(-lambda), Right: a.penalty(lambda)}
	}}, nil
}

func total(v []float64) (sum float64) {
	for _, e := range v {
		sum += e
	}
	return sum
}

type lassoGap struct {
	p         *core.Problem
	intercept bool
	y, pull   []float64
}

// bracket bounds the optimum by −‖y‖²/2 − ⟨d, y⟩, which holds for any y with
// ‖Aᵀy‖∞ ≤ λ, and with an intercept Σy = 0. It shifts and shrinks y until so.
func (g *lassoGap) bracket(z *core.Point) (primal, dual float64) {
	y, pull := z.Y, z.Gradient
	if g.intercept {
		y, pull = g.y, g.pull
		mean := total(z.Y) / float64(len(y))
		for i := range y {
			y[i] = z.Y[i] - mean
		}
		g.p.X.MulVec(pull, y)
	}
	shrink := 1.0
	for j, x := range z.X {
		lambda := simd.At(g.p.X.Family.B, j)
		primal += float64(lambda * math.Abs(x))
		if lambda > 0 {
			shrink = min(shrink, lambda/math.Abs(pull[j]))
		}
	}
	for i, activity := range z.Activity {
		d, t := simd.At(g.p.Y.Family.A, i), float64(shrink*y[i])
		primal += float64((activity - d) * (activity - d) / 2)
		dual -= float64(t * (float64(t/2) + d))
	}
	return primal, dual
}
