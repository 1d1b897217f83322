package halpern

import (
	"math"

	"github.com/saddle/saddle/internal/exact"
)

// The primal weight follows the ratio of the two sides' movements, through a
// proportional-integral controller on its logarithm.
const (
	proportional = 0.99
	integral     = 0.01
	memory       = 0.3
	// lopsided is the ratio of errors beyond which the weight may not move
	// further in favour of the side that is ahead.
	lopsided = 1000
	// Movements outside this range are rounding noise or divergence.
	leastMove, mostMove = 1e-16, 1e12
)

// weight holds ω, which sets σ/τ.
type weight struct {
	omega        float64
	xUnit, yUnit float64
	sum          float64 // of past errors
	// The ω that balanced the two errors best, and by what logarithm it missed.
	best, imbalance float64
}

func newWeight(s Scaling) weight {
	omega := s.DualUnit / s.PrimalUnit
	return weight{omega: omega, xUnit: s.PrimalUnit, yUnit: s.DualUnit, best: omega, imbalance: math.Inf(1)}
}

func (w *weight) update(moved movement, v Verdict) {
	if ratio := v.Primal / v.Dual; ratio > 0 && ratio <= math.MaxFloat64 {
		if imbalance := math.Abs(exact.Log(ratio)); imbalance < w.imbalance {
			w.best, w.imbalance = w.omega, imbalance
		}
	}
	x, y := moved.x/w.xUnit, moved.y/w.yUnit
	if min(x, y) < leastMove || max(x, y) > mostMove {
		w.omega, w.sum = w.best, 0
		return
	}
	err := exact.Log(moved.y / (w.omega * moved.x))
	w.sum = float64(memory*w.sum) + err
	change := float64(proportional*err) + float64(integral*w.sum)
	switch {
	case change > 0 && lopsided*v.Primal < v.Dual:
		change, w.sum = -1, 0
	case change < 0 && lopsided*v.Dual < v.Primal:
		change, w.sum = 1, 0
	}
	first := w.yUnit / w.xUnit
	w.omega = min(max(w.omega*exact.Exp(change), first/mostMove), first*mostMove)
}
