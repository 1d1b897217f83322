package policy

import (
	"math"

	"github.com/saddle/saddle/lp/internal/method"
)

// A Form names a way to state the program. The first three are each derived from the last before it that there is, and the rest from the base form.
type Form int

// The forms.
const (
	Given Form = iota
	Relaxed
	Lifted
	Reduced
	Dual
	Balanced
	// Forms is their number.
	Forms
)

// Final reports whether an exact answer on the form can end a solve. One on any other form is confirmed on the base form first.
func (f Form) Final() bool { return f <= Lifted }

// Base returns the form that presolve and the dual start from.
func (s *State) Base() Form {
	switch {
	case s.Collinear:
		return Lifted
	case s.Relaxed:
		return Relaxed
	}
	return Given
}

// Exacts reports whether a turn's point solves its equations as well as floating point can. An answer is no more exact
// than its form is well conditioned.
func (s *State) Exacts(turn Turn, outcome method.Outcome) bool {
	conditioned := !s.Collinear || turn.Form >= Lifted
	return conditioned && !turn.Rough && (outcome == method.Exact || outcome == method.Converged && turn.Stage == Finish)
}

// Vouches reports whether a turn's point is to be tested on its own form first. Where columns nearly cancel, the given
// form's test can neither tell a cone program's optimum from a point that is far off, nor pass it without forgiving rounding.
func (s *State) Vouches(turn Turn) bool {
	return s.Conic && turn.Stage == Interior && (turn.Form == Lifted || turn.Form == Balanced)
}

// formFor returns the form that a stage is to work on.
func (s *State) formFor(stage Stage) Form {
	switch {
	case s.Of[stage].Live:
		return s.Of[stage].Form
	case stage == FarkasSearch || stage == ImprovingSearch:
		return Given
	case stage == Guess:
		return s.Base()
	case stage == Finish && s.stuckFinishes%2 == 1:
		return Given // the derived forms may be to blame
	case stage == Finish && (s.Solved || s.Quadratic || s.stuckFinishes > 0 || !s.usable[Reduced]):
		return s.Base() // a QP's active set has no basis to bring back
	case stage == Interior && s.usable[Balanced]:
		return Balanced
	case s.usable[Reduced]:
		return Reduced
	case stage == PDHG && s.usable[Relaxed]:
		return Relaxed
	case stage == PDHG:
		return Given // the lifted form's link rows would only slow it
	case stage == Simplex && s.usable[Dual]:
		return Dual
	}
	return s.Base()
}

// complete gives a turn its form, and says how a new job is to start.
func (s *State) complete(turn Turn) Turn {
	turn.Form, turn.Tol = s.formFor(turn.Stage), s.Tol
	turn.Rough = !turn.Form.Final() && s.mayFinish()
	// The embedding takes longer, and cannot clear a residual in one step. It is for where a ray is sought, and for the last try.
	turn.Embedded = s.Conic && turn.Stage == Interior && (s.SearchBudget > 0 || s.stuckInteriors == mostBalancings)
	turn.Warm = turn.Stage == Interior && s.Duals && s.Quadratic && !s.Conic && s.stuckInteriors == 0
	switch interior := s.Of[Interior]; {
	case turn.Stage == PDHG:
		// An interior point that has got nowhere may have gone very far.
		turn.Cold = interior.Over && interior.Turns > 0 && !(s.worst < uselessError)
		if turn.Form != Given {
			turn.Tol = s.derivedTol
		}
	case turn.Stage == Interior && s.Finish != Never && s.Conic:
		turn.Tol = min(s.Tol, conicTarget)
	case turn.Stage == Interior && s.Finish != Never:
		turn.Tol = min(s.Tol, finishTarget)
	case turn.Stage == Finish && s.Quadratic:
		turn.Rebalance = s.stuckFinishes%2 == 1 // the units may be to blame too
	case turn.Stage == Finish && s.stuckFinishes > 0:
		turn.Tol = 0 // the LP may be infeasible by less than the tolerance
	case turn.Stage == Presolve && (s.Presolve == Always || s.Collinear):
		turn.MostLeft = math.Inf(1)
	case turn.Stage == Presolve:
		turn.MostLeft = 1 - s.LeastReduction
	}
	return turn
}
