package metric

import (
	"context"
	"math"
	"time"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/engine/lanczos"
)

// NewDefault returns a meter at half the problem's longest step.
func NewDefault(ctx context.Context, p *core.Problem) (*Meter, error) {
	if p.Kept.Norms == nil {
		norms, err := p.Norms(ctx, lanczos.Goal{Tol: 1e-6, MaxSteps: 60})
		if err != nil {
			return nil, err
		}
		p.Kept.Norms = &norms
	}
	norms := *p.Kept.Norms
	step := norms.DefaultStep()
	return New(p, norms, step, step), nil
}

// Grace returns a context that ends a moment after ctx does.
func Grace(ctx context.Context) (late context.Context, release func()) {
	const grace = 50 * time.Millisecond
	late, cancel := context.WithCancel(context.WithoutCancel(ctx))
	stop := context.AfterFunc(ctx, func() { time.AfterFunc(grace, cancel) })
	return late, func() { stop(); cancel() }
}

// Final returns the IDS that a solve reports for its answer. Once ctx is done it may take only a
// moment more, and returns NaN if that is not enough.
func Final(ctx context.Context, p *core.Problem, z *core.Point) float64 {
	late, cancel := Grace(ctx)
	defer cancel()
	late, release := p.Ranks.Follow(late)
	defer release()

	meter, err := NewDefault(late, p)
	if err != nil || late.Err() != nil {
		return math.NaN()
	}
	meter.Done = late.Done()
	value := meter.Sweeps(z)
	if late.Err() != nil {
		return math.NaN()
	}
	return value.Upper
}

// FinalPacked is [Final] for a problem that may be unpacked, and is given its spec. IDS takes so many products that
// packing the matrices repays itself, unless they are tiny or their norms are known.
func FinalPacked(ctx context.Context, p *core.Problem, spec core.Spec, z *core.Point, threads int) float64 {
	const leastPacked = 1000 // entries
	if p.Packed || p.Entries+p.QuadraticEntries() < leastPacked || p.Kept.Norms != nil {
		return Final(ctx, p, z)
	}
	spec.Kept = p.Kept.Checked()
	packed, err := core.New(ctx, spec, threads)
	if err != nil {
		return Final(ctx, p, z)
	}
	defer packed.Close()
	point := packed.NewPoint()
	if packed.Place(&point, z.X, z.Y) != nil {
		return math.NaN()
	}
	ids := Final(ctx, packed, &point)
	p.Kept.Norms = packed.Kept.Norms
	return ids
}
