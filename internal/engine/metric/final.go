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
	return withNorms(ctx, p, &p.Kept.Norms, lanczos.Goal{Tol: 1e-6, MaxSteps: 60})
}

// newRough is NewDefault with norms that may be some per cent too small. Half the longest step has room for that.
func newRough(ctx context.Context, p *core.Problem) (*Meter, error) {
	return withNorms(ctx, p, &p.Kept.RoughNorms, lanczos.Goal{Tol: 1e-2, MaxSteps: 8})
}

// withNorms finds the norms, unless they are kept.
func withNorms(ctx context.Context, p *core.Problem, kept **core.Norms, goal lanczos.Goal) (*Meter, error) {
	if *kept == nil {
		norms, err := p.Norms(ctx, goal)
		if err != nil {
			return nil, err
		}
		*kept = &norms
	}
	norms := **kept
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
// moment more, and returns NaN if that is not enough. At a point that is exact to rounding, it is only an upper bound.
func Final(ctx context.Context, p *core.Problem, z *core.Point) float64 {
	return final(ctx, p, z, NewDefault)
}

// FinalExact is [Final] for a point that solves its equations as well as floating point can. Its IDS is only rounding, so rough norms will do.
func FinalExact(ctx context.Context, p *core.Problem, z *core.Point) float64 {
	return final(ctx, p, z, newRough)
}

func final(ctx context.Context, p *core.Problem, z *core.Point, newMeter func(context.Context, *core.Problem) (*Meter, error)) float64 {
	late, cancel := Grace(ctx)
	defer cancel()
	late, release := p.Ranks.Follow(late)
	defer release()

	meter, err := newMeter(late, p)
	if err != nil || late.Err() != nil {
		return math.NaN()
	}
	meter.Done = late.Done()
	value := meter.sweep(z, width, math.NaN(), meter.Noise(z))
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
