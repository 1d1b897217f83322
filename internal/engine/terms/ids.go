package terms

import (
	"context"
	"math"

	"github.com/saddle/saddle/internal/engine/convex"
	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/machine/pages"
	"github.com/saddle/saddle/internal/machine/simd"
)

// ids returns the IDS of the last point that was multiplied, at τ = σ = 1/(2L), where L² sums the squared bounds on the
// operators' norms. It is NaN if ctx ends first. It takes the dual sweeps of package metric, and uses v up.
//
// An Own piece offers only the subgradient that its last step has shown, so the result is then a bound from above.
func (g *gauge) ids(ctx context.Context, z, v *point) float64 {
	const slack = 0.75 // 1 − τσL²
	norm := 0.0
	for _, t := range g.x.model.terms {
		norm += square(t.Norm())
	}
	step := core.Norms{A: math.Sqrt(norm)}.DefaultStep()
	clear(v.x)
	clear(v.y)
	room := pages.Make[float64](max(len(v.x), len(v.y)))
	x := sweep{half: &g.x, implied: z.implied, point: z.x, product: g.slope, v: v.x, other: v.y, step: step, room: room}
	y := sweep{half: &g.y, implied: z.implied, point: z.y, product: g.activity, v: v.y, other: v.x, step: step, room: room}
	x.last = pages.Make[float64](len(v.x))
	alongX, upper := x.run(), math.Inf(1)
	for range mostSweeps {
		if ctx.Err() != nil {
			return math.NaN()
		}
		inner := alongX.inner + y.run().inner
		alongX = x.run()
		lower, gap := inner+alongX.cross, step*alongX.residual/slack
		if upper = min(upper, lower+gap); !(gap > idsWidth*lower) {
			break
		}
	}
	return upper
}

// A sweep maximises 2·min{⟨w, v⟩ : w ∈ F} − vᵀPv over one side's v. There F is ∂h(point) − product. With p the product of the
// other side's v, the best is v = step·(w + p), for the w in F that is nearest to −p.
type sweep struct {
	*half[float64]
	implied                  map[*segment][]float64
	point, product, v, other []float64
	last                     []float64 // the p of the last sweep, or nil if the residual is not wanted
	step                     float64
	room                     []float64
}

// sweepSums are ⟨w, v⟩, and then ⟨r, v⟩ and ‖r‖² for the v before the sweep and its residual r = w − Pv.
type sweepSums struct{ inner, cross, residual float64 }

func (s *sweep) run() (total sweepSums) {
	sums := make([]sweepSums, len(s.blocks))
	// This leaves p in v, and in the room the subgradient that would make w = −p.
	s.begin(s.other)
	s.eachStretch(func(worker, item int, g *segment, lo, hi int) {
		v, product, target := g.of(s.v)[lo:hi], g.of(s.product)[lo:hi], g.of(s.room)[lo:hi]
		s.multiply(worker, target, g, lo)
		if s.last != nil {
			last := g.of(s.last)[lo:hi]
			simd.AddScaled(last, -1, target)
			sums[item].cross -= simd.Inner(last, v)
			sums[item].residual += simd.Inner(last, last)
			copy(last, target)
		}
		copy(v, target)
		simd.Accumulate(target, 1, product, -1)
	})
	s.team.Run(blockJob(func(_, item int) {
		g := &s.segments[s.blocks[item].segment]
		switch lo, hi, ok := s.groups(s.blocks[item]); {
		case ok && g.piece.Kind == convex.Own:
			copy(g.of(s.room), s.implied[g])
		case g.stepped.Kind == convex.Quadratic:
			span := s.spans[s.blocks[item].segment]
			span.First, span.Point, span.Work = lo, g.of(s.room)[lo:hi], g.of(s.point)[lo:hi]
			span.NearestQuadratic()
		case ok:
			g.stepped.Nearest(g.of(s.room), g.of(s.point), lo, hi)
		}
	}), s.cuts)
	s.eachStretch(func(_, item int, g *segment, lo, hi int) {
		v, w := g.of(s.v)[lo:hi], g.of(s.room)[lo:hi]
		simd.AddScaled(w, -1, g.of(s.product)[lo:hi])
		simd.Accumulate(v, s.step, w, s.step)
		sums[item].inner += simd.Inner(w, v)
	})
	for _, own := range sums {
		total = sweepSums{total.inner + own.inner, total.cross + own.cross, total.residual + own.residual}
	}
	return total
}
