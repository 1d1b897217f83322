//go:build mpi

package mpi_test

import (
	"os"
	"testing"

	"github.com/saddle/saddle/internal/testkit/mpirun"
)

func TestExampleUnderMPI(t *testing.T) {
	if os.Getenv("OMPI_COMM_WORLD_RANK") != "" {
		Example()
		os.Exit(0)
	}
	job := mpirun.Command(t, 3, os.Args[0], "-test.run=^TestExampleUnderMPI$", "-test.paniconexit0=false")
	if out, err := job.CombinedOutput(); err != nil || string(out) != "optimal at 500.5 on 3 ranks\n" {
		t.Errorf("%v: %s", err, out)
	}
}
