//go:build unix

package main

import (
	"context"
	"os"
	"os/signal"
	"syscall"
)

// hangupSignals returns the signals of a closed terminal, unless nohup has turned them off.
func hangupSignals() []os.Signal {
	if signal.Ignored(syscall.SIGHUP) {
		return nil
	}
	return []os.Signal{syscall.SIGHUP}
}

// notifyForwarded returns a context that also ends on SIGUSR1. Unlike Ctrl-C, mpirun and Slurm pass that
// on without killing the ranks soon after.
func notifyForwarded(ctx context.Context) (context.Context, context.CancelFunc) {
	return signal.NotifyContext(ctx, syscall.SIGUSR1)
}
