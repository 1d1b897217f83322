package halpern

import (
	"context"
	"math"
	"time"

	"github.com/saddle/saddle/internal/engine/lanczos"
	"github.com/saddle/saddle/internal/engine/metric"
)

// NewMeter returns a meter for the unscaled problem, at half its longest step.
func (s *Solver) NewMeter(ctx context.Context) (*metric.Meter, error) {
	kept := s.p.Kept
	if kept.Norms == nil {
		norms, err := s.p.Norms(ctx, lanczos.Goal{Tol: 1e-6, MaxSteps: 60})
		if err != nil {
			return nil, err
		}
		kept.Norms = &norms
	}
	norms := *kept.Norms
	step := norms.DefaultStep()
	return metric.New(s.p, norms, step, step), nil
}

// FinalIDS returns the IDS of Point, and uses the solver up. Once ctx is done it
// may take only a moment more, and returns NaN if that is not enough.
func (s *Solver) FinalIDS(ctx context.Context) float64 {
	const grace = 250 * time.Millisecond
	late, cancel := context.WithCancel(context.WithoutCancel(ctx))
	defer cancel()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(grace, cancel) })()
	late, release := s.p.Ranks.Follow(late)
	defer release()

	meter, err := s.NewMeter(late)
	if err != nil || late.Err() != nil {
		return math.NaN()
	}
	if s.x.state != nil {
		meter.Lend(s.x.state, s.x.anchor, s.y.state, s.y.anchor)
	}
	meter.Done = late.Done()
	if value := meter.Sweeps(&s.Point); late.Err() == nil {
		return value.Upper
	}
	return math.NaN()
}
