package policy

import (
	"math"

	"github.com/saddle/saddle/internal/engine/stall"
	"github.com/saddle/saddle/lp/internal/method"
	"github.com/saddle/saddle/lp/internal/program"
)

// A Stage is something that the driver can spend work on.
type Stage int

// The stages.
const (
	// Stop is none: the solve is over.
	Stop Stage = iota
	PDHG
	Simplex
	Interior
	Presolve
	// Ordering orders the interior point's matrix, and so finds what that would cost.
	Ordering
	// Finish is the crossover of an LP, or the active-set method of a QP.
	Finish
	// Guess guesses the active set of a QP. It stands in for the interior point, whose matrix it factorises.
	Guess
	// FarkasSearch solves the model without its objective, and ImprovingSearch with its limits set to 0. Neither
	// ray depends on what is left out, yet one huge cost or limit can hide it for millions of steps.
	FarkasSearch
	ImprovingSearch
	// Stages is their number.
	Stages
)

func (s Stage) String() string {
	return [Stages]string{"stop", "PDHG", "the simplex method", "the interior point", "presolve", "the ordering",
		"the finish", "the guess at the active set", "the search for a Farkas ray", "the search for an improving ray"}[s]
}

// When says whether a stage runs. It converts from lp.When.
type When int

// The choices.
const (
	Auto When = iota
	Always
	Never
)

// Settings are what the caller has asked for.
type Settings struct {
	// Method is the one that was named, or else 0.
	Method           Stage
	Presolve, Finish When
	// MaxIters bounds the steps of PDHG and of a named method.
	MaxIters int
	// Tol is negative if there is no tolerance. No ray is then sought either.
	Tol float64
	// Warm says that there is a start, Basis that it has one, and Duals that it has those.
	Warm, Basis, Duals bool
	// Guesses is how the earlier solves' guesses at the active set have fared.
	Guesses Guesses
	// ColdWork is the most that an earlier solve of the model has taken.
	ColdWork int64
	// Repeated says that the model will be solved again, when a basis will repay much.
	Repeated bool
	// SearchBudget is not 0 for a search within another solve. That runs only the named method, for so much work.
	SearchBudget int64
}

// Model describes the program that is being solved. With cones, the simplex method and the finish are over from the start.
type Model struct {
	program.Shape
	// SetUpWork is the least that the simplex method or a finish takes.
	SetUpWork int64
	// DualRows counts the rows of an LP's dual, or is 0 if the dual is of no use. Broken is as in [program.Program.BrokenAtOrigin].
	DualRows, Broken int
	// Relaxed says that there is a relaxed form. Collinear says that some columns are nearly parallel, so that there is a lifted form.
	Relaxed, Collinear bool
}

// Progress is how the solve stands.
type Progress struct {
	// Optimal says that the judge has accepted a point.
	Optimal bool
	// Solved says that a method has ended on a vertex of another form of the model, which the finish has yet to use.
	Solved bool
	// Finished says that the judge has accepted an exact answer of the given form.
	Finished bool
	// Lead is the last method that has had a turn.
	Lead Stage
	// FactorWork is the work of one of the interior point's factorisations. It is a lower bound until the Ordering is over.
	FactorWork int64
	// Failures counts the finishes of an optimal point that have failed.
	Failures int
	// Error follows the best point's error, by the steps of PDHG.
	Error stall.Record

	worst, norms, row float64       // the best point's errors, as in [State.NoteBest]
	usable            [Forms]bool   // a form is there to be worked on, and has not been given up
	left              program.Shape // of the reduced form
	trend             method.Trend  // of PDHG
	derivedTol        float64       // to which PDHG solves a derived form
	stuckInteriors    int           // the runs of the interior point that have ended
	stuckFinishes     int           // those that have failed, and not for want of work
}

// A Record is what a stage has had.
type Record struct {
	Work         int64
	Steps, Turns int
	// Over says that it can do no more, and Stuck that its last turn did not end for want of work.
	Over, Stuck bool
	// Live says that its last turn's job is to go on, and Form is that job's.
	Live bool
	Form Form

	last int   // the number of its last turn
	at   int64 // the methods' work at that time
}

// State is all that the policy knows.
type State struct {
	*Constants
	Settings
	Model
	Progress
	Of [Stages]Record
	// Iterations counts PDHG's steps, and Pivots those of the simplex method, in all stages.
	Iterations, Pivots int

	turns int
}

// Begin returns the state before the first turn.
func Begin(c *Constants, settings Settings, m Model) State {
	s := State{Constants: c, Settings: settings, Model: m}
	s.Lead, s.norms = max(s.Method, PDHG), math.Inf(1)
	s.Of[Simplex].Over, s.Of[Finish].Over = m.Conic, m.Conic
	s.usable[Relaxed], s.usable[Dual], s.derivedTol = m.Relaxed, s.tall(), s.Tol
	return s
}

// A Turn is what to do next.
type Turn struct {
	Stage Stage
	// By is the method that takes the turn's steps, if any does.
	By   Stage
	Form Form
	// Budget is in counted work. MaxSteps, unless 0, bounds the steps too.
	Budget   int64
	MaxSteps int
	// Tol is the error that the method aims at.
	Tol float64

	// Cold tells a new job to ignore the best point, and Rebalance to ignore the form's scaling.
	// Rough says that a vertex will be confirmed on another form.
	Cold, Rebalance, Rough bool
	// Embedded asks the interior point for its homogeneous embedding, and Warm that it start from the best point.
	Embedded, Warm bool
	// MostLeft is the fraction of a step's work from which presolve's result is not worth using.
	MostLeft float64
	// Fill is the entries that presolve may add to remove a row.
	Fill int
}

// methodWork returns the work of the methods that lead to an answer.
func (s *State) methodWork() int64 { return s.Of[PDHG].Work + s.Of[Simplex].Work + s.Of[Interior].Work }

// Work returns the work of all stages.
func (s *State) Work() (total int64) {
	for _, r := range s.Of {
		total += r.Work
	}
	return total
}

// StepsLeft returns what is left of MaxIters.
func (s *State) StepsLeft() int {
	if s.Method == 0 || s.Method == PDHG {
		return s.MaxIters - s.Iterations
	}
	return s.MaxIters - s.Iterations - s.Of[s.Method].Steps
}

// TriesCold reports whether a solve that has stalled is to start again from nothing. Each method takes up the best point, and a misleading start stays that.
func (s *State) TriesCold() bool { return s.Warm && s.Method == 0 && s.Finish != Never }

// tall reports whether a cold simplex method is to work on the dual. The finish then finds the basis of the LP itself.
func (s *State) tall() bool {
	rows := float64(s.Rows)
	return s.DualRows > 0 && rows >= s.LeastTall && rows >= s.Tallness*float64(s.DualRows)
}

// small reports whether the model is one that is finished unless that is ruled out.
func (s *State) small() bool { return float64(s.Rows) <= s.SmallRows }

// Finishes reports whether an answer is meant to be exact, and so a conflict to be irreducible.
func (s *State) Finishes() bool {
	return s.Finish == Always || s.Finish == Auto && s.small() && !s.Conic
}
