package pdhg

import (
	"context"
	"fmt"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/machine/simd"
	"github.com/saddle/saddle/prox"
)

// Inner problems are solved nearly to rounding, so that their error does not
// show in IDS.
const (
	innerTol   = 1e-13
	innerIters = 2_000_000
)

// implicit is what PPM and ADMM share: a step is an inner problem for [Solve].
type implicit struct {
	p       *core.Problem
	problem Problem
	z       core.Point
	tau     float64
	threads int
}

func (m *implicit) point() *core.Point { return &m.z }

// iterate returns z in the caller's order.
func (m *implicit) iterate() (x, y []float64) { return m.p.X.Export(m.z.X), m.p.Y.Export(m.z.Y) }

func (m *implicit) moveTo(x, y []float64) {
	m.p.X.Order.Pack(m.z.X, x)
	m.p.Y.Order.Pack(m.z.Y, y)
	m.p.Multiply(&m.z)
}

func (m *implicit) solve(ctx context.Context, inner Problem) (*Result, error) {
	result, err := Solve(ctx, inner, &Settings{Tol: innerTol, MaxIters: innerIters, Threads: m.threads})
	switch {
	case err != nil:
		return nil, err
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case result.Status != Optimal:
		return nil, fmt.Errorf("pdhg: the step's inner problem was not solved (%v); it may be infeasible", result.Status)
	}
	return result, nil
}

// orZero returns h, with nil as the zero function.
func orZero(h prox.Function) prox.Function {
	switch h := h.(type) {
	case nil:
		return prox.Separable{}
	case *prox.Separable:
		return *h
	}
	return h
}

// tether returns h(t) + ‖t − centre‖²/(2·step), up to a constant.
func tether(h prox.Function, centre []float64, step float64) prox.Function {
	s, ok := orZero(h).(prox.Separable)
	if !ok {
		return &tethered{h, centre, step}
	}
	f := simd.NewFamily(s.Quadratic, s.Left, s.Right, nil, nil)
	n := len(centre)
	s.Quadratic, s.Left, s.Right = make([]float64, n), make([]float64, n), make([]float64, n)
	for i, c := range centre {
		s.Quadratic[i] = simd.At(f.Q, i) + 1/step
		s.Left[i], s.Right[i] = simd.At(f.A, i)-c/step, simd.At(f.B, i)-c/step
	}
	return s
}

// tethered is what tether returns for the user's own function.
type tethered struct {
	h      prox.Function
	centre []float64
	step   float64
}

func (t *tethered) Prox(dst, v []float64, step float64) {
	pull := step / (step + t.step)
	for i, c := range t.centre {
		dst[i] = v[i] + float64(pull*(c-v[i]))
	}
	t.h.Prox(dst, dst, pull*t.step)
}

func (t *tethered) NearestSubgradient(dst, v, at []float64) {
	for i, c := range t.centre {
		dst[i] = v[i] - (at[i]-c)/t.step
	}
	t.h.NearestSubgradient(dst, dst, at)
	for i, c := range t.centre {
		dst[i] += (at[i] - c) / t.step
	}
}
