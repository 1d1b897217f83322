//go:build unix

package main

import (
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
