package terms

import (
	"context"
	"math"
	"slices"

	"github.com/saddle/saddle/internal/engine/convex"
)

// The logistic loss never reaches its asymptotes. If some direction takes samples towards those and changes nothing else, there
// is no minimum, although every error falls below any tolerance. The duals of those samples are then faint: no larger than the residual.
// Faint duals are common where there is a minimum too, but there the rest of the problem holds their samples in place.

// maySeparate reports whether the samples with faint duals may be free to move. It pushes them towards their asymptotes,
// and tries to balance that force with the coordinates that resist, by conjugate gradients on the normal equations.
func (j *judge) maySeparate(ctx context.Context, z *point, residual float64) bool {
	isLoss := func(s segment) bool { return s.piece.Kind == convex.Softplus }
	if !slices.ContainsFunc(j.x.segments, isLoss) && !slices.ContainsFunc(j.y.segments, isLoss) {
		return false
	}
	steps, faint := j.gauge.steps, j.faint(residual)
	columns := classify(&j.x, j.gauge.slope, faint, func(s *segment, i int) float64 { return math.Sqrt(steps.columns.At(s.row + i)) })
	shares := steps.leastShares()
	rows := classify(&j.y, z.y, faint, func(s *segment, i int) float64 {
		return math.Sqrt(shares[s.term]) / math.Sqrt(steps.weights[s.term].omega*steps.rows[s.term].At(s.row+i))
	})
	// A column that resists takes up any force, and of the rows only one that resists can bear any.
	free, bearing := columns.units, rows.units
	for i, resists := range columns.resists {
		if resists {
			free[i] = 0
		}
	}
	for i, resists := range rows.resists {
		if bearing[i] = 1 / bearing[i]; !resists {
			bearing[i] = 0
		}
	}
	force := make([]float64, j.x.n)
	multiply(&j.gauge.x, force, rows.push, 1)
	for i := range force {
		force[i] = free[i] * (force[i] + columns.push[i])
	}
	return !j.balances(ctx, force, free, bearing)
}

// faint returns the length of a dual, in the metric of the steps, that the residual could hide.
func (j *judge) faint(residual float64) float64 {
	square := 0.0
	for k, size := range j.latest().sizes {
		square += size.y / j.gauge.steps.weights[k].omega
	}
	return max(faintness*residual, leastFaint*math.Sqrt(square))
}

// A stance says what each of a side's coordinates does in that test.
type stance struct {
	// units turn slopes into lengths in the metric of the steps, and push is a slope of length 1 on each faint sample.
	units, push []float64
	resists     []bool
}

func classify(s *side, slopes []float64, faint float64, unit func(s *segment, i int) float64) stance {
	c := stance{make([]float64, s.n), make([]float64, s.n), make([]bool, s.n)}
	for k := range s.segments {
		g := &s.segments[k]
		for i, slope := range g.of(slopes) {
			at := g.first + i
			if c.units[at], c.resists[at] = unit(g, i), g.piece.Resists(i, slope); g.piece.Kind != convex.Softplus {
				continue
			}
			way, distance := g.piece.Asymptote(i, slope)
			if c.resists[at] = distance*c.units[at] > faint; !c.resists[at] {
				// Unequal pushes do not cancel by chance.
				c.push[at] = way * (1 + float64(at%17)/17) / c.units[at]
			}
		}
	}
	return c
}

// balances reports whether a force lies in the range of Mᵀ, where M = diag(bearing)·A·diag(free). It uses the force up.
func (j *judge) balances(ctx context.Context, force, free, bearing []float64) bool {
	x, y := make([]float64, j.x.n), make([]float64, j.y.n)
	apply := func(h *half[float64], dst, after, in, before, room []float64) (squaredLength float64) {
		for i, factor := range before {
			room[i] = factor * in[i]
		}
		multiply(h, dst, room, 1)
		for i, factor := range after {
			dst[i] *= factor
			squaredLength += square(dst[i])
		}
		return squaredLength
	}
	left := func() (sum float64) {
		for _, v := range force {
			sum += square(v)
		}
		return sum
	}
	goal, direction, last := pinned*pinned*left(), make([]float64, j.y.n), math.Inf(1)
	for range max(j.latest().iteration, leastSearch) {
		if left() <= goal {
			return true
		}
		slope := apply(&j.gauge.y, y, bearing, force, free, x)
		if ctx.Err() != nil || !(slope > leastFaint*leastFaint*left()) {
			break
		}
		for i, v := range y {
			direction[i] = v + float64(slope/last*direction[i])
		}
		length := slope / apply(&j.gauge.x, x, free, direction, bearing, y)
		for i, v := range x {
			force[i] -= float64(length * v)
		}
		last = slope
	}
	return false
}
