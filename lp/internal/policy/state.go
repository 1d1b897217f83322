package policy

import "github.com/saddle/saddle/internal/engine/stall"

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
	// FarkasSearch solves the model without its objective, and ImprovingSearch with its limits set to 0. Neither
	// ray depends on what is left out, yet one huge cost or limit can hide it for millions of steps.
	FarkasSearch
	ImprovingSearch
	// Stages is their number.
	Stages
)

func (s Stage) String() string {
	return [Stages]string{"stop", "PDHG", "the simplex method", "the interior point", "presolve", "the ordering",
		"the finish", "the search for a Farkas ray", "the search for an improving ray"}[s]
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
	// Endless says that there is no tolerance, and so no ray is sought either.
	Endless bool
	// Repeated says that the model will be solved again, when a basis will repay much.
	Repeated bool
	// SearchBudget is not 0 for a search within another solve. That runs only the named method, for so much work.
	SearchBudget int64
}

// Model describes the one that is being solved.
type Model struct {
	Rows, Columns, Entries int
	// Costs counts those that are not 0.
	Costs int
	// DualRows are those of an LP's dual, or 0 if that is of no use: with a basis in hand, or with no finish to follow.
	DualRows  int
	Quadratic bool
	// Conic says that it has cones. The simplex method and the finish are then over from the start.
	Conic bool
	// Collinear says that some columns are nearly parallel.
	Collinear bool
	// Basis says that the start has one.
	Basis bool
	// ColdWork is the most that an earlier solve of the model has taken.
	ColdWork int64
	// SetUpWork is the least that the simplex method or a finish takes.
	SetUpWork int64
}

// Progress is how the solve stands.
type Progress struct {
	// Optimal says that the judge has accepted a point.
	Optimal bool
	// Close says that the best point's residuals are near the tolerance in norm, so that only a few rows or columns are left to mend.
	Close bool
	// Solved says that a method has ended on a vertex of another form of the model, which the finish has yet to use.
	Solved bool
	// Reduced says that methods work on what presolve has left, so each point needs a postsolve.
	Reduced bool
	// SeemsInfeasible and SeemsUnbounded say that PDHG behaves that way.
	SeemsInfeasible, SeemsUnbounded bool
	// FactorWork is that of one of the interior point's factorisations. It is a lower bound until the Ordering is over.
	FactorWork int64
	// Failures counts the finishes of an optimal point that have failed.
	Failures int
	// Error follows that of the best point, by the steps of PDHG.
	Error stall.Record
}

// A Record is what a stage has had.
type Record struct {
	Work         int64
	Steps, Turns int
	// Over says that it can do no more, and Stuck that its last turn did not end for want of work.
	Over, Stuck bool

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

// A Turn is what to do next.
type Turn struct {
	Stage Stage
	// By is the method that takes the turn's steps, if any does.
	By Stage
	// Budget is in counted work. MaxSteps, unless 0, bounds the steps too.
	Budget   int64
	MaxSteps int
}

// Note records a turn that has been taken. Call it before any change to the Progress.
func (s *State) Note(turn Turn, work int64, steps int) {
	r := &s.Of[turn.Stage]
	s.turns++
	r.Work += work
	r.Steps += steps
	r.Turns++
	r.last = s.turns
	switch turn.By {
	case PDHG:
		s.Iterations += steps
	case Simplex:
		s.Pivots += steps
	}
	if turn.Stage == Finish || turn.By == PDHG {
		r.at = s.methodWork()
	}
	if turn.Stage == Finish {
		s.Solved = false
		if s.Optimal {
			s.Failures++
		}
	}
}

// methodWork returns that of the methods which lead to an answer.
func (s *State) methodWork() int64 { return s.Of[PDHG].Work + s.Of[Simplex].Work + s.Of[Interior].Work }

// Work returns that of all stages.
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

// Tall reports whether a cold simplex method is to work on the dual. The finish then finds the basis of the LP itself.
func (s *State) Tall() bool {
	rows := float64(s.Rows)
	return s.DualRows > 0 && rows >= s.LeastTall && rows >= s.Tallness*float64(s.DualRows)
}

// Small reports whether the model is one that is finished unless that is ruled out.
func (s *State) Small() bool { return float64(s.Rows) <= s.SmallRows }
