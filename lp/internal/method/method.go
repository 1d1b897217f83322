// Package method says what the driver asks of a way to solve an LP or QP.
package method

import (
	"github.com/saddle/saddle/internal/engine/effort"
	"github.com/saddle/saddle/lp/internal/program"
)

// A Method works on one program. It knows no other method, and sets no status.
type Method interface {
	// Advance works until the meter is spent, or until it has something to show. After [Paused] or
	// [Converged] it may be called again, and goes on from where it was.
	Advance(meter *effort.Meter) Result
	// Glimpse describes the iterate within a turn, or returns nil.
	Glimpse() *Glimpse
	// Close ends the method, which may pass its memory on.
	Close()
}

// Base is for a method to embed. It has no glimpse to give, and nothing to close.
type Base struct{}

// Glimpse implements [Method].
func (Base) Glimpse() *Glimpse { return nil }

// Close implements [Method].
func (Base) Close() {}

// Func is a method that is only a function.
type Func func(meter *effort.Meter) Result

// Advance implements [Method].
func (f Func) Advance(meter *effort.Meter) Result { return f(meter) }

// Glimpse implements [Method].
func (Func) Glimpse() *Glimpse { return nil }

// Close implements [Method].
func (Func) Close() {}

// A Glimpse describes a method's iterate, by the method's own measures. What it does not know is NaN.
type Glimpse struct {
	Objective float64
	// Primal, Dual and Gap are relative errors.
	Primal, Dual, Gap float64
}

// A Result is what a turn of any method ends with. The judge decides whether it is right.
type Result struct {
	Outcome Outcome
	// Point is the method's best point, or after [Ray] its ray. It is empty if there is nothing new to judge.
	Point program.Point
	// Basis is the status of each column and then each row, if the point is a vertex.
	Basis []program.BasisStatus
	Trend Trend
}

// A Trend says how a method's errors have moved of late.
type Trend struct {
	// Idle says that they have all but stopped falling.
	Idle bool
	// SeemsInfeasible and SeemsUnbounded say that they behave as on such a program.
	SeemsInfeasible, SeemsUnbounded bool
}

// Outcome says why a method has returned.
type Outcome int

const (
	// Paused says that the meter is spent.
	Paused Outcome = iota
	// Stuck says that the method can get no further.
	Stuck
	// Converged says that the point meets the method's own stopping test.
	Converged
	// Exact says that the point is an optimal vertex, or solves a QP on its active set.
	Exact
	// Ray says that there is no optimum. A Farkas ray has only Y, and an improving ray only X.
	Ray
)
