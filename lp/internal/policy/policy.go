// Package policy chooses what the driver of an LP or QP does next, and for how much work.
//
// Work is counted and never timed, so a solve takes the same path on every machine. The unit is a visit to one
// entry of a sparse matrix or vector, which takes about a nanosecond.
package policy

import (
	"github.com/saddle/saddle/internal/engine/effort"
	"github.com/saddle/saddle/internal/engine/stall"
)

// Unlimited is a budget that is never spent.
const Unlimited int64 = 1 << 62

// Next returns the next turn. It depends on the state alone, and does not change it.
func Next(s *State) Turn {
	if s.SearchBudget > 0 {
		return s.complete(s.searchAlone())
	}
	for _, rule := range rules {
		if turn, applies := rule(s); applies {
			return s.complete(turn)
		}
	}
	return Turn{Stage: Stop}
}

// The first rule that applies gives the turn.
var rules = [...]func(*State) (Turn, bool){
	(*State).pivotFromBasis,
	(*State).guessActiveSet,
	(*State).finishOptimum,
	(*State).stop,
	(*State).pivotTall,
	(*State).presolve,
	(*State).namedMethod,
	(*State).pivotEasy,
	(*State).interior,
	(*State).finishEarly,
	(*State).searchBySimplex,
	(*State).searchByInterior,
	(*State).giveUp,
	(*State).searchByPDHG,
	(*State).pdhg,
}

// pivotFromBasis tries a warm start's basis once. After a small edit it is nearly optimal, and is worth as much work as a cold solve.
func (s *State) pivotFromBasis() (Turn, bool) {
	if !s.Basis || s.Quadratic || s.Conic || s.Of[Simplex].Turns > 0 || s.Method == PDHG || s.Method == 0 && s.Finish == Never {
		return Turn{}, false
	}
	if s.Method == Simplex {
		return s.namedMethod()
	}
	return Turn{Stage: Simplex, By: Simplex, Budget: max(budget(s.WarmSetUps*max(float64(s.SetUpWork), s.LeastBudget)), s.ColdWork)}, true
}

// pivotTall starts with the simplex method on the dual of a tall LP, if that has few rows. Presolve would only hide its slacks.
func (s *State) pivotTall() (Turn, bool) {
	return s.pivotCold(s.usable[Dual] && float64(s.DualRows) <= s.Narrow && s.Presolve != Always)
}

// pivotEasy starts with the simplex method on an LP that is costless, or has few rows or few columns left. Those need few pivots.
func (s *State) pivotEasy() (Turn, bool) {
	size := s.Shape
	if s.usable[Reduced] {
		size = s.left
	}
	narrow := float64(min(size.Rows, size.Columns)) <= s.Narrow && float64(size.Columns) <= s.NarrowColumns
	return s.pivotCold(narrow || s.costless())
}

// costless reports whether a small LP has no costs, or has hardly any and is all but feasible at the origin, as a flux balance is.
// PDHG has little to go by there, and the simplex method starts next to its end.
func (s *State) costless() bool {
	nearOrigin := float64(s.Costs) <= s.Costless*float64(s.Columns) && float64(s.Broken) <= s.FewBroken*float64(s.Rows)
	return (s.Costs == 0 || nearOrigin) && !s.Quadratic && s.small() && s.mayChoose(Simplex)
}

func (s *State) pivotCold(suits bool) (Turn, bool) {
	work, first := s.ColdSetUps*float64(s.SetUpWork), s.methodWork() == s.Of[Simplex].Work
	applies := suits && first && !s.Quadratic && s.Method == 0 && s.mayChoose(Simplex) && work <= s.allowance()
	return Turn{Stage: Simplex, By: Simplex, Budget: budget(max(work, s.LeastBudget))}, applies
}

// finishOptimum finishes a point that is optimal. Under Always, each failure is followed by more steps and another try.
func (s *State) finishOptimum() (Turn, bool) {
	retry := s.Finish == Always && s.Failures < mostFailures && (s.due(Finish) || s.Of[PDHG].Over)
	if !s.mayFinish() || !s.Solved && (!s.Optimal || s.Failures > 0 && !retry) {
		return Turn{}, false
	}
	spent, share := float64(s.methodWork()), s.LastShare
	switch {
	case s.Finish == Always || s.Solved:
		// That can be no more than the iterations could have taken, or nothing would end a solve that has no context.
		return s.finish(max(s.allowance(), s.QuadraticBudget)), true
	case s.Quadratic && s.pinned():
		return s.finish(max(s.PinnedShare*spent, s.PinnedBudget)), true
	case s.Quadratic:
		return s.finish(max(s.QuadraticShare*spent, s.QuadraticBudget)), true
	case s.small():
		return s.finish(s.SmallBudget), true
	case s.Repeated:
		share = s.RepeatedShare
	}
	turn := s.finish(share * spent)
	return turn, turn.Budget >= s.SetUpWork
}

// pinned reports whether the interior point has left a QP's objective in no doubt. A point that passes the test can be far
// off where the multipliers are huge, but only by what its rows miss.
func (s *State) pinned() bool {
	return s.Lead == Interior && !s.Collinear && s.row <= pinningError && s.worst <= finishTarget
}

// stop ends a solve that has its answer, or no steps left.
func (s *State) stop() (Turn, bool) {
	return Turn{Stage: Stop}, s.Settled() || s.StepsLeft() <= 0
}

// Settled reports whether the judge has a point that is all that can be asked for.
func (s *State) Settled() bool {
	return s.Optimal && (s.Finish != Always || s.Of[Finish].Over || s.Failures >= mostFailures)
}

// presolve runs at once if it is asked for. Otherwise its first turn has no budget, which pays only for a look at
// what there is to remove. If that is little, it waits until PDHG's run proves long.
func (s *State) presolve() (Turn, bool) {
	r, whole := s.Of[Presolve], Turn{Stage: Presolve, Budget: Unlimited}
	least := s.LeastPresolved
	if !s.Quadratic && s.mayFinish() {
		least = s.LeastPresolvedLP // the pivots gain far more than PDHG's steps would
	}
	// Presolve can remove the link rows of a lifted form, with which a method would otherwise crawl.
	unlinks := s.Collinear && !s.Conic && s.Method != Simplex
	// A QP's finish can use the interior point's factors only if that has run on the model as given.
	sharesFactors := s.Quadratic && s.mayChoose(Interior) && (s.Of[PDHG].Turns == 0 || s.Of[Interior].Turns > 0)
	// It can also remove the variables that rows force onto their bounds, which leave the interior point no room.
	rescues := s.Of[Interior].Over && s.Of[Interior].Steps > 0 && s.Of[Finish].Stuck && !s.Optimal
	switch {
	case s.Presolve == Never || r.Over || s.Presolve == Auto && s.Tol < 0:
		return Turn{}, false
	case s.costless():
		whole.Fill = int(s.PivotFill)
		return whole, true
	case s.Presolve == Always || unlinks || rescues:
		return whole, true
	case float64(s.Entries) < least || sharesFactors || s.Method == Simplex && s.tall():
		return Turn{}, false
	case s.Method > PDHG && !s.Quadratic && float64(min(s.Rows, s.Columns)) > s.Narrow:
		return whole, true
	case r.Turns == 0:
		return Turn{Stage: Presolve}, true
	}
	return whole, float64(s.Of[PDHG].Steps) >= s.LongRun
}

// namedMethod runs the one that the caller chose. PDHG takes over if it gets stuck.
func (s *State) namedMethod() (Turn, bool) {
	applies := s.Method != 0 && s.Method != PDHG && !s.Of[s.Method].Over
	return Turn{Stage: s.Method, By: s.Method, Budget: s.longTurn(), MaxSteps: s.StepsLeft()}, applies
}

// longTurn returns a budget beside which it costs little to judge a point. Progress and checkpoints need one now and then.
func (s *State) longTurn() int64 {
	return budget(max(s.LongTurn*float64(s.SetUpWork), s.LeastLongTurn))
}

// mayChoose reports whether the settings let a method run that has not had its say.
func (s *State) mayChoose(method Stage) bool {
	return !s.Of[method].Over && (s.Method == method || s.Method == 0 && s.Finish != Never)
}

// interior buys the interior point once the rent that PDHG has paid is a share of its price. That price is known
// when the matrix has been ordered, so the ordering has a share too.
func (s *State) interior() (Turn, bool) {
	if !s.mayChoose(Interior) {
		return Turn{}, false
	}
	credit, steps := s.LinearCredit, s.LinearSteps
	if s.Quadratic || s.Conic {
		credit, steps = s.QuadraticCredit, s.QuadraticSteps
	}
	share := s.InteriorShare
	if s.norms <= closeError*max(s.Tol, finestClose) {
		share = s.CloseShare // only a few rows or columns are left to mend
	}
	credit = float64(credit*float64(s.SetUpWork)) + float64(s.Of[PDHG].Work)/share
	price := steps * (float64(s.FactorWork) + float64(s.StepSetUps*float64(s.SetUpWork)))
	if s.Of[Interior].Turns == 0 && (price > credit || price > s.allowance()) {
		return Turn{}, false
	}
	if r := s.Of[Ordering]; !r.Over {
		slice := float64(s.OrderingShare*credit) - float64(r.Work)
		return Turn{Stage: Ordering, Budget: budget(min(slice, float64(s.SetUpWork)))}, slice > 0
	}
	if s.guessesCold() {
		return Turn{Stage: Guess, Budget: budget(max(guessShare*price, s.LeastBudget)), Cold: true}, true
	}
	return Turn{Stage: Interior, By: Interior, Budget: s.longTurn()}, true
}

// allowance returns the most work that MaxIters lets a method have, when it counts the steps of another.
func (s *State) allowance() float64 { return float64(s.MaxIters) * (s.stepWork() + stall.StepOverhead) }

// finishEarly tries a finish while PDHG goes on. It may end the solve long before PDHG would, or find a ray.
func (s *State) finishEarly() (Turn, bool) {
	if !s.mayFinish() || s.Optimal || float64(s.Of[PDHG].Steps) < s.FirstFinish || !s.due(Finish) {
		return Turn{}, false
	}
	share, near := s.EarlyShare, s.NearError
	if s.small() {
		near = s.SmallNearError
	}
	switch {
	case s.Quadratic:
		share = s.QuadraticShare
	case s.Finishes() && (s.norms <= near || float64(s.Of[PDHG].Steps) >= s.FarSteps):
		share = s.NearShare
	}
	turn := s.finish(share * float64(s.methodWork()))
	return turn, turn.Budget >= 2*s.SetUpWork
}

func (s *State) mayFinish() bool { return s.Finish != Never && !s.Of[Finish].Over }

func (s *State) finish(work float64) Turn {
	turn := Turn{Stage: Finish, Budget: budget(max(work, s.LeastBudget))}
	if !s.Quadratic {
		turn.By = Simplex
	}
	return turn
}

// searchBySimplex follows a finish that has failed on a QP. Whether that has an optimum is a question
// about two LPs, which the simplex method answers exactly.
func (s *State) searchBySimplex() (Turn, bool) {
	finish := s.Of[Finish]
	cheap := 2*float64(s.SetUpWork) <= s.LeastBudget
	if !s.Quadratic || s.Optimal || !finish.Stuck && !cheap {
		return Turn{}, false
	}
	for _, search := range [...]Stage{FarkasSearch, ImprovingSearch} {
		if r := s.Of[search]; !r.Over && r.last < finish.last {
			return Turn{Stage: search, By: Simplex, Budget: max(finish.Work, budget(s.LeastBudget))}, true
		}
	}
	return Turn{}, false
}

// searchByInterior follows an interior point that has failed on a cone program. Without the objective, a Farkas ray is all that can draw it away.
func (s *State) searchByInterior() (Turn, bool) {
	r := s.Of[Interior]
	applies := s.Conic && r.Over && r.Steps > 0 && !s.Optimal && s.Tol >= 0 && s.Of[FarkasSearch].Turns == 0
	return Turn{Stage: FarkasSearch, By: Interior, Budget: max(r.Work, budget(s.LeastLongTurn))}, applies
}

// giveUp ends a solve that only PDHG is left to work on, once that has stalled. It gets far longer if it has run alone,
// because other methods end nearly every solve that can be ended.
func (s *State) giveUp() (Turn, bool) {
	allowance := stall.Alone(s.Columns)
	if s.Of[Interior].Over && s.Of[Interior].Steps > 0 || s.Method == Simplex {
		allowance = stall.LastResort(s.Columns, s.stepWork())
	}
	return Turn{Stage: Stop}, s.Tol >= 0 && !s.Optimal && !s.mayChoose(Interior) && s.Error.Exhausted(s.Iterations, allowance)
}

// searchByPDHG gives a part of the steps of a long run to the search for the ray that it seems to have.
func (s *State) searchByPDHG() (Turn, bool) {
	steps := min(int(s.SearchShare*float64(s.Iterations)), s.StepsLeft()-1)
	if float64(s.Iterations) < s.FirstSearch || steps < 1 || s.Optimal {
		return Turn{}, false
	}
	turn := Turn{By: PDHG, Budget: Unlimited, MaxSteps: steps}
	switch {
	case s.trend.SeemsInfeasible && !s.Of[FarkasSearch].Over && s.due(FarkasSearch):
		turn.Stage = FarkasSearch
	case s.trend.SeemsUnbounded && !s.Of[ImprovingSearch].Over && s.due(ImprovingSearch):
		turn.Stage = ImprovingSearch
	}
	return turn, turn.Stage != 0
}

// pdhg runs up to its next check. If each point needs a postsolve, which costs some fifty steps, it runs for longer.
func (s *State) pdhg() (Turn, bool) {
	turn := Turn{Stage: PDHG, By: PDHG, MaxSteps: s.StepsLeft()}
	if s.usable[Reduced] {
		step := s.stepWork()
		turn.Budget = budget(min(max(s.PostsolveShare*float64(s.Of[PDHG].Work), s.ClosestPostsolves*step), s.FurthestPostsolves*step))
	}
	return turn, !s.Of[PDHG].Over
}

// searchAlone is the whole policy of a search.
func (s *State) searchAlone() Turn {
	r := s.Of[s.Method]
	if s.Optimal || r.Over || s.StepsLeft() <= 0 || r.Work >= s.SearchBudget {
		return Turn{Stage: Stop}
	}
	return Turn{Stage: s.Method, By: s.Method, Budget: s.SearchBudget - r.Work, MaxSteps: s.StepsLeft()}
}

// due reports whether the methods' work has grown enough since a stage's last turn for it to have another.
func (s *State) due(stage Stage) bool {
	return float64(s.methodWork()) >= s.Spacing*float64(s.Of[stage].at)
}

// stepWork returns the work of a step of PDHG on the whole model.
func (s *State) stepWork() float64 { return effort.StepWork(s.Entries, s.Rows+s.Columns) }

func budget(work float64) int64 { return int64(min(work, float64(Unlimited))) }
