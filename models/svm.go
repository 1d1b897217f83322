package models

import (
	"context"
	"fmt"
	"slices"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/engine/halpern"
	"github.com/saddle/saddle/internal/machine/simd"
	"github.com/saddle/saddle/pdhg"
	"github.com/saddle/saddle/prox"
)

// SVM minimises λ‖x‖²/2 + the mean of max(0, 1 − dᵢ·(Aᵢx + intercept)). The targets
// must take exactly two values, and the larger is dᵢ = +1. Scikit-learn's C is 1
// over λ times the number of samples.
func SVM(ctx context.Context, t Training, settings *pdhg.Settings) (*Fit, error) {
	return fitOnce(ctx, newSVM, t, settings)
}

func newSVM(t Training) (*fitter, error) {
	signs, err := classSigns(t.Targets)
	if err != nil {
		return nil, err
	}
	a, err := t.design(signs)
	if err != nil {
		return nil, err
	}
	one, share := []float64{1}, 1/float64(len(signs))
	m := model{
		spec: core.Spec{
			A: a.CSR,
			G: prox.Linear(one, []float64{-share}, []float64{0}),
		},
		recipe: halpern.Recipe{PrimalUnit: 1, DualUnit: share},
		noise:  1e-9, // a margin of 1 is met only to rounding
		bracket: func(p *core.Problem) bracket {
			g := &svmGap{p: p}
			if t.Intercept {
				g.signs, g.y, g.pull = p.Y.Vector(), p.Y.Vector(), p.X.Vector()
				p.Y.Order.Pack(g.signs, signs)
			}
			return g.bracket
		},
	}
	return &fitter{a, m, 0, func(lambda float64) prox.Separable { return prox.Separable{Quadratic: a.penalty(lambda)} }}, nil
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

// bracket bounds the optimum by −‖Aᵀy‖²/(2λ) − Σy, which holds for any y within
// its bounds, and with an intercept Σ dᵢyᵢ = 0.
func (g *svmGap) bracket(z *core.Point) (primal, dual float64) {
	y, pull := z.Y, z.Gradient
	if g.signs != nil {
		y, pull = g.balance(y), g.pull
		g.p.X.MulVec(pull, y)
	}
	for _, margin := range z.Activity {
		if !(margin >= 1) {
			primal += 1 - margin
		}
	}
	primal, dual = primal/float64(len(y)), -total(y)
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
