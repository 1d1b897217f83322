package halpern

import (
	"context"
	"errors"
	"fmt"
)

// Status says how a solve ended. Package pdhg documents each.
type Status int

// The statuses. The zero Status is that of a solve that goes on.
const (
	Optimal Status = iota + 1
	Infeasible
	Unbounded
	InfeasibleOrUnbounded
	TimeLimit
	IterationLimit
	Interrupted
	NumericalError
)

var statusNames = map[Status]string{
	Optimal: "optimal", Infeasible: "infeasible", Unbounded: "unbounded",
	InfeasibleOrUnbounded: "infeasible_or_unbounded", TimeLimit: "time_limit",
	IterationLimit: "iteration_limit", Interrupted: "interrupted", NumericalError: "numerical_error",
}

// String returns the status as the command prints it.
func (s Status) String() string {
	if name, ok := statusNames[s]; ok {
		return name
	}
	return fmt.Sprintf("Status(%d)", int(s))
}

// Stopped returns the status for an error from a context, and 0 for any other.
func Stopped(err error) Status {
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		return TimeLimit
	case errors.Is(err, context.Canceled):
		return Interrupted
	}
	return 0
}
