package halpern

import (
	"context"
	"slices"

	"github.com/saddle/saddle/internal/machine/layout"
)

// Working returns the coordinates of the working set, or nil if there is none.
func (s *Solver) Working() (x, y layout.Order) {
	if !s.working.loaded {
		return nil, nil
	}
	w := &s.working
	return slices.Concat(w.X.Order, w.X.Patched()), slices.Concat(w.Y.Order, w.Y.Patched())
}

// Patched reports whether the working set has a patch.
func (s *Solver) Patched() bool { return len(s.working.X.Patched())+len(s.working.Y.Patched()) > 0 }

// Repack makes a new working set, and then patches it, as checks may.
func (s *Solver) Repack(ctx context.Context) {
	s.rejoin()
	s.working.fraction = 0
	s.chooseWorkingSet(ctx, 1)
	s.chooseWorkingSet(ctx, 1)
}

// Lifetime returns the number of checks for which a set is kept whose patch has some fraction of the work.
func Lifetime(patch float64) (checks int) {
	w := workingSet{fraction: 0.3, patch: patch}
	for ; checks < 1000; checks++ {
		if _, fresh := w.plan(0.3, 100); fresh {
			break
		}
	}
	return checks
}

// Plans returns the fraction of the work at each of some checks, after each of which a part of the problem has woken.
func Plans(steps float64, least ...float64) (fractions []float64) {
	var w workingSet
	for _, fraction := range least {
		if w.fraction < 1 {
			w.fraction = 0
		}
		if planned, fresh := w.plan(fraction, steps); fresh {
			w.fraction = planned
		}
		fractions = append(fractions, w.fraction)
	}
	return fractions
}
