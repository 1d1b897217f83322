package newton

import (
	"math"

	"github.com/saddle/saddle/internal/engine/effort"
	"github.com/saddle/saddle/lp/internal/judge"
	"github.com/saddle/saddle/lp/internal/program"
)

// search mends its guess until that is right, and reports whether it has come so far. The answer must be exact by the standards of the
// judge's model, and within tol.
func (s *polisher) search(j *judge.Judge, tol float64, gaveUp func(*course) bool, meter *effort.Meter) bool {
	var course course
	for near := false; !gaveUp(&course); meter.Steps++ {
		if !s.firstStep(meter) {
			return false
		}
		// One step shows what is wrong with a poor guess. From the first that seems right, its error would only mislead.
		changes := 0
		if !near {
			changes = s.mend(roughViolation)
		}
		if changes == 0 {
			near = true
			solved, plainly := s.settle(meter)
			changes = s.mend(negligible)
			// The residual is minus the reduced cost of each variable that is not held.
			solved = solved && (changes > 0 || !s.axes.promise(s.Program, s.u, program.Scaled(-1, s.residual[:s.n])))
			switch {
			case changes == 0 && solved:
				return plainly && j.Directions == nil || s.confirm(j.Stricter(min(tol, exactError)), tol, meter)
			case changes == 0:
				s.proximal *= proximalFall // the steps have been too short
				changes = course.fewest
			case solved:
				s.startHere()
			}
		}
		course.note(changes)
		near = near || course.idle > 0 && changes <= fewChanges
	}
	return false
}

// settle takes further steps on the present guess. It reports whether they have solved its equations, and whether that is plain.
func (s *polisher) settle(meter *effort.Meter) (solved, plainly bool) {
	miss := s.improve(math.Inf(1), meter)
	if s.holds() {
		return true, true
	}
	return s.refine(miss, meter), false
}

// holds reports whether each equation is plainly exact, in its own unit and in the caller's, and likewise their part in the gap. That
// is quicker to tell than [polisher.confirm], which also forgives the rounding of large terms.
func (s *polisher) holds() bool {
	var gap, objective float64
	for k, r := range s.residual {
		term := s.products[k]
		if k < s.n {
			term = s.Cost[k]
			objective += float64(s.u[k] * (term + float64(s.products[k]/2)))
		} else {
			objective -= float64(s.u[k] * term / 2)
		}
		if miss := math.Abs(r); !(miss <= exactError*(1+math.Abs(term)) && miss*s.units.Equation[k] <= exactError) {
			return false
		}
		gap += math.Abs(r * s.u[k])
	}
	return gap <= exactError*math.Abs(objective)
}

// confirm reports whether a strict judge finds that each equation holds, and not only their norm. The smallest may need a few more steps.
func (s *polisher) confirm(strict *judge.Judge, tol float64, meter *effort.Meter) bool {
	for range mostConfirmations {
		errors, _ := strict.Point(s.point(), judge.Exact) // one that is not finite fails the test
		if errors.Worst() <= min(tol, polished) && s.rowsWorth() <= mostRowsWorth*errors.ObjectiveSize {
			return true
		}
		s.improve(math.Inf(1), meter)
	}
	return false
}

// rowsWorth returns what the misses of the held rows are worth to the objective. The judge forgives those as rounding where
// columns nearly cancel, but steps on the factors of one guess can leave a hundred times more than they must.
func (s *polisher) rowsWorth() (total float64) {
	for k := s.n; k < len(s.u); k++ {
		total += math.Abs(s.u[k] * s.residual[k])
	}
	return total
}

// A course is how the numbers of changes to the guesses have gone.
type course struct {
	last          [3]int // the latest first
	count, fewest int
	// idle counts the guesses since the one with the fewest.
	idle int
}

func (c *course) note(changes int) {
	c.last = [...]int{changes, c.last[0], c.last[1]}
	if c.idle++; changes < c.fewest || c.count == 0 {
		c.fewest, c.idle = changes, 0
	}
	c.count++
}

// circles reports whether the guesses have ceased to get better.
func (c *course) circles() bool { return c.idle >= mostIdleGuesses }

// lags reports whether the last few have gained little. From a cold start, most that will succeed gain steadily.
func (c *course) lags() bool {
	if c.last[0] <= fewChanges {
		return c.idle >= mostIdleCold
	}
	return c.count > 2 && float64(c.last[0]) > steadyGain*float64(c.last[2])
}
