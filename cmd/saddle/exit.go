package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/saddle/saddle/input"
	"github.com/saddle/saddle/pdhg"
)

// The exit codes.
const (
	exitSolved     = 0
	exitFailed     = 1
	exitUsage      = 2
	exitNoSolution = 3
	exitStopped    = 4
)

func exitCode(status pdhg.Status) int {
	switch status {
	case pdhg.Optimal:
		return exitSolved
	case pdhg.Infeasible, pdhg.Unbounded, pdhg.InfeasibleOrUnbounded:
		return exitNoSolution
	default:
		return exitStopped
	}
}

// usageError is a fault in the command line that shows only once it runs.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// fail prints the error, and returns its exit code.
func (a *app) fail(command *cobra.Command, err error) int {
	if errors.Is(err, context.Canceled) {
		fmt.Fprintln(a.stderr, "saddle: interrupted")
		return exitStopped
	}
	if _, usage := errors.AsType[usageError](err); usage || !a.started {
		a.say("saddle: %v\nSee '%s --help'.", err, command.CommandPath())
		return exitUsage
	}
	switch refused, ok := errors.AsType[*input.Error](err); {
	case !ok:
		a.say("saddle: %v", err)
	case refused.Limit == "":
		a.say("%v", err)
	default:
		a.say("%v; --%s raises it", err, limitFlags[refused.Limit])
	}
	return exitFailed
}
