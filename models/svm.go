package models

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/engine/halpern"
	"github.com/saddle/saddle/internal/machine/panel"
	"github.com/saddle/saddle/internal/machine/simd"
	"github.com/saddle/saddle/models/internal/coordinate"
	"github.com/saddle/saddle/pdhg"
	"github.com/saddle/saddle/prox"
)

// SVM minimises λ‖x‖²/2 + the mean of max(0, 1 − dᵢ·(Aᵢx + intercept)). With weights, that is
// a weighted mean. The targets must take exactly two values, and the larger is dᵢ = +1. Scikit-learn's C is 1
// over λ times the number of samples. With SquaredHinge, each of those losses is squared.
func SVM(ctx context.Context, t Training, settings *pdhg.Settings) (*Fit, error) {
	return fitOnce(ctx, newSVM, t, settings)
}

// svm is a [kind]. It sets each method up when that is first asked for.
type svm struct {
	samples
	signs  []float64
	lambda float64

	descending *coordinate.SVM
	descendsAt float64 // the λ that it has
	model      *model
}

func newSVM(s samples) (kind, error) {
	if s.Ridge != 0 || s.Nonnegative || s.Penalties != nil {
		return nil, errors.New("models: Ridge, Nonnegative and Penalties are for LASSO, and not for an SVM")
	}
	signs, err := classSigns(s.Targets)
	return &svm{samples: s, signs: signs, lambda: 1}, err
}

func (s *svm) setPenalty(lambda, _ float64) { s.lambda = lambda }

// noise allows for margins of 1 that are met only to rounding.
func (s *svm) noise() float64 { return 1e-9 }

func (s *svm) largestLambda() float64 {
	s.descent()
	return s.descending.LargestLambda()
}

func (s *svm) descent() descent {
	if s.descending == nil {
		s.descending = coordinate.NewSVM(s.table, s.signs, s.Weights, s.Intercept, s.SquaredHinge)
	}
	if s.descendsAt != s.lambda {
		s.descending.SetLambda(s.lambda)
		s.descendsAt = s.lambda
	}
	return s.descending
}

// saddle multiplies each row by its sign, and gives each y the conjugate of its sample's loss.
func (s *svm) saddle() (*model, float64, error) {
	if s.model == nil {
		a, err := s.matrix(s.signs)
		if err != nil {
			return nil, 0, err
		}
		mean := 1 / float64(len(s.signs))
		lower := []float64{-mean}
		if s.Weights != nil {
			lower = make([]float64, len(s.Weights))
			panel.AddScaled(lower, -1/total(s.Weights), s.Weights)
		}
		s.model = &model{
			spec:   core.Spec{A: a, G: s.conjugate(lower), Kept: new(core.Kept)},
			recipe: halpern.Recipe{PrimalUnit: 1, DualUnit: mean},
			bracket: func(p *core.Problem) bracket {
				g := &svmGap{p: p}
				if s.Intercept {
					g.signs, g.y, g.pull = p.Y.Vector(), p.Y.Vector(), p.X.Vector()
					p.Y.Order.Pack(g.signs, s.signs)
				}
				return g.bracket
			},
		}
	}
	s.model.spec.F = prox.Separable{Quadratic: s.perFeature(s.lambda, nil, 0)}
	return s.model, 0, nil
}

// conjugate returns that of the losses, given minus each sample's part of the weight. It is y within that and 0, or for the
// squared hinge y + y²/(4·weight) up to 0.
func (s *svm) conjugate(lower []float64) prox.Separable {
	g := prox.Linear([]float64{1}, lower, []float64{0})
	if !s.SquaredHinge {
		return g
	}
	g.Quadratic = make([]float64, len(lower))
	for i, bound := range lower {
		if bound < 0 {
			g.Quadratic[i], lower[i] = -1/(2*bound), math.Inf(-1)
		}
	}
	return g
}

func classSigns(targets []float64) ([]float64, error) {
	low, high := slices.Min(targets), slices.Max(targets)
	if low == high {
		return nil, fmt.Errorf("models: there is a single class, %v, and an SVM needs two", low)
	}
	signs := make([]float64, len(targets))
	for i, d := range targets {
		switch d {
		case low:
			signs[i] = -1
		case high:
			signs[i] = 1
		default:
			return nil, fmt.Errorf("models: there are more than two classes: %v, %v and %v", low, d, high)
		}
	}
	return signs, nil
}

type svmGap struct {
	p              *core.Problem
	signs, y, pull []float64 // only with an intercept
}

// bracket bounds the optimum by −‖Aᵀy‖²/(2λ) less the conjugate at y, which holds for any y within
// its bounds, and with an intercept Σ dᵢyᵢ = 0.
func (g *svmGap) bracket(z *core.Point) (primal, dual float64) {
	y, pull := z.Y, z.Gradient
	if g.signs != nil {
		y, pull = g.balance(y), g.pull
		g.p.X.MulVec(pull, y)
	}
	dual = -total(y)
	for i, margin := range z.Activity {
		softness := g.p.Y.Family.Curvature(i)
		dual -= float64(softness * y[i] * y[i] / 2)
		switch {
		case margin >= 1:
		case softness > 0:
			primal += (margin - 1) * (margin - 1) / (2 * softness)
		default:
			primal += float64(g.p.Y.Family.Lower(i) * (margin - 1))
		}
	}
	for j, x := range z.X {
		if lambda := simd.At(g.p.X.Family.Q, j); lambda > 0 {
			primal += float64(lambda * x * x / 2)
			dual -= pull[j] * pull[j] / (2 * lambda)
		}
	}
	return primal, dual
}

// balance shrinks the heavier class's part of y to match the other's.
func (g *svmGap) balance(y []float64) []float64 {
	var weights [2]float64
	class := func(i int) int { return int(g.signs[i]+1) / 2 }
	for i, t := range y {
		weights[class(i)] -= t
	}
	factors := [2]float64{1, 1}
	for c, weight := range weights {
		if other := weights[1-c]; weight > other {
			factors[c] = other / weight
		}
	}
	for i, t := range y {
		g.y[i] = t * factors[class(i)]
	}
	return g.y
}
