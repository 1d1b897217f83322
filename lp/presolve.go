package lp

import (
	"cmp"
	"time"

	"github.com/saddle/saddle/internal/engine/halpern"
	"github.com/saddle/saddle/lp/internal/presolve"
	"github.com/saddle/saddle/lp/internal/program"
)

// presolve reduces a program that promises to repay that at once. Any other waits until its run proves long.
func (c *course) presolve() error {
	if c.Over() || c.presolving == Never {
		return nil
	}
	if c.presolving == Auto {
		if c.Tol < 0 || c.program.A.NNZ() < leastPresolved {
			return nil
		}
		if c.waiting = !presolve.Promising(c.program); c.waiting {
			return nil
		}
	}
	if c.reduce() {
		return c.solveReduction(c.config.Warm)
	}
	return nil
}

// presolveLate ends a run that has proved long, if there is a reduction to go on with.
func (c *course) presolveLate(s *halpern.Solver) halpern.Status {
	if c.waiting && s.Iterations >= longRun && s.Iterations < c.MaxIters {
		if c.waiting = false; c.reduce() {
			return abandoned
		}
	}
	return c.Report.Status
}

// solveReduction runs PDHG on the smaller program. If that cannot settle the given one, it leaves
// the course at the best point, to go on by itself.
func (c *course) solveReduction(warm bool) error {
	if ray := c.reduction.Conflict; ray != nil {
		c.Report.Status = c.considerReducedRay(program.Point{Y: ray})
	} else {
		c.Report.Status = c.iterateReduction(warm)
	}
	switch {
	case c.Over():
	case c.earlier.iterations == c.MaxIters:
		c.Report.Status = halpern.IterationLimit
	default:
		best := c.judge.Best()
		return c.solver.MoveTo(c.Ctx, best.X, best.Y)
	}
	return nil
}

func (c *course) iterateReduction(warm bool) halpern.Status {
	small := c.aside(c.reduction.Program, c.MaxIters-c.earlier.iterations)
	defer small.End()
	small.review, small.detouring = (&restorer{given: c, small: small}).review, c.detouring
	small.config.DualSlack, small.config.Warm = c.config.DualSlack, warm || len(c.reduction.Cost) == 0
	var from start
	if warm {
		from.Point = c.reduction.Carry(c.judge.Best())
	}
	if small.solve(from) != nil {
		c.reduction = nil // its numbers may have overflowed, where those given do not
		return 0
	}
	status := small.Report.Status
	if c.Report.SetupTime += small.Report.SetupTime; small.judge != nil {
		if c.count(small.solver); status != halpern.Optimal && c.judge.Ray == nil {
			c.judge.Consider(c.reduction.Restore(small.judge.Best()), false)
		}
	}
	if status == abandoned {
		return 0
	}
	return status
}

const (
	// leastPresolved is the fewest entries of a model that Auto presolves. A smaller one is finished in a moment.
	leastPresolved = 10_000
	// longRun is the iterations after which presolve adds little to the cost.
	longRun = 1500
	// worthRestoring is the share of a step's work that presolve must remove for Auto to use its result.
	worthRestoring = 0.1
)

func stepWork(p *program.Program) float64 {
	return float64(p.A.NNZ() + 2*(len(p.Cost)+len(p.RowLower)))
}

// reduce reports whether there is a reduction to work on.
func (c *course) reduce() bool {
	defer func(began time.Time) { c.Report.SetupTime += time.Since(began) }(time.Now())
	r, err := presolve.Reduce(c.Ctx, c.program)
	if err != nil {
		if err = c.Absorb(err); err != nil && c.presolving == Always {
			c.Warnings = append(c.Warnings, "there is no presolve: "+err.Error())
		}
		return false
	}
	if c.presolving == Always || r.Conflict != nil || stepWork(r.Program) < (1-worthRestoring)*stepWork(c.program) {
		c.reduction = r
	}
	return c.reduction != nil
}

func (c *course) considerReducedRay(ray program.Point) halpern.Status {
	restored := c.reduction.RestoreRay(ray)
	if ray.Y == nil {
		restored.Y = nil
	}
	return c.judge.ConsiderRay(restored)
}

// abandoned ends a run that another is to carry on.
const abandoned halpern.Status = -1

// A restorer takes the points and rays of a reduction to the given program's judge.
type restorer struct {
	given, small *course
	due          int
}

// A restoration costs some fifty steps, so they come at shares of the iterations so far, within these spacings.
const restoreShare, closestRestorations, furthestRestorations = 4, 500, 4000

func (r *restorer) review(s *halpern.Solver, status halpern.Status) halpern.Status {
	c, proxy := r.given, r.small.judge
	if proxy.Ray != nil {
		ray := program.Point{X: proxy.Ray}
		if status == halpern.Infeasible {
			ray = program.Point{Y: program.Scaled(-1, proxy.Ray)}
		}
		return cmp.Or(c.considerReducedRay(ray), abandoned)
	}
	if status != halpern.Optimal && s.Iterations < max(r.due, closestRestorations) {
		return 0
	}
	r.due = s.Iterations + min(max(s.Iterations/restoreShare, closestRestorations), furthestRestorations)
	p := s.Problem()
	worst := c.judge.Consider(c.reduction.Restore(program.Point{X: p.X.Export(s.Point.X), Y: p.Y.Export(s.Point.Y)}), false)
	if c.config.Report != nil {
		c.judge.Report(c.judge.Progress(s))
	}
	if worst <= c.Tol {
		if status == halpern.Optimal {
			proxy.Tol /= 10 // in case the finish wants more
		}
		return c.conclude(s, halpern.Optimal)
	}
	if status == halpern.Optimal {
		// Errors grow on the way back, so the reduction must be solved that much better.
		proxy.Tol *= min(max(0.7*c.Tol/worst, 0.01), 0.7)
	}
	const finest = 1e-6 // of the tolerance
	if status = c.conclude(s, 0); status == 0 && c.Tol > 0 && (!(proxy.Tol >= finest*c.Tol) || proxy.Tol < c.Tol && s.Stalled()) {
		return abandoned
	}
	return status
}
