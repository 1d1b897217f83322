package terms

import (
	"cmp"
	"math"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/engine/stall"
	"github.com/saddle/saddle/internal/machine/exact"
)

// check judges the anchor, and may end the run. It returns the anchor's error.
func (s *solver) check(stop core.Status) float64 {
	steps := s.Report.Iterations
	s.anchors(s.trial.x, s.trial.y)
	s.gauge.settle(s.trial)
	v := s.judge.assess(s.trial)
	s.errors.Note(v.WorstError, steps)
	s.bounds.Note(v.bound, steps)
	met := v.WorstError <= s.Tol
	s.firstMet = since(met, s.firstMet, steps)
	if v.Stalled = s.Tol > 0 && s.errors.Idle(steps) && s.bounds.Idle(steps); s.Progress != nil {
		s.Progress(Check{v.Progress, s.trial.x})
	}

	stuck := v.Stalled && s.work() >= patience || s.Tol > 0 && s.errors.Exhausted(steps, stall.Alone(s.model.x.n))
	sign := s.sign(&v, met || stuck)
	s.firstSign = since(sign != "", s.firstSign, steps)
	switch {
	case met && sign == "" && s.confirmed(&v):
		s.Report.Status, v.Stalled = core.Optimal, false
	case stop != 0:
		s.Report.Status = stop
	case stuck, sign != "" && steps > restlessness*s.firstSign+leastRestless:
		s.Report.Status, s.reason = core.Stalled, cmp.Or(sign, whyStuck(&v, met))
	}
	if s.bestIsLast = met || s.improves(&v); s.bestIsLast {
		s.best, s.trial, s.verdict = s.trial, s.best, v
	}
	if v.lag > lagging {
		s.steps.favourX(math.Sqrt(min(v.lag, mostLag)))
	}
	return v.WorstError
}

// since returns the iteration from which something has held, given the last such, or 0 if it does not hold now.
func since(holds bool, last, now int) int {
	if !holds {
		return 0
	}
	return cmp.Or(last, now)
}

// work returns that of the steps so far, in matrix entries.
func (s *solver) work() float64 {
	return float64(s.Report.Iterations) * float64(s.model.work()+stepOverhead)
}

// sign returns any sign that there is no minimum, for a run that is near its end. A loss that falls to 0 never has a small
// relative error, so that is near its end once its bound has become small beside the first.
func (s *solver) sign(v *verdict, nearEnd bool) string {
	if s.firstBound == 0 && finite(v.bound) {
		s.firstBound = v.bound
	}
	if !nearEnd && !(v.bound <= s.Tol*s.firstBound) {
		return ""
	}
	if sign := s.judge.restless(s.Ctx, s.trial, v); nearEnd || sign == separable {
		return sign
	}
	return ""
}

// confirmed reports whether a point that meets the tolerance need not be watched any longer. A slight slope may yet lead
// far away. The error then stops falling, or rises again as x gathers speed.
func (s *solver) confirmed(v *verdict) bool {
	if v.proved() || s.judge.image || v.rounded {
		return true
	}
	steps := s.Report.Iterations
	watched := steps >= confirmation*s.firstMet && s.work() >= confirmationWork
	return watched && confirmation*s.errors.Halved > steps
}

func whyStuck(v *verdict, met bool) string {
	switch {
	case math.IsInf(v.Objective, 1):
		return "the objective is still infinite, as it is if no x lies in the domain of every term"
	case met:
		return "the error is small but has stopped falling, as it does if columns are nearly parallel and the minimum is far off"
	}
	return "the error has stopped falling short of the tolerance, from rounding or bad conditioning"
}

// improves reports whether a point is to replace the best. Of two that meet the constraints, the objective decides. Otherwise the
// later wins, unless it is clearly further from meeting them.
func (s *solver) improves(v *verdict) bool {
	best, feasible := &s.verdict, max(s.Tol, finestResidual)
	if max(v.PrimalResidual, best.PrimalResidual) <= feasible {
		return !(v.Objective > best.Objective+float64(finestTol*math.Abs(best.Objective)))
	}
	return !(v.PrimalResidual > max(2*best.PrimalResidual, feasible))
}

// nextCheck returns the iteration before which an error is unlikely to reach the tolerance.
func (s *solver) nextCheck(err float64) int {
	factor := float64(longestWait)
	switch far := err / s.Tol; {
	case 0 <= far && far <= 1:
		factor = 1 / lookBack
	case far > 1 && finite(far):
		factor = min(exact.Exp(exact.Log(far)/fastestFall), longestWait)
	}
	steps := s.Report.Iterations
	return min(int(factor*float64(steps)), steps+furthestChecks)
}
