package lp

import (
	"errors"
	"fmt"
	"time"

	"github.com/saddle/saddle/lp/internal/policy"
	"github.com/saddle/saddle/pdhg"
)

// Settings controls a solve. The zero value, like nil, gives the defaults.
type Settings struct {
	// Tol, MaxIters, TimeLimit, Threads and Progress are as in [pdhg.Settings].
	Tol       float64
	MaxIters  int
	TimeLimit time.Duration
	Threads   int
	Progress  func(pdhg.Progress)

	// WarmStart is where to start. It is matched to the model by name, so the
	// model may have been edited since; without names, by position.
	WarmStart *Solution

	// Method is the one to solve by. The finish follows it, as Finish says. MaxIters counts a named
	// method's own iterations. Under [MethodAuto] it counts PDHG's, and other methods get work in proportion.
	Method Method
	// NoIDS leaves the solution's IDS as NaN. It can cost more than a short solve.
	NoIDS bool

	// Stop is the test that an optimal point passes.
	Stop Stop

	// Presolve removes the rows and columns that need no solving. Auto does so where that is
	// likely to repay its cost. The status is always that of the model as given.
	Presolve When
	// Finish moves the point that a method finds to a vertex of an LP, or onto the active set of a QP.
	// Auto tries hard for a model of up to a few thousand rows, and for a larger one only while
	// that adds little to the work. Always goes on until it has, or until a proof or a limit.
	// There is no finish under [StopNorm] or a negative Tol.
	Finish When
	// Ranging asks for the ranges of an LP's costs and limits. It implies that Finish is Always.
	Ranging bool

	// Checkpoint, if not nil, is given the best point so far at intervals of CheckpointEvery, or of
	// a minute if that is 0. Its status is [Interrupted], and it serves as a WarmStart. The solve
	// waits for the call, and its result is the same with or without.
	Checkpoint      func(*Solution)
	CheckpointEvery time.Duration
}

// When says whether a stage of the solve runs.
type When int

// The choices.
const (
	Auto When = iota
	Always
	Never
)

// Method is a way to solve an LP or QP.
type Method int

const (
	// MethodAuto leaves the choice to the solver. It means PDHG alone under [StopNorm], a negative
	// Tol or a Finish of Never, and in [SolvePart].
	MethodAuto Method = iota
	// MethodPDHG is the first-order method, which factorises nothing.
	MethodPDHG
	// MethodSimplex is for LPs only. If rounding defeats it, PDHG takes over.
	MethodSimplex
	// MethodInterior is the interior point. It is an error if its factors do not fit in memory. If it cannot
	// converge, PDHG goes on from its best point.
	MethodInterior
)

// stages are the policy's names for the methods.
var stages = [...]policy.Stage{MethodPDHG: policy.PDHG, MethodSimplex: policy.Simplex, MethodInterior: policy.Interior}

// String returns "auto", "pdhg", "simplex", "interior" or "".
func (m Method) String() string {
	return map[Method]string{MethodAuto: "auto", MethodPDHG: "pdhg", MethodSimplex: "simplex", MethodInterior: "interior"}[m]
}

// ErrMethod is wrapped by the error for a method that does not suit the model or the other settings.
var ErrMethod = errors.New("the method does not suit")

// finish returns the setting that is in force.
func (s *Settings) finish() When {
	switch {
	case s.Stop == StopNorm || s.Tol < 0:
		return Never
	case s.Ranging:
		return Always
	}
	return s.Finish
}

func (s *Settings) checkFor(m *Model) error {
	if s.Method == MethodSimplex && m.Q != nil && m.Q.NNZ() > 0 {
		return fmt.Errorf("lp: %w: simplex needs a linear objective, and this one is quadratic", ErrMethod)
	}
	switch {
	case len(m.Cones) == 0:
	case s.Method == MethodSimplex:
		return fmt.Errorf("lp: %w: simplex cannot solve a model with cones", ErrMethod)
	case s.Ranging:
		return fmt.Errorf("lp: %w: a model with cones has no vertex or active set to finish on, and so no ranges", ErrMethod)
	case s.Finish == Always:
		return fmt.Errorf("lp: %w: a model with cones has no vertex or active set to finish on", ErrMethod)
	}
	return s.check()
}

func (s *Settings) check() error {
	switch {
	case s.Method.String() == "":
		return fmt.Errorf("lp: there is no method %d", s.Method)
	case s.Method > MethodPDHG && s.Tol < 0:
		return fmt.Errorf("lp: %w: %v needs a tolerance, and only pdhg can run without one", ErrMethod, s.Method)
	case s.Stop != StopEach && s.Stop != StopNorm:
		return fmt.Errorf("lp: there is no stopping test %d", s.Stop)
	case min(s.Presolve, s.Finish) < Auto || max(s.Presolve, s.Finish) > Never:
		return errors.New("lp: Presolve and Finish must be Auto, Always or Never")
	case s.CheckpointEvery < 0:
		return fmt.Errorf("lp: the interval %v between checkpoints is negative", s.CheckpointEvery)
	case s.Ranging && (s.Finish == Never || s.Stop == StopNorm || s.Tol < 0):
		return errors.New("lp: ranging needs the finish, which these settings rule out")
	}
	return nil
}

// Stop is a test of optimality.
type Stop int

const (
	// StopEach holds every constraint and every reduced cost against its own limit or
	// cost. It is the default, and includes the test of [StopNorm]:
	//
	//	violation of a row          ≤ Tol·(1 + |the limit that it violates|)
	//	violation of a reduced cost ≤ Tol·(unit + |its cost|)
	//	|p − d|                     ≤ Tol·(unit + |p| + |d|)
	//
	// The unit is 1, or the objective's largest coefficient if that is smaller. Each sum
	// is forgiven its rounding, which is 1e-14 of the sizes of its terms.
	StopEach Stop = iota
	// StopNorm is the test of other first-order solvers, for comparisons with them. One
	// large limit can hide the violation of a small one. With b holding each row's larger
	// finite limit, and the primal and dual objectives p and d taken without the constant:
	//
	//	‖primal violation‖₂ ≤ Tol·(1 + ‖b‖₂)
	//	‖dual violation‖₂   ≤ Tol·(1 + ‖Cost‖₂)
	//	|p − d|             ≤ Tol·(1 + |p| + |d|)
	StopNorm
)
