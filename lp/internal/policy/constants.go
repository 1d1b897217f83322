package policy

import (
	"context"
	"time"
)

// These are about accuracy, and are not tuned for speed.
const (
	// mostFailures is the number of finishes that may fail from rounding before Always gives up.
	mostFailures = 3
	// A guess at a QP's active set may take guessShare of a cold solve's work. Its failures double the rests between guesses up to mostDoublings times.
	guessShare, mostDoublings = 1, 4
	// mostBalancings is the number of balanced forms on which the interior point may try a cone program.
	mostBalancings = 3
	// finishTarget is the error to which the interior point goes if a finish is to follow. Its last steps are cheaper than a wrong active set.
	finishTarget = 1e-7
	// pinningError is the most that the rows of a point may miss by, for its objective to be trusted without a finish.
	pinningError = 1e-11
	// conicTarget stands in for the finish that cones lack. On a curved boundary a point is off by the root of its error.
	conicTarget = 1e-8
	// uselessError is the error of an interior point that is no better a start than none.
	uselessError = 0.1
	// A point is close if its relative residuals and gap are within closeError times the tolerance. A tolerance
	// under finestClose counts as finestClose, because PDHG's last digits come quickly.
	closeError, finestClose = 10, 1e-6
	// When a derived form has been solved and postsolve fails the test, the form's tolerance is multiplied by
	// tightening over the factor by which it failed, but by no less than leastTightening.
	tightening, leastTightening = 0.7, 0.01
	// A form is given up once its tolerance is finestTol times the solve's.
	finestTol = 1e-6
)

// Constants are what the policy can be tuned by. A share is a budget over the methods' work so far.
// The program in the folder tune measures what each is worth.
type Constants struct {
	// LeastBudget is work that is not worth saving.
	LeastBudget float64
	// Spacing is the factor by which the methods' work grows between two tries of a finish or a search.
	Spacing float64
	// The budgets of the simplex method from a warm start's basis and from none, in its set-ups.
	WarmSetUps, ColdSetUps float64

	// An LP is narrow if it has at most Narrow rows or columns, and at most NarrowColumns columns. It is costless
	// if at most that fraction of its columns cost anything, and at most FewBroken of its rows miss at the origin.
	Narrow, NarrowColumns, Costless, FewBroken float64
	// An LP is tall if it has at least LeastTall rows, and Tallness times as many as its dual.
	LeastTall, Tallness float64

	// LeastPresolved is the fewest entries of a model that Auto presolves, and LongRun the steps after which that adds little.
	// LeastPresolvedLP stands for LeastPresolved in an LP that may be finished.
	LeastPresolved, LeastPresolvedLP, LongRun float64
	// PivotFill is the entries that presolve may add to remove a row of a costless LP. A row costs pivots, and entries only slow them.
	PivotFill float64
	// LeastReduction is the fraction of a step's work that presolve must remove for Auto to use its result.
	LeastReduction float64
	// Postsolves come at a share of PDHG's work, but within these numbers of whole steps.
	PostsolveShare, ClosestPostsolves, FurthestPostsolves float64

	// FirstFinish is the step before which PDHG is left to itself, unless it is done.
	FirstFinish float64
	// SmallRows is the most rows of an LP that Auto means to finish. SmallBudget ends such a finish if it cannot succeed.
	SmallRows, SmallBudget float64
	// While PDHG goes on, a finish has EarlyShare. An LP that is meant to be finished gives it NearShare once the point is near.
	EarlyShare, NearShare float64
	// A point is near if its errors in norm are within NearError, or SmallNearError for a small LP. A crossover from further
	// off leaves thousands of pivots to make. After FarSteps any point counts as near, because the LP may have no optimum.
	NearError, SmallNearError, FarSteps float64
	// Its shares once a large LP is optimal, and if that is to be solved again.
	LastShare, RepeatedShare float64
	// A QP's finish always has QuadraticShare. Its last try has at least QuadraticBudget, because a QP's objective can be far off
	// at a point that passes the test.
	QuadraticShare, QuadraticBudget float64
	// PinnedShare and PinnedBudget stand for those two where the objective cannot be.
	PinnedShare, PinnedBudget float64

	// CurvedShare is the part of its variables that Q must curve, for a cold QP's active set to be guessed.
	CurvedShare float64
	// The interior point is expected to take so many steps on an LP, and on a QP.
	LinearSteps, QuadraticSteps float64
	// Besides its factorisation, a step costs so many set-ups.
	StepSetUps float64
	// It starts at once if it will cost no more than so many set-ups, and otherwise once PDHG has spent InteriorShare of the rest.
	LinearCredit, QuadraticCredit, InteriorShare float64
	// CloseShare stands for InteriorShare once PDHG is close to its end.
	CloseShare float64
	// OrderingShare is the part of that price which may be spent to find it.
	OrderingShare float64
	// A method that factorises has turns of LongTurn set-ups, and at least LeastLongTurn.
	LongTurn, LeastLongTurn float64

	// FirstSearch is the step from which PDHG may search for a ray, and SearchShare the part of its steps that a search takes.
	FirstSearch, SearchShare float64
}

// Default holds the constants of every solve that is not a trial.
var Default = Constants{
	LeastBudget: 4e5, Spacing: 2, WarmSetUps: 10, ColdSetUps: 40,
	Narrow: 200, NarrowColumns: 1000, Costless: 0.02, FewBroken: 0.05,
	LeastTall: 100, Tallness: 4,
	LeastPresolved: 1e4, LeastPresolvedLP: 300, LongRun: 1500, LeastReduction: 0.1, PivotFill: 25,
	PostsolveShare: 0.25, ClosestPostsolves: 120, FurthestPostsolves: 1000,
	FirstFinish: 200, SmallRows: 3000, SmallBudget: 2e10,
	EarlyShare: 0.06, NearShare: 2, NearError: 5e-4, SmallNearError: 1e-2, FarSteps: 8000,
	LastShare: 0.15, RepeatedShare: 5,
	QuadraticShare: 6, QuadraticBudget: 1e9, PinnedShare: 0.5, PinnedBudget: 2e6,
	CurvedShare: 0.6,
	LinearSteps: 40, QuadraticSteps: 15, StepSetUps: 0.25, LinearCredit: 1, QuadraticCredit: 200, InteriorShare: 0.5, CloseShare: 2, OrderingShare: 0.05,
	LongTurn: 20, LeastLongTurn: 1e7,
	FirstSearch: 8000, SearchShare: 0.25,
}

// A Trial is a solve with other constants, whose turns are watched.
type Trial struct {
	Constants
	// Observe, if not nil, is told of each turn, with the work that was counted and the time that it took.
	Observe func(turn Turn, work int64, took time.Duration)
}

type trialKey struct{}

// WithTrial returns a context under which solves are trials.
func WithTrial(ctx context.Context, t *Trial) context.Context {
	return context.WithValue(ctx, trialKey{}, t)
}

// TrialOf returns the context's trial, or else one with the default constants.
func TrialOf(ctx context.Context) *Trial {
	if t, ok := ctx.Value(trialKey{}).(*Trial); ok {
		return t
	}
	return &Trial{Constants: Default}
}
