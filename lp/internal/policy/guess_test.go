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
