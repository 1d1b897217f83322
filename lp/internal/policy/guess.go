package policy

// Guesses is the record of a run of QPs. Where each edit changes the active set too widely, a guess at it is only a cost. So each
// failure in a row doubles the solves that go without one. Its zero value is for the first solve.
type Guesses struct{ failures, rests int }

// guessActiveSet tries a QP's warm start first. The guess may take a share of the work of a cold solve.
func (s *State) guessActiveSet() (Turn, bool) {
	work := float64(s.ColdWork)
	if s.ColdWork == 0 {
		work = s.WarmSetUps * float64(s.SetUpWork)
	}
	return Turn{Stage: Guess, Budget: budget(guessShare * work)}, s.Duals && s.mayGuess()
}

// guessesCold reports whether guesses from nothing are to come before the interior point, on its matrix. Where nearly every
// variable has curvature they mostly succeed, in half its time. A QP that is more like an LP sends them in circles.
func (s *State) guessesCold() bool {
	first := s.Of[Interior].Turns == 0 && !s.usable[Reduced]
	return first && s.mayGuess() && float64(s.Curved) >= s.CurvedShare*float64(s.Columns)
}

// mayGuess is false where columns nearly cancel, as the factors of one guess are too inexact there.
func (s *State) mayGuess() bool {
	return s.Quadratic && !s.Collinear && s.Method == 0 && s.Tol >= 0 && s.mayFinish() && s.Of[Guess].Turns == 0 && s.Guesses.rests == 0
}

// LastingWork returns the work by which to judge later solves. It leaves out a guess from a warm start, or each failure would raise the next one's budget.
func (s *State) LastingWork() int64 {
	if s.Duals {
		return s.Work() - s.Of[Guess].Work
	}
	return s.Work()
}

// NextGuesses returns the record for the next solve, once this one is over.
func (s *State) NextGuesses() Guesses {
	switch g, r := s.Guesses, s.Of[Guess]; {
	case r.Turns == 0 || !s.Duals:
		return Guesses{g.failures, max(g.rests-1, 0)}
	case s.Finished && r.last == s.turns:
		return Guesses{}
	default:
		return Guesses{min(g.failures+1, mostDoublings), 1<<g.failures - 1}
	}
}
