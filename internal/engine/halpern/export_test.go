package halpern

import (
	"context"

	"github.com/saddle/saddle/internal/machine/layout"
)

// Working returns the coordinates of the working set, or nil if there is none.
func (s *Solver) Working() (x, y layout.Order) {
	if !s.working.loaded {
		return nil, nil
	}
	return s.working.X.Order, s.working.Y.Order
}

// Repack makes a new working set, as a check may.
func (s *Solver) Repack(ctx context.Context) {
	s.rejoin()
	s.working.fraction = 0
	s.chooseWorkingSet(ctx, 1)
}

// Plans returns the fraction of the work at each of some checks, after each of which a part of the problem has woken.
func Plans(steps float64, least ...float64) (fractions []float64) {
	var w workingSet
	for _, fraction := range least {
		if w.fraction < 1 {
			w.fraction = 0
		}
		w.fraction = w.plan(fraction, steps)
		fractions = append(fractions, w.fraction)
	}
	return fractions
}
