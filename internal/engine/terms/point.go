package terms

import (
	"math"
	"slices"

	"github.com/saddle/saddle/internal/engine/convex"
	"github.com/saddle/saddle/internal/machine/layout"
	"github.com/saddle/saddle/internal/machine/pages"
)

// A point is x and the duals, each in the domain of the function that it steps on.
type point struct {
	x, y []float64
	// implied holds, for the segment of each Own piece, the subgradient that its last prox has shown it to have there.
	implied map[*segment][]float64
}

func (m *model) newPoint() *point {
	return &point{pages.Make[float64](m.x.n), pages.Make[float64](m.y.n), map[*segment][]float64{}}
}

// A gauge works on points in float64, whatever the precision of the steps.
type gauge struct {
	*stepper[float64]
	// These are the products of the last point: −Σ Aᵢᵀyᵢ, and each Aᵢx.
	slope, activity []float64
	// residual is the length of the last prox step of x, in the metric of the steps. It bounds that of a subgradient of f + ⟨Σ Aᵢᵀyᵢ, ·⟩.
	residual float64
	tallies  []convex.Tally // by block
}

// A blockJob is a function as a job for a team.
type blockJob func(worker, item int)

func (f blockJob) Do(worker, item int) { f(worker, item) }

// settle takes a prox of each side in place, and finds the products. A point from float32 then lies exactly on its bounds and kinks.
func (g *gauge) settle(z *point) {
	g.follow()
	settleSide(&g.y, z.y, z.x, g.activity, z.implied)
	settleSide(&g.x, z.x, z.y, g.slope, z.implied)
	square := 0.0
	for k, w := range g.steps.weights {
		square += float64(w.omega * g.x.total(g.x.moved, k))
	}
	g.residual = math.Sqrt(square)
	g.multiplyBoth(z)
}

func settleSide(h *half[float64], own, other, room []float64, implied map[*segment][]float64) {
	state, anchor := h.state, h.anchor
	clear(room)
	h.state, h.anchor = room, own
	h.step(other, pass{restarts: true})
	h.state, h.anchor = state, anchor
	for k, w := range h.wholes {
		if s := &h.segments[k]; s.piece.Kind == convex.Own {
			slopes := slices.Grow(implied[s][:0], s.piece.Len)
			for i, argument := range w.argument {
				slopes = append(slopes, s.stepped.Tilt.At(i)+(argument-w.result[i])/h.stepOf(k))
			}
			implied[s] = slopes
		}
	}
}

func (g *gauge) multiplyBoth(z *point) {
	multiply(&g.y, g.activity, z.x, 1)
	multiply(&g.x, g.slope, z.y, -1)
}

// multiply sets dst to a side's whole product, times a sign.
func multiply(h *half[float64], dst, other []float64, sign float64) {
	h.begin(other)
	h.eachStretch(func(worker, _ int, s *segment, lo, hi int) {
		out := s.of(dst)[lo:hi]
		h.multiply(worker, out, s, lo)
		for i := 0; sign < 0 && i < len(out); i++ {
			out[i] = -out[i]
		}
	})
}

// eachStretch calls do for each stretch of neighbouring coordinates in each block, which is at most [layout.BlockRows] long.
func (h *half[V]) eachStretch(do func(worker, item int, s *segment, lo, hi int)) {
	h.team.Run(blockJob(func(worker, item int) {
		b := h.blocks[item]
		s := &h.segments[b.segment]
		stride := s.piece.Groups()
		if s.piece.Whole() {
			stride = max(s.piece.Len, layout.BlockRows)
		}
		for at := 0; at < s.piece.Len; at += stride {
			do(worker, item, s, at+b.lo, at+b.hi)
		}
	}), h.cuts)
}

// A reading holds the tallies of a point, in which each dual has been multiplied by some factor. Misses are weighed by the steps.
type reading struct {
	f     convex.Tally
	terms []convex.Tally
	// unknown says that some function of the user's has no values. Then guess stands for the size of those.
	unknown bool
	guess   float64
}

// read measures the last point that was settled.
func (g *gauge) read(z *point, factor float64) reading {
	r := reading{terms: make([]convex.Tally, len(g.steps.rows))}
	g.tally(&r, &g.x, z, convex.Pair{Point: z.x, Slope: g.slope, Factor: factor}, []convex.Values{g.steps.columns})
	g.tally(&r, &g.y, z, convex.Pair{Point: g.activity, Slope: z.y, Factor: factor}, g.steps.rows)
	return r
}

// worstMiss returns the greatest distance of an entry of −Σ Aᵢᵀyᵢ from the domain of f*, where the squares have these weights.
func (g *gauge) worstMiss(z *point, weights convex.Values) float64 {
	var r reading
	g.tally(&r, &g.x, z, convex.Pair{Point: z.x, Slope: g.slope, Factor: 1}, []convex.Values{weights})
	return math.Sqrt(r.f.SlopeMiss.Worst)
}

// worstRowMiss returns the greatest distance of an entry of any Aᵢx from the domain of gᵢ, where each term's squares have its weights.
func (g *gauge) worstRowMiss(z *point, weights []convex.Values) (worst float64) {
	r := reading{terms: make([]convex.Tally, len(weights))}
	g.tally(&r, &g.y, z, convex.Pair{Point: g.activity, Slope: z.y, Factor: 1}, weights)
	for _, t := range r.terms {
		worst = max(worst, t.PointMiss.Worst)
	}
	return math.Sqrt(worst)
}

// tally measures one side, with weights by term. The side of x has one list of them.
func (g *gauge) tally(r *reading, h *half[float64], z *point, all convex.Pair, weights []convex.Values) {
	pairOf := func(s *segment) convex.Pair {
		return convex.Pair{Point: s.of(all.Point), Slope: s.of(all.Slope), Factor: all.Factor, Weights: weights[s.term].Within(s.row, s.piece.Len)}
	}
	g.tallies = pages.Resize(g.tallies, len(h.blocks))
	h.team.Run(blockJob(func(_, item int) {
		s := &h.segments[h.blocks[item].segment]
		g.tallies[item] = convex.Tally{}
		if lo, hi, ok := h.groups(h.blocks[item]); ok && s.piece.Kind != convex.Own {
			g.tallies[item] = s.piece.Measure(pairOf(s), lo, hi)
		}
	}), h.cuts)
	for item, b := range h.blocks {
		s, total := &h.segments[b.segment], &r.f
		if !h.primal {
			total = &r.terms[s.term]
		}
		if s.piece.Kind == convex.Own && b.lo == 0 {
			g.tallies[item] = r.measureOwn(s, h.primal, pairOf(s), z.implied[s], h.wholes[b.segment].raw)
		}
		total.Join(g.tallies[item])
	}
}

func (r *reading) measureOwn(s *segment, primal bool, given convex.Pair, implied, raw []float64) convex.Tally {
	exact := given
	if primal {
		exact.Slope = implied
	} else {
		exact.Point = implied
	}
	t, known := s.piece.MeasureOwn(given, exact, raw)
	if !known {
		r.unknown, r.guess, t.Value = true, r.guess+t.Value, 0
	}
	return t
}
