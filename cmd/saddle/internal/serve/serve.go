// Package serve answers the Python package over a pair of pipes.
//
// A frame is a JSON header and raw arrays. Each request gets any number of "progress" and "busy"
// frames, and then one "done" or "error". A "cancel" stops the request before it, and gets no reply.
// The two sides ship together, so the format is no promise.
package serve

import (
	"bufio"
	"context"
	"errors"
	"io"
	"runtime"
	"runtime/debug"
	"time"

	"github.com/saddle/saddle/lp"
)

// pulse is the longest silence during a request. On Windows, Python sees Ctrl-C only between reads.
const pulse = 200 * time.Millisecond

// idleTime is the wait for another request, after which memory goes back to the system.
const idleTime = 250 * time.Millisecond

const bufferSize = 64 << 10

type server struct {
	out      *bufio.Writer
	progress chan *frame
	// solver is the one that "open" made, for a model of the given size.
	solver     *lp.Solver
	rows, cols int
}

type request struct {
	*frame
	ctx context.Context
}

// Serve answers requests until r ends or ctx is done. Then it returns at once, even during a solve,
// so that the process does not outlive its parent.
func Serve(ctx context.Context, r io.Reader, w io.Writer) error {
	ctx, end := context.WithCancelCause(ctx)
	defer end(nil)
	requests := make(chan request)
	go func() { end(listen(ctx, bufio.NewReaderSize(r, bufferSize), requests)) }()
	s := &server{out: bufio.NewWriterSize(w, bufferSize), progress: make(chan *frame, 1)}
	var idle <-chan time.Time
	for ctx.Err() == nil {
		select {
		case <-ctx.Done():
		case <-idle:
			runtime.GC() // a pool is emptied only by the second collection
			debug.FreeOSMemory()
		case next := <-requests:
			if err := s.attend(ctx, next); err != nil {
				return err
			}
			idle = time.After(idleTime)
		}
	}
	if err := context.Cause(ctx); !errors.Is(err, io.EOF) {
		return err
	}
	return nil
}

// listen passes on requests, and cancels the latest when it is told to.
func listen(ctx context.Context, r *bufio.Reader, requests chan<- request) error {
	cancel := func() {}
	defer func() { cancel() }()
	for {
		f, err := readFrame(r)
		if err != nil {
			return err
		}
		if cancel(); f.kind == "cancel" {
			continue
		}
		own, stop := context.WithCancel(ctx)
		cancel = stop
		select {
		case requests <- request{f, own}:
		case <-ctx.Done():
			return nil
		}
	}
}

// attend writes what comes of one request.
func (s *server) attend(ctx context.Context, r request) error {
	reply := make(chan *frame, 1)
	go func() { reply <- s.answer(r.ctx, r.frame) }()
	ticker := time.NewTicker(pulse)
	defer ticker.Stop()
	for {
		var news *frame
		select {
		case <-ctx.Done():
			return nil
		case last := <-reply:
			if len(s.progress) > 0 {
				return errors.Join((<-s.progress).write(s.out), last.write(s.out))
			}
			return last.write(s.out)
		case news = <-s.progress:
		case <-ticker.C:
			news = newFrame("busy")
		}
		if err := news.write(s.out); err != nil {
			return err
		}
	}
}
