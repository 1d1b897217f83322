package serve

import (
	"slices"
	"time"

	"github.com/saddle/saddle/pdhg"
)

// progressInterval is the least time between two reports of one stage's progress.
const progressInterval = 100 * time.Millisecond

// A relay sends one request's progress from a goroutine of its own.
type relay struct {
	news chan *frame
	done chan struct{}
	// The time and the stage of the last report.
	last  time.Time
	stage string
}

// report passes progress on, with any iterate. A slow reader misses reports, and holds up the solve only to hear of a new stage.
func (s *server) report(p pdhg.Progress, x []float64) {
	if s.relay == nil {
		s.relay = &relay{news: make(chan *frame, 1), done: make(chan struct{})}
		go s.forward(s.relay)
	}
	r := s.relay
	if p.Stage == r.stage && (time.Since(r.last) < progressInterval || len(r.news) > 0) {
		return
	}
	news := newFrame("progress").say(object{"stage": p.Stage})
	news.floats["progress"], news.floats["x"] = measures(p), slices.Clone(x)
	r.last, r.stage = time.Now(), p.Stage
	r.news <- news
}

func (s *server) forward(r *relay) {
	defer close(r.done)
	for news := range r.news {
		s.mu.Lock()
		s.send(news)
		s.mu.Unlock()
	}
}

// closeRelay waits until the request's progress has been sent.
func (s *server) closeRelay() {
	if r := s.relay; r != nil {
		close(r.news)
		<-r.done
		s.relay = nil
	}
}
