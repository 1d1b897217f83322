// Package serve answers the Python package over a pair of pipes.
//
// A frame is a header and raw arrays. Each request gets any number of "progress" and "busy"
// frames, and then one "done" or "error". A "cancel" stops the request before it, and gets no reply.
// The two sides ship together, so the format is no promise.
//
// To wake another thread can take longer than a small solve. So the goroutine that has read a request also
// answers it, and another takes over the reading only if that lasts.
package serve

import (
	"bufio"
	"context"
	"errors"
	"io"
	"runtime"
	"runtime/debug"
	"sync"
	"time"
)

const (
	// tick is the longest that a request runs while nobody listens for a "cancel".
	tick = 10 * time.Millisecond
	// pulse is the longest silence during a request. On Windows, Python sees Ctrl-C only between reads.
	pulse = 200 * time.Millisecond
	// idleTime is the wait for another request, after which memory goes back to the system.
	idleTime = 250 * time.Millisecond

	bufferSize = 64 << 10
)

type server struct {
	in  *bufio.Reader
	end context.CancelCauseFunc
	// awake hears of each request.
	awake chan struct{}

	// mu guards the output, and how the present request stands.
	mu  sync.Mutex
	out *bufio.Writer
	// cancel stops the present request. It is nil between requests.
	cancel context.CancelFunc
	// unheard says that nobody is reading meanwhile.
	unheard bool
	// lastActive is when a request last began, or a frame was sent.
	lastActive time.Time

	// answering is held for a whole request, and guards the rest.
	answering sync.Mutex
	relay     *relay      // nil until the request reports progress
	solver    *openSolver // nil until a request opens one
}

// Serve answers requests until r ends or ctx is done. Then it returns at once, even during a solve,
// so that the process does not outlive its parent.
func Serve(ctx context.Context, r io.Reader, w io.Writer) error {
	ctx, end := context.WithCancelCause(ctx)
	defer end(nil)
	s := &server{in: bufio.NewReaderSize(r, bufferSize), out: bufio.NewWriterSize(w, bufferSize), end: end, awake: make(chan struct{}, 1)}
	go s.listen(ctx)
	for ctx.Err() == nil {
		select {
		case <-ctx.Done():
		case <-s.awake:
			s.watch(ctx)
		}
	}
	if err := context.Cause(ctx); !errors.Is(err, io.EOF) {
		return err
	}
	return nil
}

// watch looks after the requests until they have ceased for a while, and then gives memory back.
func (s *server) watch(ctx context.Context) {
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	for idle := false; !idle; {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
			idle = s.look(ctx)
		}
	}
	runtime.GC() // a pool is emptied only by the second collection
	debug.FreeOSMemory()
}

// look sees that a running request is listened for and heard from. It reports whether the server is idle.
func (s *server) look(ctx context.Context) (idle bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	quiet := time.Since(s.lastActive)
	if s.cancel == nil {
		return quiet > idleTime
	}
	if s.unheard && quiet > tick/2 {
		s.unheard = false
		go s.listen(ctx)
	}
	if quiet > pulse {
		s.send(newFrame("busy"))
	}
	return false
}

// listen reads requests and answers them, until another goroutine has taken over.
func (s *server) listen(ctx context.Context) {
	for reading := true; reading; {
		f, err := readFrame(s.in)
		if err != nil {
			s.end(err)
			return
		}
		s.mu.Lock()
		if s.cancel != nil {
			s.cancel()
		}
		s.mu.Unlock()
		reading = f.kind == "cancel" || s.attend(ctx, f)
	}
}

// attend answers a request, and reports whether its goroutine is still the one to read.
func (s *server) attend(ctx context.Context, request *frame) (reading bool) {
	s.answering.Lock()
	defer s.answering.Unlock()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	s.mu.Lock()
	s.cancel, s.unheard, s.lastActive = cancel, true, time.Now()
	s.mu.Unlock()
	select {
	case s.awake <- struct{}{}:
	default:
	}

	reply := s.answer(ctx, request)
	s.closeRelay()

	s.mu.Lock()
	defer s.mu.Unlock()
	s.cancel = nil
	s.send(reply)
	return s.unheard
}

// send writes a frame, or ends the server. The caller holds mu.
func (s *server) send(f *frame) {
	if err := f.write(s.out); err != nil {
		s.end(err)
	}
	s.lastActive = time.Now()
}
