package lp

import (
	"math"

	"github.com/saddle/saddle/internal/engine/halpern"
	"github.com/saddle/saddle/lp/internal/newton"
	"github.com/saddle/saddle/lp/internal/program"
)

// solveActiveSet takes proximal-point steps until the error is rounding, or has stopped falling.
func (c *course) solveActiveSet(s *halpern.Solver) halpern.Status {
	const mostSteps, patience, exact, nearlyExact = 100, 4, 1e-13, 1e-10
	method := c.newton
	if c.newton = nil; method == nil {
		if method = newton.New(c.program, c.factors(), c.judge.Best(), c.judge.Progress(s).WorstError, &c.meter); method == nil {
			return 0
		}
	}
	var best program.Point
	least, last, idle := math.Inf(1), math.Inf(1), 0
	for range mostSteps {
		if !method.Step() {
			c.newton = method
			break
		}
		z := method.Point()
		worst := c.judge.Consider(z, method.Steady)
		if idle++; worst < 0.8*last {
			idle = 0
		}
		if last = worst; worst < least {
			best, least = z, worst
		}
		if least <= c.Tol {
			c.meter.Budget = max(c.meter.Budget, quadraticBudget) // this try is now the last
			if least <= exact || least <= nearlyExact && idle > 0 || idle >= patience && method.Hardest() {
				break
			}
		} else if idle > 0 {
			drift := method.Drift()
			for _, ray := range [...]program.Point{{Y: drift.Y}, {X: drift.X}} {
				if status := c.judge.ConsiderRay(ray); status != 0 {
					return status
				}
			}
		}
	}
	if !(least <= c.Tol && c.judge.Consider(best, true) <= c.Tol) {
		return 0
	}
	c.finished = ActiveSet
	return halpern.Optimal
}
