package policy

import (
	"slices"
	"testing"

	"github.com/saddle/saddle/lp/internal/method"
)

func TestGuessesThatFailGrowRareUntilOneHolds(t *testing.T) {
	const firstGood = 30
	var guesses Guesses
	var tried []int
	for solve := range 35 {
		s := Begin(&Default, Settings{Tol: tol, MaxIters: 1e9, Duals: true, Guesses: guesses}, small.with(quadratic))
		if Next(&s).Stage == Guess {
			if tried = append(tried, solve); solve >= firstGood {
				solved(Guess)(&s)
			} else {
				ended(Guess, method.Stuck)(&s)
			}
		}
		guesses = s.NextGuesses()
	}
	if want := []int{0, 1, 3, 7, 15, 31, 32, 33, 34}; !slices.Equal(tried, want) {
		t.Errorf("it guesses in the solves %v, want %v", tried, want)
	}
}

func curved(m *Model) { m.Curved = m.Columns }

func TestAWarmInteriorPointThatFailsStartsAgainCold(t *testing.T) {
	events := history{ended(Guess, method.Stuck), ordered(1)}
	for _, warm := range []bool{true, false} {
		s := replay(small.with(quadratic), Settings{Duals: true}, events)
		turn := Next(&s)
		if turn.Stage != Interior || turn.Warm != warm {
			t.Fatalf("the turn is %+v, want the interior point with Warm %v", turn, warm)
		}
		events = append(events, func(s *State) { s.Note(turn, Report{Outcome: method.Stuck, Steps: 9}) })
	}
}

func TestAPinnedObjectiveGetsASmallFinish(t *testing.T) {
	const spent = 1e8
	budgetAfter := func(point event) int64 {
		s := replay(small.with(quadratic), Settings{}, history{ordered(1), had(Interior, Report{Outcome: method.Converged, Work: spent}), point})
		return Next(&s).Budget
	}
	if small, large := budgetAfter(pinned), budgetAfter(optimal); small > spent || large < 5*spent {
		t.Errorf("the budget is %d, and otherwise %d", small, large)
	}
}
