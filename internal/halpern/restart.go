package halpern

// An epoch ends when its error has fallen far enough, or has fallen some way and
// turned, or when it has grown long. Restarting sooner adapts the primal weight
// faster, and throws away more of the anchor's pull.
const (
	sufficientFall = 0.2
	necessaryFall  = 0.5
	longestShare   = 0.36 // of all iterations
)

// epoch is the run of steps from one anchor.
type epoch struct {
	steps       int
	first, last float64 // errors: of the first step, and at the last check
}

func (e *epoch) over(err float64, iterations int) bool {
	rose := err > e.last
	e.last = err
	return err <= sufficientFall*e.first ||
		err <= necessaryFall*e.first && rose ||
		float64(e.steps) >= longestShare*float64(iterations)
}

const minI, maxI, divI = 16, 200, 10

// checkInterval returns the number of steps until the next check, which costs
// about three.
func checkInterval(iterations int) int { return min(max(iterations/divI, minI), maxI) }
