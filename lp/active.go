package lp

import (
	"cmp"
	"math"
	"slices"

	"github.com/saddle/saddle/internal/engine/halpern"
	"github.com/saddle/saddle/lp/internal/effort"
	"github.com/saddle/saddle/lp/internal/newton"
	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/lp/internal/simplex"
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
	if least <= c.Tol && c.judge.Consider(best, true) <= c.Tol {
		c.finished = ActiveSet
		return halpern.Optimal
	}
	if c.newton != nil {
		// It is to go on, which on a QP without an optimum it would do for long.
		if work, _ := simplex.Footprint(c.program); c.meter.Budget > leastBudget || 2*work > leastBudget {
			return 0
		}
		c.meter = effort.Meter{Ctx: c.Ctx, Budget: leastBudget}
		return c.pivotForRays()
	}
	status := c.pivotForRays()
	// The units may be to blame, so every other try goes on from where the last has failed, in others.
	if c.rebalanced = !c.rebalanced; c.rebalanced && status == 0 && last <= math.MaxFloat64 {
		c.newton = newton.New(c.program, newton.Balance(c.program, &c.meter), method.Point(), last, &c.meter)
	}
	return status
}

// pivotForRays is for a QP that Newton's method has not solved. Whether that has an optimum
// is a question about two LPs, which the simplex method answers exactly.
func (c *course) pivotForRays() halpern.Status {
	cone, err := c.program.Directions()
	if err != nil {
		return 0
	}
	factors := c.factors()
	for j := range c.program.Cost {
		columns, values := c.program.Q.Row(j)
		largest := 0.0
		for k, other := range columns {
			largest = max(largest, math.Abs(values[k]*factors[other]))
		}
		factors = append(factors, 1/cmp.Or(largest, 1))
	}
	for _, p := range []*program.Program{c.program.WithoutObjective(), cone} {
		variables := len(p.Cost) + len(p.RowLower)
		method := simplex.New(p, slices.Clone(factors[:variables]), c.Tol, &c.meter)
		if status := c.considerOutcome(method, method.FromBasis(make([]program.Place, variables))); status != 0 {
			return status
		}
	}
	return 0
}
