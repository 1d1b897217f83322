package halpern

import (
	"context"

	"github.com/saddle/saddle/internal/engine/metric"
)

// NewMeter returns a meter for the unscaled problem, at half its longest step.
func (s *Solver) NewMeter(ctx context.Context) (*metric.Meter, error) {
	return metric.NewDefault(ctx, s.p)
}

// FinalIDS is [metric.Final] for Point, and uses the solver up.
func (s *Solver) FinalIDS(ctx context.Context) float64 {
	s.Release()
	return metric.Final(ctx, s.p, &s.Point)
}

// Release uses the solver up, and gives its vectors to the problem for reuse. Point stays as it is.
func (s *Solver) Release() {
	for _, h := range [...]*side{&s.x, &s.y} {
		if h.state != nil {
			h.Recycle(h.state, h.anchor)
		}
		h.state, h.anchor = nil, nil
	}
}
