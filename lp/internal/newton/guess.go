package newton

import (
	"math"

	"github.com/saddle/saddle/internal/engine/effort"
	"github.com/saddle/saddle/lp/internal/method"
)

// Guess is the method for the answer of a QP that has been edited since. It starts from that answer's active set, and mends
// all that is wrong with it at once, as the primal-dual active-set method does. That ends in a few steps or not at all, so it
// gives up once its budget is spent.
func (m *Method) Guess(meter *effort.Meter) method.Result {
	if !m.system.Prepare(usualFactorisations, meter) {
		return method.Result{Outcome: method.Stuck}
	}
	p := newPolisher(m.judge.Program, m.system, m.units, m.start, meter)
	p.holdAsBefore()
	for ; meter.Steps < mostWarmGuesses && !meter.Spent() && p.begin(meter); meter.Steps++ {
		// One step shows what is wrong with a guess. Only one that seems right is solved to rounding.
		p.measure(meter)
		if p.improve(math.Inf(1), meter); p.mend() > 0 {
			continue
		}
		solved := p.refine(meter)
		if p.mend() > 0 {
			continue
		}
		if solved && m.confirm(p, meter) {
			return method.Result{Outcome: method.Exact, Point: m.answer}
		}
		break
	}
	return method.Result{Outcome: method.Stuck}
}

// holdAsBefore holds each variable that the start has on a bound, and each row that has a multiplier there.
func (s *polisher) holdAsBefore() {
	for k := range s.held {
		value, multiplier, lower, upper := s.at(k)
		switch isRow := k >= s.n; {
		case lower == upper, isRow && multiplier < 0 && !math.IsInf(lower, 0), !isRow && value <= lower:
			s.held[k] = -1
		case isRow && multiplier > 0 && !math.IsInf(upper, 0), !isRow && value >= upper:
			s.held[k] = 1
		default:
			s.held[k] = 0
		}
	}
}
