//go:build !mpi

package main

import "testing"

func TestWithoutMPIAJobIsRefusedOnce(t *testing.T) {
	t.Setenv("OMPI_COMM_WORLD_SIZE", "8")
	t.Setenv("OMPI_COMM_WORLD_RANK", "0")
	wantText(t, saddle(t, 2, "solve", bakery).stderr, "each of the 8 ranks", "-tags mpi")
	wantText(t, saddle(t, 0, "info", bakery).stderr, "only solve shares")
	t.Setenv("OMPI_COMM_WORLD_RANK", "3")
	if o := saddle(t, 0, "solve", bakery); o.stdout+o.stderr != "" {
		t.Errorf("another rank says %+v", o)
	}
	t.Setenv("SADDLE_MPI", "off")
	wantText(t, saddle(t, 0, "solve", bakery).stdout, "optimal")
}
