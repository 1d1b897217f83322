package halpern

// An epoch ends when its error has fallen far enough, or has fallen some way and
// turned, or when it has grown long. Restarting sooner adapts the steps faster, and
// throws away more of the anchor's pull, so it pays most where each coordinate's
// step adapts.
const (
	sufficientFall = 0.2
	necessaryFall  = 0.5
	// The longest epochs, as shares of all iterations.
	adaptiveShare, plainShare = 0.1, 0.36
)

// epoch is the run of steps from one anchor.
type epoch struct {
	steps       int
	first, last float64 // errors: of the first step, and at the last check
	anchored    bool    // a dense Q has its product at the anchor
}

// tooLong reports whether the epoch must end by the given iteration.
func (s *Solver) tooLong(iteration int) bool {
	longest := plainShare
	if s.p.Packed {
		longest = adaptiveShare
	}
	return float64(s.epoch.steps+iteration-s.Iterations) >= longest*float64(iteration)
}

func (s *Solver) epochOver(err float64) bool {
	e := &s.epoch
	rose := err > e.last
	e.last = err
	return s.tooLong(s.Iterations) || err <= sufficientFall*e.first || err <= necessaryFall*e.first && rose
}

// checkInterval returns the number of steps until the next check, which costs
// about three, and ten with a restart.
func checkInterval(iterations int) int {
	const shortest, longest, growth = 16, 200, 8
	return min(max(iterations/growth, shortest), longest)
}
