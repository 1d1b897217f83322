// Package mpirun starts jobs under Open MPI, for tests: on this machine, or across two network
// namespaces that stand in for two machines.
package mpirun

import (
	"context"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"syscall"
	"testing"
	"time"
)

// Command returns a job of that many ranks, which talk through shared memory.
func Command(tb testing.TB, size int, program ...string) *exec.Cmd {
	return command(tb, slices.Concat(launch(size, "self,vader", "lo"), program))
}

func launch(size int, transports, network string) []string {
	return []string{
		"mpirun", "--allow-run-as-root", "--oversubscribe", "--quiet", "--bind-to", "none", "-n", strconv.Itoa(size),
		"--mca", "pml", "ob1", "--mca", "btl", transports, "--mca", "btl_tcp_if_include", network, "--mca", "oob_tcp_if_include", network,
		"--mca", "btl_vader_single_copy_mechanism", "none", "--mca", "mpi_yield_when_idle", "1",
	}
}

// command returns one that is stopped if it hangs, or when the test ends.
func command(tb testing.TB, line []string) *exec.Cmd {
	const patience = 2 * time.Minute
	ctx, cancel := context.WithTimeout(tb.Context(), patience)
	tb.Cleanup(cancel)
	c := exec.CommandContext(ctx, line[0], line[1:]...)
	c.Env = append(os.Environ(), "TMPDIR="+tb.TempDir())
	c.Cancel, c.WaitDelay = func() error { return c.Process.Signal(syscall.SIGTERM) }, 5*time.Second
	return c
}
