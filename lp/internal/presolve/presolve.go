// Package presolve removes the rows and columns of an LP or QP that need no solving, and
// puts them back into a point or a ray of what is left.
//
// It proves nothing. Whatever postsolve returns is only proposed, and is judged on the program as given.
package presolve

import (
	"context"

	"github.com/saddle/saddle/internal/machine/memory"
	"github.com/saddle/saddle/lp/internal/program"
)

// Reduction is a smaller program, and the way back from it.
type Reduction struct {
	*program.Program
	// Conflict, if not nil, is a ray that shows the smaller program to be infeasible. It is
	// signed like a point's Y.
	Conflict []float64

	givenRows, givenColumns int
	rows, columns           []int32 // the given index of each that is left
	steps                   []step
	constant                float64 // what the removed variables add to the objective
}

// effort is the most entries that are visited for each one in the program, which keeps the
// time linear whatever its shape.
const effort = 40

// Reduce presolves a canonical program whose bounds do not cross. A substitution may add up to fill entries. The error
// is the context's, or says that there is too little memory.
func Reduce(ctx context.Context, p *program.Program, fill int) (*Reduction, error) {
	const perEntry, perLine = 70, 150 // bytes
	if err := memory.Check(perEntry*int64(p.Entries()) + perLine*int64(len(p.Cost)+len(p.RowLower))); err != nil {
		return nil, err
	}
	m := newModel(ctx, p)
	m.fill = int32(fill)
	// Cheap reductions run until there are none. Each dearer kind may then make new ones.
	const rounds, worthAnother = 4, 20
	m.drain()
	for range rounds {
		before := m.live
		for _, pass := range []func(){m.mergeRows, m.mergeColumns, m.aggregate} {
			if m.going() {
				pass()
				m.drain()
			}
		}
		if before-m.live <= before/worthAnother {
			break
		}
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return m.reduction()
}

// drain examines each row and column that has changed, until none has. Long ones wait
// longest, as they change most often.
func (m *model) drain() {
	for m.going() {
		if i, ok := m.rows.short.pop(); ok {
			m.examineRow(i)
		} else if j, ok := m.columns.short.pop(); ok {
			m.examineColumn(j)
		} else if len(m.rows.long.items)+len(m.columns.long.items) > 0 {
			m.rows.short, m.rows.long = m.rows.long, m.rows.short
			m.columns.short, m.columns.long = m.columns.long, m.columns.short
		} else {
			return
		}
	}
}

// going reports whether there is reason and time to go on.
func (m *model) going() bool {
	const pollEvery = 1 << 16
	if m.work > m.nextPoll {
		if m.nextPoll = m.work + pollEvery; m.ctx.Err() != nil {
			m.budget = 0
		}
	}
	return m.conflictSign == 0 && m.work < m.budget
}
