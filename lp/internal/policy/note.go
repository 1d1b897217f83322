package policy

import (
	"github.com/saddle/saddle/lp/internal/method"
	"github.com/saddle/saddle/lp/internal/program"
)

// A Report says how a turn has ended.
type Report struct {
	Work    int64
	Steps   int
	Outcome method.Outcome
	Trend   method.Trend
	// Unfit says that the stage has run out of memory.
	Unfit bool
	// Judged says that the turn gave a point. Error is then the point's on the given form, and Whole says that
	// an exact answer would be one of the given form too.
	Judged, Whole bool
	Error         float64
	// FactorWork is the ordering's latest estimate.
	FactorWork int64
	// Left is the shape of the form that presolve has left.
	Left program.Shape
}

// Note records a turn that has been taken, and decides whether its job goes on.
func (s *State) Note(turn Turn, r Report) {
	s.count(turn, r)
	record := &s.Of[turn.Stage]
	record.Form, record.Live = turn.Form, false
	if r.Unfit {
		record.Over = true
		s.Of[Interior].Over = s.Of[Interior].Over || turn.Stage == Ordering
		return
	}
	if r.Judged && r.Outcome == method.Exact {
		s.Finished = r.Error <= s.Tol && r.Whole && s.Exacts(turn, r.Outcome)
		s.Solved = !s.Finished && turn.Stage != Guess && (turn.Stage != Finish || !turn.Form.Final())
	}
	if turn.Stage == PDHG && r.Judged && s.Tol > 0 {
		r.Outcome = s.tighten(r)
	}
	record.Stuck = r.Outcome != method.Paused
	goesOn := r.Outcome == method.Paused || r.Outcome == method.Converged
	switch turn.Stage {
	case PDHG:
		if record.Live = goesOn; goesOn {
			s.trend = r.Trend
			break
		}
		record.Over = turn.Form == Given
		s.use(turn.Form, false)
	case Simplex:
		if record.Live = r.Outcome == method.Paused && s.Method == Simplex; record.Live {
			break
		}
		if record.Over = turn.Form.Final() || r.Outcome == method.Exact || r.Outcome == method.Paused; !record.Over {
			s.use(turn.Form, false)
		}
	case Interior:
		// A cone program gets further tries, each in units that suit it better. A warm start is followed by a cold one.
		if record.Live = goesOn; !goesOn {
			s.stuckInteriors++
			s.usable[Balanced] = s.Conic && s.stuckInteriors <= mostBalancings
			record.Over = !s.usable[Balanced] && !turn.Warm
		}
	case Finish:
		// A crossover starts again from PDHG's next point, which is better. Newton's steps go on from their own.
		record.Live = r.Outcome == method.Paused && s.Quadratic
		if record.Stuck && !s.Solved {
			s.stuckFinishes++
		}
		if s.Optimal && !s.Solved {
			s.Failures++
		}
	case Presolve:
		if record.Over = record.Stuck; r.Outcome == method.Converged || r.Outcome == method.Ray {
			s.use(Reduced, r.Outcome == method.Converged)
			s.left = r.Left
			s.Of[Interior].Over = s.Of[Interior].Over && (!s.usable[Reduced] || s.Of[Interior].Steps == 0) // it tries the reduced form too
		}
	case Ordering:
		record.Over, s.FactorWork = record.Stuck, r.FactorWork
	default:
		record.Over = r.Outcome == method.Converged // there is no such ray
	}
}

// count adds a turn's work and steps to the totals.
func (s *State) count(turn Turn, r Report) {
	record := &s.Of[turn.Stage]
	s.turns++
	record.Work += r.Work
	record.Steps += r.Steps
	record.Turns++
	record.last = s.turns
	switch turn.By {
	case PDHG:
		s.Iterations += r.Steps
	case Simplex:
		s.Pivots += r.Steps
	}
	switch turn.Stage {
	case turn.By:
		s.Lead = turn.Stage
	case Guess:
		s.Lead = Interior
	}
	if turn.Stage == Finish || turn.By == PDHG {
		record.at = s.methodWork()
	}
	s.Solved = s.Solved && turn.Stage != Finish
}

// NoteBest records the errors of the best point: the one that the tolerance bounds, the largest of the norm test, and the worst row's.
func (s *State) NoteBest(worst, norms, row float64) {
	s.worst, s.norms, s.row, s.Optimal = worst, norms, row, worst <= s.Tol
	s.Error.Note(worst, s.Iterations)
}

// tighten follows PDHG on a derived form. Errors grow in postsolve, so that form must be solved the more finely.
// It returns the outcome again, or Stuck if the form is no longer of use.
func (s *State) tighten(r Report) method.Outcome {
	if r.Outcome == method.Converged {
		s.derivedTol *= min(max(tightening*s.Tol/r.Error, leastTightening), tightening)
	}
	if r.Error > s.Tol && (!(s.derivedTol >= finestTol*s.Tol) || s.derivedTol < s.Tol && r.Trend.Idle) {
		return method.Stuck
	}
	return r.Outcome
}

// use makes methods work on a derived form, or no longer. A change of the reduced form brings another matrix to order.
func (s *State) use(form Form, usable bool) {
	s.usable[form], s.derivedTol = usable, s.Tol
	if form == Reduced {
		s.FactorWork, s.Of[Ordering].Over, s.Of[PDHG].Live, s.Of[Interior].Live = 0, false, false, false
	}
}
