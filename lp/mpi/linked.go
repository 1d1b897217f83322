//go:build mpi

package mpi

/*
#cgo !mpich,!mpicc pkg-config: ompi-c
#cgo mpich pkg-config: mpich
// Go's build cache sees a package's flags, but not which library pkg-config was asked for.
#cgo mpich CFLAGS: -DSADDLE_MPICH
#include <mpi.h>

// MPI's handles are macros, and are pointers in one library and integers in another. So they stay in C.
static MPI_Comm world;

static int start(int *rank, int *size, int *ours) {
	int started, ended, threading;
	MPI_Finalized(&ended);
	if (ended) return -1;
	MPI_Initialized(&started);
	*ours = !started;
	if (started) MPI_Query_thread(&threading);
	else MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &threading);
	if (threading < MPI_THREAD_SERIALIZED) return -2;
	MPI_Comm_dup(MPI_COMM_WORLD, &world);
	MPI_Comm_set_errhandler(world, MPI_ERRORS_ARE_FATAL);
	MPI_Comm_rank(world, rank);
	MPI_Comm_size(world, size);
	return 0;
}

static int stop(int ours) {
	int initialiser, status = MPI_Comm_free(&world);
	MPI_Is_thread_main(&initialiser);
	if (ours && !initialiser) return MPI_ERR_OTHER;
	return ours ? MPI_Finalize() : status;
}

// A request is stored as Fortran's handle, which is an integer everywhere.
static MPI_Fint post(void *bytes, int n, int rank, int sending) {
	MPI_Request request;
	if (sending) MPI_Isend(bytes, n, MPI_BYTE, rank, 0, world, &request);
	else MPI_Irecv(bytes, n, MPI_BYTE, rank, 0, world, &request);
	return MPI_Request_c2f(request);
}

static void await(MPI_Fint handle) {
	MPI_Request request = MPI_Request_f2c(handle);
	MPI_Wait(&request, MPI_STATUS_IGNORE);
}

static void allGather(void *all, void *own, int n) {
	MPI_Allgather(own, n, MPI_BYTE, all, n, MPI_BYTE, world);
}
*/
import "C"

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync/atomic"
	"unsafe"
)

// world is the one communicator. An error in MPI ends the whole job, so no call returns one.
type world struct {
	rank, size C.int
	requests   []C.MPI_Fint
	pinned     runtime.Pinner // the buffers of those
	// Closing leave has the thread that started MPI end it, and send the status to left.
	leave chan struct{}
	left  chan C.int
}

var joined atomic.Bool

func join() (World, error) {
	if joined.Swap(true) {
		return nil, errors.New("mpi: this process has joined already")
	}
	w := &world{leave: make(chan struct{}), left: make(chan C.int)}
	started := make(chan C.int)
	go w.own(started)
	switch <-started {
	case -1:
		return nil, errors.New("mpi: the program has ended MPI, which cannot start again")
	case -2:
		return nil, errors.New("mpi: goroutines move between threads, so MPI must allow MPI_THREAD_SERIALIZED")
	}
	return w, nil
}

// own starts MPI and later ends it, both on one thread, as the standard demands.
func (w *world) own(started chan<- C.int) {
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	var rank, size, ours C.int
	status := C.start(&rank, &size, &ours)
	w.rank, w.size = rank, size
	started <- status
	if status == 0 {
		<-w.leave
		w.left <- C.stop(ours)
	}
}

func (w *world) Rank() int { return int(w.rank) }
func (w *world) Size() int { return int(w.size) }

func (w *world) Close() error {
	if !joined.Swap(false) {
		return nil
	}
	close(w.leave)
	if status := <-w.left; status != C.MPI_SUCCESS {
		return fmt.Errorf("mpi: closing failed with the code %d", status)
	}
	return nil
}

func (w *world) Exchange(send, receive [][]byte, meanwhile func()) {
	const longest = 1 << 30 // MPI counts in 32 bits
	for sending, buffers := range [...][][]byte{receive, send} {
		for rank, buffer := range buffers {
			for piece := range slices.Chunk(buffer, longest) {
				w.pinned.Pin(&piece[0])
				w.requests = append(w.requests, C.post(unsafe.Pointer(&piece[0]), C.int(len(piece)), C.int(rank), C.int(sending)))
			}
		}
	}
	if meanwhile != nil {
		meanwhile()
	}
	for _, request := range w.requests {
		C.await(request)
	}
	w.requests = w.requests[:0]
	w.pinned.Unpin()
}

func (w *world) AllGather(all, own []byte) {
	if len(all) != len(own)*w.Size() {
		panic(fmt.Sprintf("mpi: %d bytes cannot hold %d from each of %d ranks", len(all), len(own), w.size))
	}
	if len(own) > 0 {
		C.allGather(unsafe.Pointer(&all[0]), unsafe.Pointer(&own[0]), C.int(len(own)))
	}
}
