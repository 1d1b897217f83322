package policy

import (
	"cmp"
	"math"
	"slices"
	"testing"

	"github.com/saddle/saddle/lp/internal/method"
	"github.com/saddle/saddle/lp/internal/program"
)

const tol = 1e-6

var (
	small = Model{Shape: program.Shape{Rows: 30, Columns: 50, Entries: 200, Costs: 50}, SetUpWork: 5000}
	large = Model{Shape: program.Shape{Rows: 1e5, Columns: 2e5, Entries: 1e6, Costs: 2e5}, SetUpWork: 3e7}
	mid   = Model{Shape: program.Shape{Rows: 500, Columns: 900, Entries: 4000, Costs: 900}, SetUpWork: 5e5}
	tall  = large.with(func(m *Model) { m.DualRows = 50 })
)

func (m Model) with(change func(*Model)) Model {
	change(&m)
	return m
}

func quadratic(m *Model) { m.Quadratic = true }
func conic(m *Model)     { m.Conic = true }
func flux(m *Model)      { m.Costs = 1 }
func broken(m *Model)    { m.Broken = m.Rows / 4 }
func relaxed(m *Model)   { m.Relaxed = true }
func collinear(m *Model) { m.Collinear = true }

// An event is a part of a solve's history.
type event func(*State)

// had is a stage's turn, on the form that the policy gives it.
func had(stage Stage, r Report) event {
	return func(s *State) {
		turn := s.complete(Turn{Stage: stage})
		if stage <= Interior {
			turn.By = stage
		}
		s.Note(turn, r)
	}
}

func ended(stage Stage, outcome method.Outcome) event {
	return had(stage, Report{Work: 1e4, Steps: 30, Outcome: outcome})
}

// solved is a turn that gives an exact answer, which the judge accepts.
func solved(stage Stage) event {
	return func(s *State) {
		had(stage, Report{Work: 1e4, Outcome: method.Exact, Judged: true, Whole: s.formFor(stage).Final()})(s)
		optimal(s)
	}
}

func stepped(steps int, trend method.Trend) event {
	return func(s *State) {
		s.Of[Presolve].Over = true
		had(PDHG, Report{Work: int64(float64(steps) * s.stepWork()), Steps: steps, Trend: trend})(s)
	}
}

func ran(steps int) event { return stepped(steps, method.Trend{}) }

func ordered(factorWork int64) event {
	return had(Ordering, Report{Outcome: method.Converged, FactorWork: factorWork})
}

// postsolved is a turn in which PDHG converges on a derived form, to a point with this error on the given one.
func postsolved(err float64, idle bool) event {
	return had(PDHG, Report{Outcome: method.Converged, Judged: true, Error: err, Trend: method.Trend{Idle: idle}})
}

func optimal(s *State) { s.NoteBest(tol/2, tol/2, tol/2) }
func pinned(s *State)  { s.NoteBest(finishTarget/2, 0, pinningError/2) }
func near(s *State)    { s.NoteBest(1e-3, 2*tol, 1e-3) }
func halved(s *State)  { s.NoteBest(1, 1, 1) }

func failed(s *State) {
	s.Of[Simplex].Over, s.Of[Finish].Over = true, true
	ended(Interior, method.Stuck)(s)
}

var (
	unreduced = ended(Presolve, method.Stuck)
	reduced   = had(Presolve, Report{Outcome: method.Converged, Left: large.Shape})
	shrunk    = had(Presolve, Report{Outcome: method.Converged, Left: small.Shape})
	stuck     = ended(Finish, method.Stuck)
)

type history = []event

func replay(m Model, settings Settings, events history) State {
	settings.MaxIters, settings.Tol = cmp.Or(settings.MaxIters, math.MaxInt32), cmp.Or(settings.Tol, tol)
	s := Begin(&Default, settings, m)
	for _, happen := range events {
		happen(&s)
	}
	return s
}

func TestWhatRunsNextAndOnWhichForm(t *testing.T) {
	auto, alone, always := Settings{}, Settings{Finish: Never}, Settings{Finish: Always}
	for _, c := range []struct {
		name     string
		model    Model
		settings Settings
		history  history
		stage    Stage
		form     Form
	}{
		{"a small LP starts with pivots", small, auto, nil, Simplex, Given},
		{"so does a large one whose dual is narrow", tall, auto, nil, Simplex, Dual},
		{"stuck there, a named one tries the LP itself", tall, Settings{Method: Simplex}, history{ended(Simplex, method.Stuck)}, Simplex, Given},
		{"the dual's vertex is confirmed", tall, auto, history{solved(Simplex)}, Finish, Given},
		{"pivots avoid nearly parallel columns", small.with(collinear), auto, history{unreduced}, Simplex, Lifted},
		{"and rows that hold only to the tolerance", small.with(relaxed), auto, nil, Simplex, Relaxed},
		{"with no finish PDHG runs alone", small, alone, nil, PDHG, Given},
		{"it avoids such rows too", small.with(relaxed), alone, nil, PDHG, Relaxed},
		{"until it is stuck", small.with(relaxed), alone, history{ended(PDHG, method.Stuck)}, PDHG, Given},
		{"and stuck on the given form, it is over", small, alone, history{ended(PDHG, method.Stuck)}, Stop, Given},
		{"it is never lifted", small.with(collinear), alone, history{unreduced}, PDHG, Given},
		{"a named method comes first", small, Settings{Method: Interior}, nil, Interior, Given},
		{"presolve comes before it if asked", small, Settings{Method: Interior, Presolve: Always}, nil, Presolve, Given},
		{"and gives it its form", small, Settings{Method: Interior, Presolve: Always}, history{reduced}, Interior, Reduced},
		{"unless it has found a ray that the judge refuses", small, Settings{Method: Interior}, history{ended(Presolve, method.Ray)}, Interior, Given},
		{"a paused simplex keeps its form", small, Settings{Method: Simplex}, history{ended(Simplex, method.Paused), reduced}, Simplex, Given},
		{"stuck on the reduced form, it tries the given", small, Settings{Method: Simplex}, history{reduced, ended(Simplex, method.Stuck)}, Simplex, Given},
		{"stuck there, PDHG takes over", small, Settings{Method: Simplex}, history{ended(Simplex, method.Stuck)}, PDHG, Given},
		{"a large LP starts with a look at presolve", large, auto, nil, Presolve, Given},
		{"and goes on with PDHG", large, auto, history{unreduced}, PDHG, Given},
		{"on what is left", large, auto, history{reduced}, PDHG, Reduced},
		{"more finely if postsolve fails", large, auto, history{reduced, postsolved(1e-3, false)}, PDHG, Reduced},
		{"but not if it is idle", large, auto, history{reduced, postsolved(1e-3, true)}, PDHG, Given},
		{"nor for ever", large, auto, history{reduced, postsolved(1, false), postsolved(1, false), postsolved(1, false), postsolved(1, false)}, PDHG, Given},
		{"a flux balance pivots after presolve", mid.with(flux), auto, history{reduced}, Simplex, Reduced},
		{"an LP that only has few costs does not", mid.with(flux).with(broken), auto, history{reduced}, PDHG, Reduced},
		{"a small LP is presolved too", mid, auto, nil, Presolve, Given},
		{"but not for PDHG alone", mid, alone, nil, PDHG, Given},
		{"if little is left, that gets the pivots", mid, auto, history{shrunk}, Simplex, Reduced},
		{"and the given form confirms their basis", mid, auto, history{shrunk, solved(Simplex)}, Finish, Given},
		{"if they run out, PDHG keeps the reduction", mid, auto, history{shrunk, ended(Simplex, method.Paused)}, PDHG, Reduced},
		{"a ray that the judge refuses ends it", mid, auto, history{shrunk, ended(Simplex, method.Ray)}, PDHG, Given},
		{"the finish works on the reduced form", mid, auto, history{reduced, optimal}, Finish, Reduced},
		{"and is then confirmed", mid, auto, history{reduced, optimal, solved(Finish)}, Finish, Given},
		{"if it is stuck there, the given form is next", mid, always, history{reduced, optimal, stuck, ran(1e4)}, Finish, Given},
		{"a QP's finish is never reduced", mid.with(quadratic), auto, history{reduced, optimal}, Finish, Given},
		{"a crossover waits for a fair point", large, always, history{ran(1000), ordered(1e12), halved}, PDHG, Given},
		{"and then comes early", large, always, history{ran(1000), ordered(1e12), near}, Finish, Given},
		{"a warm basis comes before both", large, Settings{Basis: true}, nil, Simplex, Given},
		{"but is of no use with cones", small.with(conic), Settings{Basis: true}, nil, Ordering, Given},
		{"a long run pays for the ordering", large, auto, history{ran(10_000)}, Ordering, Given},
		{"and buys cheap factors", large, auto, history{ran(10_000), ordered(1e7)}, Interior, Given},
		{"or fair ones", large, auto, history{ran(10_000), ordered(9e7)}, Interior, Given},
		{"unless it is close to its end", large, auto, history{ran(10_000), ordered(9e7), near}, Finish, Given},
		{"but tries the finish beside dear ones", large, auto, history{ran(10_000), ordered(1e12)}, Finish, Given},
		{"an ordering that does not fit rules them out", large, auto, history{ran(10_000), had(Ordering, Report{Unfit: true})}, Finish, Given},
		{"a reduction needs its own ordering", large, auto, history{ran(10_000), ordered(1e12), reduced}, Ordering, Reduced},
		{"a QP is ordered at once", large.with(quadratic), auto, nil, Ordering, Given},
		{"and stays with PDHG if it fills in", large.with(quadratic), auto, history{unreduced, ordered(1e12)}, PDHG, Given},
		{"an optimum is finished", small, auto, history{optimal}, Finish, Given},
		{"on the lifted form if there is one", small.with(collinear), auto, history{optimal}, Finish, Lifted},
		{"but only once", small, auto, history{optimal, stuck}, Stop, Given},
		{"unless that was asked for, when forms take turns", small.with(collinear), always, history{optimal, stuck, ran(1e4)}, Finish, Given},
		{"up to three times", small, always, history{optimal, stuck, stuck, stuck}, Stop, Given},
		{"a finish that could not even set up is left out", large, auto, history{ran(100), optimal}, Stop, Given},
		{"a cone program that is stuck is balanced", small.with(conic), auto, history{ordered(1), ended(Interior, method.Stuck)}, Interior, Balanced},
		{"a few times", small.with(conic), auto, slices.Repeat(history{ended(Interior, method.Stuck)}, 1+mostBalancings), FarkasSearch, Given},
		{"and then PDHG has its turn", small.with(conic), auto, append(slices.Repeat(history{ended(Interior, method.Stuck)}, 1+mostBalancings), ended(FarkasSearch, method.Paused)), PDHG, Given},
		{"a cone program's parallel columns go before the first try", small.with(conic).with(collinear), auto, history{ordered(1)}, Interior, Lifted},
		{"a warm QP tries its active set first", small.with(quadratic), Settings{Duals: true}, nil, Guess, Given},
		{"once", small.with(quadratic), Settings{Duals: true}, history{ended(Guess, method.Stuck), ordered(1)}, Interior, Given},
		{"a cold QP with curvature everywhere is guessed at, once it is ordered", small.with(quadratic).with(curved), auto, history{ordered(1)}, Guess, Given},
		{"before the interior point", small.with(quadratic).with(curved), auto, history{ordered(1), ended(Guess, method.Stuck)}, Interior, Given},
		{"and not if a method is named", small.with(quadratic), Settings{Duals: true, Method: Interior}, nil, Interior, Given},
		{"cones have no finish", small.with(conic), auto, history{optimal}, Stop, Given},
		{"the limit ends a solve", large, Settings{MaxIters: 50}, history{ran(50)}, Stop, Given},
		{"PDHG is the last resort", small, auto, history{failed, ran(10_000)}, PDHG, Given},
		{"but not for long", small, auto, history{failed, ran(500_000)}, Stop, Given},
		{"unless its error keeps halving", small, auto, history{failed, ran(400_000), halved, ran(100_000)}, PDHG, Given},
		{"alone it gets longer", small, alone, history{ran(500_000)}, PDHG, Given},
		{"but it ends", small, alone, history{ran(2_000_000)}, Stop, Given},
		{"unless there is no tolerance", small, Settings{Finish: Never, Tol: -1}, history{ran(2_000_000)}, PDHG, Given},
		{"a run that seems infeasible searches the given form", large, alone, history{reduced, stepped(10_000, method.Trend{SeemsInfeasible: true})}, FarkasSearch, Given},
		{"and so does one that seems unbounded", large, alone, history{stepped(10_000, method.Trend{SeemsUnbounded: true})}, ImprovingSearch, Given},
		{"presolve may rescue a QP", small.with(quadratic), auto, history{ended(Interior, method.Stuck), stuck}, Presolve, Given},
		{"and the interior point tries again", small.with(quadratic), Settings{Method: Interior}, history{ended(Interior, method.Stuck), stuck, reduced}, Interior, Reduced},
		{"a QP whose finish is stuck asks if it has an optimum", small.with(quadratic), auto, history{ended(Interior, method.Stuck), stuck, unreduced}, FarkasSearch, Given},
		{"by one search after the other", small.with(quadratic), auto, history{ended(Interior, method.Stuck), stuck, unreduced, ended(FarkasSearch, method.Converged)}, ImprovingSearch, Given},
	} {
		s := replay(c.model, c.settings, c.history)
		before := s
		if got := Next(&s); got.Stage != c.stage || got.Stage != Stop && got.Form != c.form || s != before {
			t.Errorf("%s: got %+v, want %v on form %d", c.name, got, c.stage, c.form)
		}
	}
}

func TestHowAJobStarts(t *testing.T) {
	always := Settings{Finish: Always}
	for _, c := range []struct {
		name     string
		model    Model
		settings Settings
		history  history
		holds    func(Turn) bool
	}{
		{"the interior point goes further if a finish follows", small, Settings{Method: Interior}, nil, func(t Turn) bool { return t.Tol == finishTarget }},
		{"further still with cones", small.with(conic), Settings{Method: Interior}, nil, func(t Turn) bool { return t.Tol == conicTarget }},
		{"and else to the tolerance", small, Settings{Method: Interior, Finish: Never}, nil, func(t Turn) bool { return t.Tol == tol }},
		{"PDHG solves a derived form more finely once postsolve has failed", large, Settings{}, history{reduced, postsolved(1e-3, false)}, func(t Turn) bool { return t.Tol < tol }},
		{"PDHG ignores an interior point that got nowhere", small, Settings{}, history{failed, halved}, func(t Turn) bool { return t.Cold }},
		{"but not a fair one", small, Settings{}, history{failed, near}, func(t Turn) bool { return t.Stage == PDHG && !t.Cold }},
		{"a second crossover forgives nothing", small, always, history{optimal, stuck, ran(1e4)}, func(t Turn) bool { return t.Tol == 0 }},
		{"a QP's second finish has other units", small.with(quadratic), always, history{optimal, stuck, ran(1e4)}, func(t Turn) bool { return t.Rebalance }},
		{"presolve may add entries for the pivots", mid.with(flux), Settings{}, nil, func(t Turn) bool { return t.Fill > 0 }},
		{"but not for PDHG", mid, Settings{}, nil, func(t Turn) bool { return t.Stage == Presolve && t.Fill == 0 }},
		{"a vertex that will be confirmed is left rough", tall, Settings{}, nil, func(t Turn) bool { return t.Rough }},
		{"but not with no finish", tall, Settings{Method: Simplex, Finish: Never}, history{reduced}, func(t Turn) bool { return t.Form == Reduced && !t.Rough }},
		{"presolve must remove enough", large, Settings{}, nil, func(t Turn) bool { return t.MostLeft < 1 }},
		{"unless it was asked for", large, Settings{Presolve: Always}, nil, func(t Turn) bool { return t.MostLeft > 1 }},
	} {
		s := replay(c.model, c.settings, c.history)
		if got := Next(&s); !c.holds(got) {
			t.Errorf("%s: got %+v", c.name, got)
		}
	}
}

func TestWhichExactAnswersEndASolve(t *testing.T) {
	exact := Report{Outcome: method.Exact, Judged: true, Whole: true}
	refused, partial := exact, exact
	refused.Error, partial.Whole = 2*tol, false
	for _, c := range []struct {
		name     string
		model    Model
		history  history
		finished bool
	}{
		{"one of the given form", small, history{had(Simplex, exact)}, true},
		{"one of the lifted form", small.with(collinear), history{had(Finish, exact)}, true},
		{"not one that the judge refuses", small, history{had(Simplex, refused)}, false},
		{"nor one whose basis does not come back", small.with(collinear), history{had(Simplex, partial)}, false},
		{"nor one on nearly parallel columns", small.with(collinear), history{stuck, had(Finish, exact)}, false},
	} {
		if s := replay(c.model, Settings{}, c.history); s.Finished != c.finished {
			t.Errorf("%s: got %v", c.name, s.Finished)
		}
	}
}
