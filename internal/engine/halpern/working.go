package halpern

import (
	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/machine/layout"
	"github.com/saddle/saddle/internal/machine/simd"
)

// Most coordinates of an LP come to rest on a bound long before the end, and a step
// leaves them there. So between checks, steps move only a working set: the problem
// that is left when those at rest are held. A check is a step of the whole problem.
// It alone decides a status, and it wakes any coordinate that was held too long.
const (
	// fade is the share of a gradient's drift that is remembered at the next check.
	fade = 0.5
	// firm is the leeway, in drifts, above which a coordinate is held.
	firm = 1
	// Making a working set costs some steps of the whole problem, and some of the set.
	wholeSteps, setSteps = 5, 50
	// lifetime is the number of checks over which a smaller set must repay that.
	lifetime = 2
	// coordinateWork is the work of a prox and a blend, in matrix entries.
	coordinateWork = 4
	// leastWork is the smallest step that has a working set. Below it the gain is about a
	// tenth, and a solve does better to leave no garbage.
	leastWork = 10_000
)

// workingSet is the iteration's state for the coordinates that are not held.
type workingSet struct {
	x, y    side
	share   float64 // of the work of a whole step
	entered bool    // its states are ahead of the solver's own
}

// watcher is what a side knows of its resting coordinates.
type watcher struct {
	rest    simd.Rest
	resting int          // the number with any leeway
	free    layout.Order // room to list those that are not held
}

// chooseWorkingSet chooses the working set, if any, for the steps up to the next check.
func (s *Solver) chooseWorkingSet() {
	if !s.p.Packed || s.p.Q != nil {
		return
	}
	x, y, t := &s.x, &s.y, &s.Point
	entries := float64(x.Slots() + y.Slots())
	n, m := float64(coordinateWork*x.Len()), float64(coordinateWork*y.Len())
	if entries+n+m < leastWork {
		return
	}
	freeX, freeY := x.watch(t.X, t.Gradient), y.watch(t.Y, t.Activity)
	share := (float64(entries*freeX*freeY) + float64(n*freeX) + float64(m*freeY)) / (entries + n + m)
	cost := wholeSteps + float64(setSteps*share)
	steps := float64(checkInterval(s.Iterations))
	if w := s.working; w != nil && !x.woke(&w.x) && !y.woke(&w.y) && float64((w.share-share)*steps)*lifetime < cost {
		return
	}
	s.working = nil
	if pays := (1-share)*steps > cost; !pays || freeX == 0 || freeY == 0 {
		return
	}
	partX, partY := s.p.Restrict(x.selection(), y.selection())
	s.working = &workingSet{x: newPart(partX), y: newPart(partY), share: share}
}

// watch measures the leeways, and returns the share of the coordinates that cannot
// be held.
func (s *side) watch(z, gradient []float64) float64 {
	if s.rest.Last == nil {
		s.rest = simd.Rest{Last: s.Vector(), Drift: s.Vector(), Leeway: s.Vector(), Sign: s.Sign, Fade: fade, Margin: firm}
	}
	s.rest.Z, s.rest.Gradient, s.rest.State, s.rest.Anchor = z, gradient, s.state, s.anchor
	s.Each(&s.rest)
	sums := s.Sums()
	s.resting = int(sums[0])
	return 1 - sums[1]/float64(max(s.Len(), 1))
}

// woke reports whether a coordinate outside the part has stopped resting.
func (s *side) woke(part *side) bool {
	outside := s.resting
	for _, i := range part.Order {
		if s.rest.Leeway[i] > 0 {
			outside--
		}
	}
	return outside < s.Len()-part.Len()
}

// selection lists the coordinates that cannot be held, and gives up the leeways.
func (s *side) selection() core.Selection {
	if s.free == nil {
		s.free = make(layout.Order, s.Len())
	}
	free, n := s.free, 0
	for i, leeway := range s.rest.Leeway {
		free[n] = uint32(i)
		if !(leeway > firm) {
			n++
		}
	}
	return core.Selection{Free: free[:n], Z: s.rest.Z, Scratch: s.rest.Leeway}
}

func newPart(h *core.Half) side {
	return side{Half: h, state: h.Vector(), anchor: h.Vector(), scale: h.Vector()}
}

// movers returns the sides that a step between checks is to move.
func (s *Solver) movers() (x, y *side) {
	w := s.working
	if w == nil {
		return &s.x, &s.y
	}
	if !w.entered {
		w.entered = true
		w.x.takeFrom(&s.x)
		w.y.takeFrom(&s.y)
	}
	return &w.x, &w.y
}

func (s *side) takeFrom(whole *side) {
	s.Order.Pack(s.state, whole.state)
	s.Order.Pack(s.anchor, whole.anchor)
	s.Order.Pack(s.scale, whole.scale)
	s.Scale(s.scale)
	s.step = whole.step
}

// rejoin brings the solver's own states up to date.
func (s *Solver) rejoin() {
	if w := s.working; w != nil && w.entered {
		w.entered = false
		w.x.Order.Unpack(s.x.state, w.x.state)
		w.y.Order.Unpack(s.y.state, w.y.state)
	}
}
