// Package mpi joins the processes that mpirun has started, for [lp.SolvePart].
//
// It links an MPI library through cgo, and only under the build tag mpi. That finds Open MPI
// by pkg-config. Add the tag mpich for MPICH, or the tag mpicc, with CC=mpicc, for any other.
package mpi

import (
	"errors"
	"io"

	"github.com/saddle/saddle/lp"
)

// ErrNotLinked is what [Join] returns in a build without the tag mpi.
var ErrNotLinked = errors.New("this build has no MPI: build it with -tags mpi")

// A World links all the processes of a job. Close it before the program ends.
type World interface {
	lp.Link
	io.Closer
}

// Join starts MPI, which a process can do only once. A program that has started it already
// keeps it after Close, and saddle's messages stay apart from its own.
func Join() (World, error) { return join() }
