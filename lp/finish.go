package lp

import (
	"cmp"
	"errors"
	"math"

	"github.com/saddle/saddle/internal/engine/halpern"
	"github.com/saddle/saddle/lp/internal/effort"
	"github.com/saddle/saddle/lp/internal/newton"
	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/lp/internal/simplex"
)

// finisher is what a course knows of its finish.
type finisher struct {
	finished Finish
	vertex   *simplex.Solver // nil unless it has finished on one
	newton   *newton.Solver  // one that has run out of budget, and is to go on
	// rebalanced says that the last Newton solver had units of its own, and not those of equilibration.
	rebalanced bool
	meter      effort.Meter
	pivots     int
	// due is PDHG's effort from which the finish may be tried again.
	due      float64
	failures int // of tries without a budget
}

const (
	// smallRows is the most rows of a model that Auto always finishes.
	smallRows = 3000
	// firstFinish is the iteration before which PDHG is left to itself, unless it is done.
	firstFinish = 200
	// stepsPerVisit is the entries of a step that take as long as the finish's visit to one.
	stepsPerVisit = 9
	// A finish may take these shares of PDHG's work: once that is done, and while it goes on. A
	// small model and Always get more, as they are likely to be finished in the end.
	lastShare, earlyShare, smallShare, alwaysShare = 0.15, 0.06, 1, 2
	// quadraticShare is the early one of a QP, where Newton's method outruns a crawling PDHG by far.
	quadraticShare = 6
	// keptShare is the last one where the model is to be solved again, as a basis then repays much.
	keptShare = 5
	// spacing is the factor by which PDHG's work grows between early tries.
	spacing = 3
	// leastBudget is work that is not worth saving.
	leastBudget = 200_000
	// smallBudget ends a finish that is meant to succeed, but cannot.
	smallBudget = 20_000_000_000
	// quadraticBudget is the least for the last try at a QP, whose objective can be far off at a
	// point that passes the test.
	quadraticBudget = 1_000_000_000
	mostFailures    = 3
)

func (c *course) small() bool { return len(c.program.RowLower) <= smallRows }

// finish may try to end on an exact answer, given the judge's status at a check.
func (c *course) finish(s *halpern.Solver, status halpern.Status) halpern.Status {
	done, spent := status == halpern.Optimal, c.earlier.effort+s.Effort
	if c.finishing == Never || status != 0 && !done {
		return status
	}
	if !done && s.Iterations < firstFinish || spent < c.due && (!done || c.failures > 0) {
		return 0
	}
	budget := c.budget(spent, done)
	if least, _ := simplex.Footprint(c.program); !done && budget < 2*least {
		return 0
	}
	c.due = spacing * spent
	if found := c.tryFinish(s, budget, nil); found != 0 || !done {
		return found
	}
	if c.finishing == Always {
		if c.failures++; c.Ctx.Err() != nil || c.failures < mostFailures && c.meter.Err == nil {
			return 0
		}
		c.Warnings = append(c.Warnings, "the point is optimal, but could not be finished: "+cmp.Or(c.meter.Err, errRounding).Error())
	}
	return halpern.Optimal
}

var errRounding = errors.New("rounding hides its active set")

func (c *course) budget(spent float64, done bool) int64 {
	share, quadratic := earlyShare, c.program.Q != nil
	switch {
	case done && c.finishing == Always:
		return math.MaxInt64
	case done && quadratic:
		return max(int64(quadraticShare*spent/stepsPerVisit), quadraticBudget)
	case done && c.small():
		return smallBudget
	case done && c.kept != nil:
		share = keptShare
	case done:
		share = lastShare
	case quadratic:
		share = quadraticShare
	case c.finishing == Always:
		share = alwaysShare
	case c.small():
		share = smallShare
	}
	return max(int64(share*spent/stepsPerVisit), leastBudget)
}

// finishFromBasis pivots from an earlier solve's basis, which after a small edit is nearly optimal.
func (c *course) finishFromBasis(places []program.Place) halpern.Status {
	if places == nil || c.finishing == Never || c.program.Q != nil {
		return 0
	}
	const footprints = 10
	least, _ := simplex.Footprint(c.program)
	return c.tryFinish(c.solver, footprints*max(least, leastBudget), places)
}

// tryFinish returns the status that a finish from the basis, or else from the best point, earns from the judge.
func (c *course) tryFinish(s *halpern.Solver, budget int64, places []program.Place) halpern.Status {
	c.meter = effort.Meter{Ctx: c.Ctx, Budget: budget}
	if c.config.Report != nil {
		c.meter.Tick = func() { c.judge.Report(c.judge.Progress(s)) }
	}
	if !c.meter.Affords(simplex.Footprint(c.program)) {
		return 0
	}
	if c.program.Q != nil {
		return c.solveActiveSet(s)
	}
	method, outcome := c.pivot(places)
	if outcome == simplex.Vertex && c.judge.Consider(method.Point(), true) <= c.Tol {
		if c.finished, c.vertex, c.pivots = Vertex, method, c.pivots+method.Pivots; c.kept != nil {
			c.kept.vertex = method
		}
		return halpern.Optimal
	}
	return c.considerOutcome(method, outcome)
}

// pivot runs the simplex method from the last solve's vertex, or else the basis, or else the best point.
func (c *course) pivot(places []program.Place) (method *simplex.Solver, _ simplex.Outcome) {
	if c.kept != nil && c.kept.vertex != nil {
		method, c.kept.vertex = c.kept.vertex, nil
		return method, method.Again(c.program, c.Tol, &c.meter)
	}
	if method = simplex.New(c.program, c.factors(), c.Tol, &c.meter); places != nil {
		return method, method.FromBasis(places)
	}
	return method, method.Crossover(c.judge.Best())
}

// considerOutcome counts the method's pivots, and takes any ray of its to the judge.
func (c *course) considerOutcome(method *simplex.Solver, outcome simplex.Outcome) halpern.Status {
	switch c.pivots += method.Pivots; outcome {
	case simplex.Infeasible:
		return c.judge.ConsiderRay(program.Point{Y: method.Ray()})
	case simplex.Unbounded:
		return c.judge.ConsiderRay(program.Point{X: method.Ray()})
	}
	return 0
}

// factors returns those that equilibration found for the columns, and then for the rows.
func (c *course) factors() []float64 {
	p, scaling := c.solver.Problem(), c.solver.Scaling
	return append(p.X.Export(scaling.Columns), p.Y.Export(scaling.Rows)...)
}
