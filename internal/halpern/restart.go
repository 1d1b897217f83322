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
}

func (s *Solver) epochOver(err float64) bool {
	e, longest := &s.epoch, plainShare
	if s.p.Packed {
		longest = adaptiveShare
	}
	rose := err > e.last
	e.last = err
	return err <= sufficientFall*e.first ||
		err <= necessaryFall*e.first && rose ||
		float64(e.steps) >= longest*float64(s.Iterations)
}

// checkInterval returns the number of steps until the next check, which costs
// about three, and ten with a restart.
func checkInterval(iterations int) int {
	const shortest, longest, share = 16, 100, 10
	return min(max(iterations/share, shortest), longest)
}
