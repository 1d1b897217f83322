package lp

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/saddle/saddle/internal/machine/ranks"
	"github.com/saddle/saddle/lp/internal/driver"
)

// A Link joins the processes, or ranks, that solve one model together. Package lp/mpi gives one.
// Calls come from one goroutine at a time. A link that fails should end all the processes, as MPI does.
type Link interface {
	// Rank is this process's number, from 0 up to Size.
	Rank() int
	Size() int
	// Exchange sends send[r] to each rank r, and fills receive[r] from it. It passes over empty
	// buffers, and both ends know each length. Messages between two ranks keep their order. If not
	// nil, meanwhile runs before Exchange waits for them.
	Exchange(send, receive [][]byte, meanwhile func())
	// AllGather fills all with the own bytes of every rank, in order. Those have one length.
	AllGather(all, own []byte)
}

// Whole describes a model that several ranks have solved.
type Whole struct {
	Size
	Ranks int
}

// SolvePart is [Solve] for a model that lies on several ranks, each of which must call it. The model
// is that of the parts joined end to end, in the order of the ranks:
//
//   - A has some of the rows, with all the columns. They stay on this rank, so give each about
//     as many nonzeros.
//   - RowLower, RowUpper and ConstraintNames are a stretch of the constraints. It need not be that of A.
//   - Cost, Lower, Upper and VariableNames are a stretch of the variables, and Q, which must be diagonal, is
//     theirs. They move to where their work is, so any stretch will do, and so will none.
//   - The Constants add up, and Maximize must be the same everywhere.
//
// The solution, like a warm start or a checkpoint, is that of the rank's own stretches, and its indexes
// count within them. Its Report is that of the whole. An error, a limit or a cancellation on one rank
// ends the call on all. Tol, MaxIters and Stop must be the same everywhere. There is no presolve and no finish.
//
// A run repeats bit for bit on the same parts. With other parts its sums are in another order.
func SolvePart(ctx context.Context, link Link, part *Model, settings *Settings) (*Solution, error) {
	g, alone := ranks.New(link), *cmp.Or(settings, &Settings{})
	if err := g.Agree(cmp.Or(part.validatePart(), alone.checkForPart())); err != nil {
		return nil, err
	}
	if !g.Same(alone.Tol, float64(alone.MaxIters), float64(alone.Stop), part.sense()) {
		return nil, errors.New("lp: the ranks differ in Tol, MaxIters, Stop or Maximize")
	}
	own, err := newPiece(g, part)
	if err != nil {
		return nil, err
	}
	alone.Presolve, alone.Finish = Never, Never
	return own.solve(ctx, &alone, driver.Options{Conflict: true})
}

func (s *Settings) checkForPart() error {
	if s.Presolve == Always || s.Finish == Always || s.Ranging {
		return errors.New("lp: presolve, the finish and ranging need the whole model in one process")
	}
	if s.Method > MethodPDHG {
		return fmt.Errorf("lp: %w: %v needs the whole model in one process", ErrMethod, s.Method)
	}
	return s.check()
}

func (m *Model) validatePart() (err error) {
	if m == nil || m.A == nil {
		return m.Validate()
	}
	if len(m.Cones) > 0 {
		return errors.New("lp: a model with cones must be solved in one process")
	}
	if err = m.validate(len(m.RowLower), len(m.Cost)); err != nil || m.Q == nil {
		return err
	}
	m.Q.DoNonZero(func(i, j int, q float64) {
		switch {
		case err != nil || q == 0:
		case i != j:
			err = fmt.Errorf("lp: Q joins %s and %s, but on several ranks it must be diagonal", m.variable(i), m.variable(j))
		case m.sense()*q < 0:
			err = fmt.Errorf("lp: the quadratic objective is not convex: the square of %s has the wrong sign", m.variable(i))
		}
	})
	return err
}
