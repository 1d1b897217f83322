// Package effort counts the work of a method. Budgets are in work and never in time, so that a
// solve takes the same path on every machine.
package effort

import (
	"context"

	"github.com/saddle/saddle/internal/machine/memory"
)

// EntriesPerVisit is the matrix entries of a step of PDHG that take as long as one unit of work.
const EntriesPerVisit = 6

// StepWork returns the work of a step of PDHG on so many matrix entries and coordinates.
func StepWork(entries, coordinates int) float64 {
	return float64(entries+2*coordinates) / EntriesPerVisit
}

// Meter holds the work done and allowed. The unit is a visit to one entry of a sparse matrix or vector.
type Meter struct {
	Work, Budget int64
	// Steps counts the method's own iterations. MaxSteps bounds them, unless it is 0.
	Steps, MaxSteps int
	Ctx             context.Context
	// Tick, if not nil, is called now and then.
	Tick func()
	// Err is set once the context is done, or memory has run out.
	Err error

	nextPoll int64
}

// Unlimited returns a meter that only its context can stop.
func Unlimited(ctx context.Context) *Meter { return &Meter{Ctx: ctx, Budget: 1 << 62} }

// Add counts some work.
func (m *Meter) Add(work int) { m.Work += int64(work) }

// Spent reports whether the work must pause.
func (m *Meter) Spent() bool {
	return m.Stopped() || m.Work > m.Budget || m.MaxSteps > 0 && m.Steps >= m.MaxSteps
}

// Stopped reports whether Err is set, for work that cannot pause.
func (m *Meter) Stopped() bool {
	if m.Work >= m.nextPoll {
		m.poll()
	}
	return m.Err != nil
}

func (m *Meter) poll() {
	const pollEvery = 1 << 20 // some milliseconds
	m.nextPoll = m.Work + pollEvery
	if m.Err == nil {
		m.Err = m.Ctx.Err()
	}
	if m.Work >= pollEvery {
		m.Tell()
	}
}

// Tell calls Tick, unless the work must end.
func (m *Meter) Tell() {
	if m.Tick != nil && m.Err == nil && m.Ctx.Err() == nil {
		m.Tick()
	}
}

// Affords reports whether there is the budget and the memory for what is about to be done.
func (m *Meter) Affords(work, bytes int64) bool {
	return work <= m.Budget-m.Work && m.Fits(bytes)
}

// Fits reports whether there is the memory.
func (m *Meter) Fits(bytes int64) bool {
	if m.Err == nil {
		m.Err = memory.Check(bytes)
	}
	return m.Err == nil
}
