package halpern

import (
	"github.com/saddle/saddle/internal/machine/blocks"
	"github.com/saddle/saddle/internal/machine/layout"
	"github.com/saddle/saddle/internal/machine/simd"
)

// watcher is what a side knows of its resting coordinates.
type watcher struct {
	rest    simd.Rest
	resting int           // the number with any leeway
	free    layout.Choice // room to list those that are not held
}

// watch measures the leeways, and returns the fraction of the coordinates that cannot
// be held.
func (s *side) watch(z, gradient []float64) float64 {
	if s.rest.Last == nil {
		s.rest = simd.Rest{Last: s.Vector(), Drift: s.Vector(), Leeway: s.Vector(), Sign: s.Sign, Fade: fade, Margin: firm}
	}
	s.rest.Z, s.rest.Gradient, s.rest.State, s.rest.Anchor = z, gradient, s.state, s.anchor
	s.Each(&s.rest)
	sums := s.Sums()
	s.resting = int(sums[0])
	return 1 - sums[1]/float64(max(s.Whole().Len, 1))
}

// woke reports whether a coordinate outside the part has stopped resting.
func (s *side) woke(part *blocks.SingleSide) bool {
	awake := 0 // within the part
	for _, i := range part.Order {
		if !(s.rest.Leeway[i] > 0) {
			awake++
		}
	}
	return s.Ranks.Count(awake) < s.Whole().Len-s.resting
}

// selection lists all the coordinates, or those that cannot be held. One of those that is at rest stays so
// while all its neighbours are held.
func (s *side) selection(all bool) layout.Choice {
	if s.free.Rows == nil {
		s.free = layout.Choice{Rows: make(layout.Order, s.Len()), Idle: make([]bool, s.Len())}
	}
	rows, idle, n := s.free.Rows, s.free.Idle, 0
	if all {
		for i := range rows {
			rows[i] = uint32(i)
		}
		return layout.Choice{Rows: rows}
	}
	for i, leeway := range s.rest.Leeway {
		rows[n], idle[n] = uint32(i), leeway > 0
		free := 1 // which is unpredictable, and so takes no branch
		if leeway > firm {
			free = 0
		}
		n += free
	}
	return layout.Choice{Rows: rows[:n], Idle: idle[:n]}
}
