package halpern

import (
	"math"

	"github.com/saddle/saddle/internal/machine/exact"
)

type weight struct {
	omega, first float64
	stride, last float64 // the limit on a change, and the last change
	yield        float64 // at the last change
	least        float64 // of the judge's errors, to within a half
}

func newWeight(s Scaling) weight {
	omega := s.DualUnit / s.PrimalUnit
	return weight{omega: omega, first: omega, stride: longestStride, least: math.Inf(1)}
}

func (w *weight) update(moved movement, v Verdict) {
	// A side that is pinned to its bounds does not move, and so yields to the other.
	change := logRatio(moved.y, w.omega*moved.x, 100)
	change += float64(lean * logRatio(v.Primal.Gap, v.Dual.Gap, 7))
	switch w.yield = yielding(v); {
	case w.yield != 0:
		change = w.yield * max(w.yield*change, longestStride)
	case change > 0 && lopsided*v.Primal.Gap < v.Dual.Gap:
		change = -1
	case change < 0 && lopsided*v.Dual.Gap < v.Primal.Gap:
		change = 1
	}
	if reaches := math.Abs(change) > w.stride; reaches && change*w.last < 0 {
		w.stride = max(w.stride/2, shortestStride)
	} else if reaches && change*w.last > 0 {
		w.stride = min(1.5*w.stride, longestStride)
	}
	if v.Error < w.least/2 {
		w.least = v.Error
	}
	down, up := w.stride, w.stride
	if v.Primal.Error > relapse*w.least {
		down = shortestStride
	}
	if v.Dual.Error > relapse*w.least {
		up = shortestStride
	}
	if moved.curved {
		down = 0 // that would only shorten the steps of y
	}
	w.last = min(max(change, -down), up)
	w.omega = min(max(w.omega*exact.Exp(w.last), w.first/widestSwing), w.first*widestSwing)
}

// yielding returns the way in which ω gives steps from a side that has met the tolerance to one that has not,
// or else 0. Movements are no guide then. Limits that were rounded often conflict in their last digits, and the
// duals then drift for ever, the faster the larger ω is.
func yielding(v Verdict) float64 {
	switch {
	case v.Primal.Met == v.Dual.Met:
		return 0
	case v.Primal.Met:
		return -1
	}
	return 1
}

// logRatio returns log(a/b) within ±most, and 0 if it is not defined.
func logRatio(a, b, most float64) float64 {
	switch ratio := a / b; {
	case math.IsNaN(ratio):
		return 0
	case ratio == 0:
		return -most
	case math.IsInf(ratio, 1):
		return most
	default:
		return min(max(exact.Log(ratio), -most), most)
	}
}
