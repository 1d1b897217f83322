package pdhg

import (
	"context"

	"github.com/saddle/saddle/ids"
	"github.com/saddle/saddle/internal/engine/metric"
)

// proximalPoint is Algorithm 3. The next iterate is the saddle point of
//
//	L(x⁺, y⁺) + ‖x⁺ − x‖²/(2τ) − ‖y⁺ − y‖²/(2σ)
type proximalPoint struct {
	implicit
	sigma float64
	meter *metric.Meter
}

func (m *proximalPoint) step(ctx context.Context) error {
	inner := m.problem
	inner.X0, inner.Y0 = m.iterate()
	inner.F, inner.G = tether(inner.F, inner.X0, m.tau), tether(inner.G, inner.Y0, m.sigma)
	result, err := m.solve(ctx, inner)
	if err == nil {
		m.moveTo(result.X, result.Y)
	}
	return err
}

// ids is in closed form, because P is diagonal.
func (m *proximalPoint) ids(context.Context) (ids.Value, error) {
	return ids.Value(m.meter.Diagonal(&m.z)), nil
}
