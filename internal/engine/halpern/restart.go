package halpern

// epoch is the run of steps from one anchor.
type epoch struct {
	steps       int
	first, last float64 // errors: of the first step, and at the last check
	multiplied  bool    // each side has its anchorProduct
	anchored    bool    // a dense Q has its product at the anchor
}

// tooLong reports whether the epoch must end by the given iteration.
func (s *Solver) tooLong(iteration int) bool {
	longest := plainFraction
	if s.p.Packed {
		longest = adaptiveFraction
	}
	return float64(s.epoch.steps+iteration-s.Iterations) >= longest*float64(iteration)
}

func (s *Solver) epochOver(err float64) bool {
	e := &s.epoch
	rose := err > e.last
	e.last = err
	return s.tooLong(s.Iterations) || err <= sufficientFall*e.first || err <= necessaryFall*e.first && rose
}

// checkInterval returns the number of steps until the next check, which costs about three, and ten with a
// restart. The steps of a partial working set are several times cheaper, so a long run takes more of those.
func (s *Solver) checkInterval() int {
	const shortest, longest, growth = 16, 100, 8
	const longestPartial, partialGrowth = 200, 30
	steps := min(max(s.Iterations/growth, shortest), longest)
	if s.working.partial() {
		steps = max(steps, min(s.Iterations/partialGrowth, longestPartial))
	}
	return steps
}
