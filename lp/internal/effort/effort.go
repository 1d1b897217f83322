// Package effort counts the work of a finish. Budgets are in work and never in time, so that a
// solve takes the same path on every machine.
package effort

import (
	"context"

	"github.com/saddle/saddle/internal/machine/memory"
)

// Meter holds the work done and allowed, in visits to an entry of a sparse matrix or vector.
type Meter struct {
	Work, Budget int64
	Ctx          context.Context
	// Tick, if not nil, is called now and then.
	Tick func()
	// Err is set once the context is done, or memory has run out.
	Err error

	nextPoll int64
}

// Add counts some work.
func (m *Meter) Add(work int) { m.Work += int64(work) }

// Spent reports whether the work must stop.
func (m *Meter) Spent() bool {
	const pollEvery = 1 << 20
	if m.Work >= m.nextPoll && m.Err == nil {
		if m.nextPoll, m.Err = m.Work+pollEvery, m.Ctx.Err(); m.Tick != nil && m.Work >= pollEvery {
			m.Tick()
		}
	}
	return m.Err != nil || m.Work > m.Budget
}

// Affords reports whether there is the budget and the memory for what is about to be done.
func (m *Meter) Affords(work, bytes int64) bool {
	if m.Err == nil && work <= m.Budget-m.Work {
		m.Err = memory.Check(bytes)
		return m.Err == nil
	}
	return false
}
