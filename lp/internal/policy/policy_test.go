package policy

import (
	"cmp"
	"math"
	"testing"
)

func TestNext(t *testing.T) {
	small := Model{Rows: 30, Columns: 50, Entries: 200, Costs: 50, SetUpWork: 5000}
	large := Model{Rows: 1e5, Columns: 2e5, Entries: 1e6, Costs: 2e5, SetUpWork: 3e7}
	presolved := func(s *State) { s.Of[Presolve] = Record{Turns: 1, Over: true} }
	ran := func(steps int) func(*State) {
		return func(s *State) {
			presolved(s)
			s.Note(Turn{Stage: PDHG, By: PDHG}, int64(float64(steps)*s.stepWork()), steps)
		}
	}
	ordered := func(factorWork int64) func(*State) {
		return func(s *State) { s.Of[Ordering].Over, s.FactorWork = true, factorWork }
	}
	quadratic := func(s *State) { s.Quadratic = true }
	failed := func(s *State) {
		s.Of[Simplex].Over, s.Of[Finish].Over, s.Of[Interior] = true, true, Record{Turns: 1, Steps: 30, Over: true}
	}
	halved := func(s *State) { s.Error.Note(1, s.Iterations) }
	optimal := func(s *State) { s.Optimal = true }
	for _, c := range []struct {
		name     string
		model    Model
		settings Settings
		history  []func(*State)
		want     Stage
	}{
		{"a small LP starts with pivots", small, Settings{}, nil, Simplex},
		{"so does a large one whose dual is narrow", large, Settings{}, []func(*State){func(s *State) { s.DualRows = 50 }}, Simplex},
		{"with no finish that is PDHG alone", small, Settings{Finish: Never}, nil, PDHG},
		{"a named method comes first", small, Settings{Method: Interior}, nil, Interior},
		{"presolve comes before it if asked", small, Settings{Method: Interior, Presolve: Always}, nil, Presolve},
		{"PDHG takes over from one that is stuck", small, Settings{Method: Simplex}, []func(*State){func(s *State) { s.Of[Simplex].Over = true }}, PDHG},
		{"a large LP starts with a look at presolve", large, Settings{}, nil, Presolve},
		{"and goes on with PDHG", large, Settings{}, []func(*State){presolved}, PDHG},
		{"a warm basis comes before both", large, Settings{}, []func(*State){func(s *State) { s.Basis = true }}, Simplex},
		{"a long run pays for the ordering", large, Settings{}, []func(*State){ran(10_000)}, Ordering},
		{"and buys cheap factors", large, Settings{}, []func(*State){ran(10_000), ordered(1e7)}, Interior},
		{"or fair ones", large, Settings{}, []func(*State){ran(10_000), ordered(9e7)}, Interior},
		{"unless it is close to its end", large, Settings{}, []func(*State){ran(10_000), ordered(9e7), func(s *State) { s.Close = true }}, Finish},
		{"but tries the finish beside dear ones", large, Settings{}, []func(*State){ran(10_000), ordered(1e12)}, Finish},
		{"a QP is ordered at once", large, Settings{}, []func(*State){quadratic}, Ordering},
		{"and stays with PDHG if it fills in", large, Settings{}, []func(*State){quadratic, presolved, ordered(1e12)}, PDHG},
		{"an optimum is finished", small, Settings{}, []func(*State){optimal}, Finish},
		{"but only once", small, Settings{}, []func(*State){optimal, func(s *State) { s.Failures = 1 }}, Stop},
		{"the limit ends a solve", large, Settings{MaxIters: 50}, []func(*State){ran(50)}, Stop},
		{"PDHG is the last resort", small, Settings{}, []func(*State){failed, ran(10_000)}, PDHG},
		{"but not for long", small, Settings{}, []func(*State){failed, ran(500_000)}, Stop},
		{"unless its error keeps halving", small, Settings{}, []func(*State){failed, ran(400_000), halved, ran(100_000)}, PDHG},
		{"alone it gets longer", small, Settings{Finish: Never}, []func(*State){ran(500_000)}, PDHG},
		{"but it ends", small, Settings{Finish: Never}, []func(*State){ran(2_000_000)}, Stop},
		{"unless there is no tolerance", small, Settings{Finish: Never, Endless: true}, []func(*State){ran(2_000_000)}, PDHG},
		{"a run that seems infeasible searches", large, Settings{Finish: Never}, []func(*State){ran(10_000), func(s *State) { s.SeemsInfeasible = true }}, FarkasSearch},
	} {
		s := State{Constants: &Default, Settings: c.settings, Model: c.model}
		s.MaxIters = cmp.Or(s.MaxIters, math.MaxInt32)
		for _, event := range c.history {
			event(&s)
		}
		before := s
		if got := Next(&s); got.Stage != c.want || s != before {
			t.Errorf("%s: got %+v, want %v", c.name, got, c.want)
		}
	}
}
