// Package coordinate fits LASSO and the SVM by coordinate descent on working sets.
//
// Both go in rounds. Measure passes over the whole table, and brackets the optimum. Advance then chooses a
// working set, and solves the problem on that. Where the steps are slow and a factorisation is cheap, Newton's
// method takes over on the same set. Neither sets a status.
package coordinate

import (
	"math/rand/v2"

	"github.com/saddle/saddle/internal/engine/effort"
	"github.com/saddle/saddle/models/internal/table"
)

// A round is the work on one working set.
type round struct {
	*effort.Meter
	// The set's own gap is to fall to goal. Once the work has reached repaid, enough will do.
	goal, enough float64
	repaid, end  int64
}

// newRound plans one that starts from an objective and a gap.
func newRound(meter *effort.Meter, t *table.Table, objective, gap, tol float64) *round {
	pass := int64(t.Work())
	r := &round{Meter: meter, goal: margin * tol * objective, enough: reduction * gap, repaid: meter.Work + 2*pass}
	r.end = meter.Work + max(meter.Work, roundPasses*pass, leastRound)
	if pass < smallWork {
		r.goal, r.enough = min(r.goal, roundingGap*objective), 0
	}
	return r
}

// done reports whether a gap ends the round.
func (r *round) done(gap float64) bool { return gap <= r.goal || gap <= r.enough && r.Work >= r.repaid }

// over reports whether its work is spent.
func (r *round) over() bool { return r.Spent() || r.Work > r.end }

// stopped counts some work, and reports whether the solve has been cancelled.
func (r *round) stopped(work int) bool {
	r.Add(work)
	return r.Stopped()
}

func all(n int) []int {
	list := make([]int, n)
	for k := range list {
		list[k] = k
	}
	return list
}

func sum(v []float64) (total float64) {
	for _, e := range v {
		total += e
	}
	return total
}

// A shuffler takes only the generator's own words, which stay the same between releases of Go.
type shuffler struct {
	random rand.PCG
	order  []int
}

// shuffled returns the multiples of stride below n, in random order.
func (s *shuffler) shuffled(n, stride int) []int {
	s.order = s.order[:0]
	for k := 0; k < n; k += stride {
		last := len(s.order)
		other := s.random.Uint64() >> 32 * uint64(last+1) >> 32
		s.order = append(s.order, k)
		s.order[last], s.order[other] = s.order[other], k
	}
	return s.order
}
