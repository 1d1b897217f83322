package pdhg

import (
	"context"

	"github.com/saddle/saddle/ids"
	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/engine/metric"
	"github.com/saddle/saddle/internal/machine/simd"
)

// plain is Algorithm 1:
//
//	x⁺ = prox_τf(x − τ(Aᵀy + Qx))
//	y⁺ = prox_σg(y + σA(2x⁺ − x))
//
// It keeps x⁺ half a step ahead. The pass that finds x⁺ leaves Aᵀy behind, so
// measuring an iterate takes no product of its own.
type plain struct {
	p           *core.Problem
	z, previous core.Point
	ahead       []float64 // x⁺
	reflected   []float64 // 2x⁺ − x
	pushed      []float64 // A(2x − x_previous), from the last step
	primal      simd.ProxStep
	dual        simd.ProxStep

	steps, activityAt int // z.Activity is that of iterate number activityAt
	meter             *metric.Meter
	agd               bool
}

func newPlain(p *core.Problem, z core.Point, meter *metric.Meter, tau, sigma float64, agd bool) *plain {
	m := &plain{
		p: p, z: z, meter: meter, agd: agd, primal: simd.ProxStep{Step: tau}, dual: simd.ProxStep{Step: sigma},
		previous: core.Point{X: p.X.Vector(), Y: p.Y.Vector(), Gradient: p.X.Vector()},
		ahead:    p.X.Vector(), reflected: p.X.Vector(), pushed: p.Y.Vector(),
	}
	m.descend()
	return m
}

func (m *plain) step(context.Context) error {
	z, previous := &m.z, &m.previous
	previous.X, z.X, m.ahead = z.X, m.ahead, previous.X
	previous.Y, z.Y = z.Y, previous.Y
	previous.Gradient, z.Gradient = z.Gradient, previous.Gradient
	m.ascend()
	m.descend()
	m.steps++
	return nil
}

// ascend sets y = prox_σg(y_previous + σA·reflected).
func (m *plain) ascend() {
	k := &m.dual
	k.Z, k.Next, k.Reflected, k.Product = m.previous.Y, m.z.Y, m.z.Y, m.pushed
	m.p.Y.Step(k, m.reflected, nil)
}

// descend sets ahead = prox_τf(x − τ(Aᵀy + Qx)), and reflected = 2·ahead − x.
func (m *plain) descend() {
	k := &m.primal
	k.Z, k.Next, k.Reflected, k.Product = m.z.X, m.ahead, m.reflected, m.z.Gradient
	m.p.X.Step(k, m.z.Y, m.p.Curvature(m.z.X))
}

func (m *plain) point() *core.Point {
	switch m.steps - m.activityAt {
	case 0:
	case 1:
		// Ax is the mean of A·x_previous and pushed, which halves any old error.
		m.p.Y.Combine(m.z.Activity, 0.5, m.z.Activity, 0.5, m.pushed)
	default:
		m.p.Y.MulVec(m.z.Activity, m.z.X)
	}
	m.activityAt = m.steps
	return &m.z
}

func (m *plain) ids(context.Context) (ids.Value, error) {
	z := m.point()
	switch {
	case m.agd:
		return ids.Value(m.meter.AGD(z)), nil
	case m.steps == 0:
		return ids.Value(m.meter.Sweeps(z)), nil
	}
	return ids.Value(m.meter.AfterStep(z,
		metric.Step{Previous: m.previous.X, Before: m.previous.Gradient, After: z.Gradient},
		metric.Step{Previous: m.previous.Y, Before: z.Activity, After: m.pushed})), nil
}
