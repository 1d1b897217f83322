package newton

import (
	"math"

	"github.com/saddle/saddle/internal/engine/effort"
	"github.com/saddle/saddle/lp/internal/judge"
	"github.com/saddle/saddle/lp/internal/kkt"
	"github.com/saddle/saddle/lp/internal/method"
	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/lp/internal/units"
)

// A Guesser solves a QP by guessing its active set. It mends all that is wrong with a guess at once, as the primal-dual
// active-set method does. That ends in a few steps or not at all, so it soon gives up.
type Guesser struct {
	method.Base
	judge  *judge.Judge
	system *kkt.System
	units  *kkt.Units
	start  program.Point
	// cold says that the start is no answer, and that the first guess holds only what is fixed.
	cold bool
	// polisher is nil before the first step. It goes on from one solve to the next, and so do its units and factors.
	polisher *polisher
}

// NewGuesser is like [New]. The start is the answer of a similar QP, or is empty.
func NewGuesser(j *judge.Judge, system *kkt.System, scaling []float64, start program.Point) *Guesser {
	g := &Guesser{judge: j, system: system, start: start, cold: start.Empty()}
	if !g.cold {
		g.units = unitsAt(j.Program, scaling, start)
		return g
	}
	fitted := units.New(scaling, len(j.Cost))
	fitted.FitData(j.Program, 0)
	g.units = kkt.NewUnits(fitted, len(j.Cost))
	g.start = program.Point{X: make([]float64, len(j.Cost)), Y: make([]float64, len(j.RowLower))}
	return g
}

// Reload makes a guesser that has found an answer start from it, on another judge's program. It reports whether it could: that must have
// the same system, and the units must have been fitted to an answer.
func (g *Guesser) Reload(j *judge.Judge, system *kkt.System) bool {
	if system != g.system || g.cold {
		return false
	}
	g.judge, g.polisher.Program = j, j.Program
	g.polisher.begin()
	g.polisher.followLimits()
	return true
}

// Advance implements [method.Method].
func (g *Guesser) Advance(meter *effort.Meter) method.Result {
	if g.polisher == nil && g.system.Prepare(usualGuesses, meter) {
		g.polisher = newPolisher(g.judge.Program, g.system, g.units, g.start, meter)
		if !g.cold {
			g.polisher.outlay = warmOutlay
			g.polisher.holdAsBefore()
		}
		g.polisher.followLimits()
	}
	gaveUp := func(c *course) bool { return meter.Spent() || c.circles() || g.cold && c.lags() }
	if g.polisher == nil || !g.polisher.search(g.judge, g.judge.Tol, gaveUp, meter) || !g.cold && !g.polisher.fitsUnits() {
		return method.Result{Outcome: method.Stuck}
	}
	return method.Result{Outcome: method.Exact, Point: g.polisher.point()}
}

// fitsUnits reports whether the point and its gradient are still of the size that the units were fitted to. Otherwise the tests have meant
// little, and the multipliers of dependent rows have kept a size that no longer belongs to them.
func (s *polisher) fitsUnits() bool {
	var values, slopes float64
	for j, unit := range s.units.Value[:s.n] {
		values += math.Abs(s.u[j] / unit)
		slopes += (math.Abs(s.Cost[j]) + math.Abs(s.axes.curvatures[j]*s.u[j])) * unit / s.units.Objective
	}
	fits := func(total float64) bool {
		mean := total / float64(s.n)
		return mean == 0 || 1/mostDrift < mean && mean < mostDrift
	}
	return fits(values) && fits(slopes)
}

// holdAsBefore holds each variable that the start has on a bound, and each row that has a multiplier there. The start
// may be an interior point's, which is only near its active set.
func (s *polisher) holdAsBefore() {
	for k, unit := range s.units.Value {
		value, multiplier, lower, upper := s.at(k)
		below, above := value-lower <= nearlyActive*unit, upper-value <= nearlyActive*unit
		if k >= s.n {
			least := nearlyActive * s.units.Objective / unit
			below, above = multiplier < -least, multiplier > least
		}
		if below {
			s.held[k] = -1
		} else if above {
			s.held[k] = 1
		}
	}
}

// followLimits holds each value whose limits are equal, and frees each whose limit has gone.
func (s *polisher) followLimits() {
	for k, held := range s.held {
		switch lower, upper := s.Limits(k); {
		case lower == upper:
			s.held[k] = -1
		case held < 0 && math.IsInf(lower, 0), held > 0 && math.IsInf(upper, 0):
			s.held[k] = 0
		}
	}
}
