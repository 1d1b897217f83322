package halpern

import (
	"context"
	"errors"
	"fmt"
	"math"
	"time"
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

// Options are the settings that every solve shares, as pdhg.Settings gives them.
type Options struct {
	Tol       float64
	MaxIters  int
	TimeLimit time.Duration
	Threads   int
}

const defaultTol = 1e-6

// Begin checks the options, fills in their defaults, and starts the clock.
func (o *Options) Begin(ctx context.Context) (context.Context, context.CancelFunc, error) {
	switch {
	case math.IsNaN(o.Tol) || math.IsInf(o.Tol, 1):
		return nil, nil, fmt.Errorf("the tolerance is %v", o.Tol)
	case o.MaxIters < 0:
		return nil, nil, fmt.Errorf("the iteration limit %d is negative", o.MaxIters)
	case o.TimeLimit < 0:
		return nil, nil, fmt.Errorf("the time limit %v is negative", o.TimeLimit)
	case o.Threads < 0:
		return nil, nil, fmt.Errorf("the number of threads %d is negative", o.Threads)
	}
	if o.Tol == 0 {
		o.Tol = defaultTol
	}
	if o.MaxIters == 0 {
		o.MaxIters = math.MaxInt
	}
	if o.TimeLimit == 0 {
		o.TimeLimit = math.MaxInt64
	}
	ctx, cancel := context.WithTimeout(ctx, o.TimeLimit)
	return ctx, cancel, nil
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
