package lp

import (
	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/engine/halpern"
	"github.com/saddle/saddle/internal/engine/run"
	"github.com/saddle/saddle/lp/internal/judge"
	"github.com/saddle/saddle/lp/internal/presolve"
	"github.com/saddle/saddle/lp/internal/program"
)

// A course takes one program to a status. PDHG is its engine. Presolve and the finish only propose
// points and rays, which its judge tests like any other.
type course struct {
	*run.Run
	program               *program.Program
	config                judge.Config
	presolving, finishing When
	detouring             bool
	kept                  *kept      // nil unless the program is to be solved again
	packing               *core.Kept // of the program's matrix, if a course that this is within has packed it
	// checkpoint, if not nil, is called at each check after which there may be long to go.
	checkpoint func(s *halpern.Solver)
	// review, if not nil, may change the judge's status at each check.
	review func(s *halpern.Solver, status halpern.Status) halpern.Status

	// The solver and the judge are nil if a limit came before there was a point.
	solver *halpern.Solver
	judge  *judge.Judge

	reduction *presolve.Reduction // nil unless PDHG has run on one
	waiting   bool                // to presolve until the run proves long
	// What the runs that are over have taken, and whether the last had stalled.
	earlier tally
	stalled bool
	finisher
}

// tally is what PDHG has taken.
type tally struct {
	iterations int
	effort     float64
}

// start is where a course begins. Any part may be nil.
type start struct {
	program.Point
	places []program.Place // of the columns and then the rows
}

// aside returns a course within this one, by PDHG alone and with no progress to report.
func (c *course) aside(p *program.Program, maxIters int) *course {
	aside := &course{Run: c.Aside(maxIters), program: p, config: judge.Config{Tol: c.config.Tol, DualSlack: 1, Each: c.config.Each}, presolving: Never, finishing: Never}
	if p.A == c.program.A {
		aside.packing = c.solver.Problem().Kept.Packing()
	}
	return aside
}

// solve runs a course that has no presolve.
func (c *course) solve(from start) error {
	if err := c.setUp(from); err != nil {
		return err
	}
	return c.iterate()
}

// setUp packs the program, and ends the course if its start is optimal, or a few pivots from that.
func (c *course) setUp(from start) (err error) {
	spec := c.program.Spec()
	if spec.Kept = c.packing; c.kept != nil {
		spec.Kept = &c.kept.packing
	}
	c.solver, err = c.SetUp(run.Task{Spec: spec, X0: from.X, Y0: from.Y, StartName: "the warm start", Recipe: halpern.Recipe{Geometric: true}})
	if c.solver == nil || err != nil {
		return err
	}
	config := c.config
	config.Each = config.Each && !c.Over() // that test needs the scaling
	if c.detouring {
		config.Detour = (&detours{course: c}).try
	}
	if report := config.Report; report != nil {
		config.Report = func(p run.Progress) {
			p.Iterations += c.earlier.iterations
			report(p)
		}
	}
	c.judge = judge.New(c.program, c.solver, config)
	if c.kept != nil && c.kept.vertex != nil && config.Report == nil && !c.Over() {
		// Nobody is to hear of the start, and measuring it would cost more than the pivots.
		if c.Report.Status = c.finishFromBasis(from.places); c.Over() {
			return nil
		}
	}
	optimal := c.judge.Accepts() && config.Warm
	if !c.Over() {
		c.Report.Status = c.finishFromBasis(from.places)
	}
	if !c.Over() && optimal {
		c.Report.Status = c.conclude(c.solver, halpern.Optimal)
	}
	return nil
}

func (c *course) iterate() error {
	for c.solver != nil && !c.Over() {
		status := c.solver.Run(c.Ctx, c, c.MaxIters-c.earlier.iterations)
		if c.count(c.solver); status != abandoned || c.review != nil { // a reviewer carries on by itself
			c.Report.Status = status
		} else if err := c.solveReduction(true); err != nil {
			return err
		}
	}
	return nil
}

// count adds what a run has taken to the course's account.
func (c *course) count(s *halpern.Solver) {
	c.earlier = tally{c.earlier.iterations + s.Iterations, c.earlier.effort + s.Effort}
	c.Report.Iterations, c.stalled = c.earlier.iterations, c.Tol > 0 && s.Stalled()
}

// Assess implements [halpern.Judge].
func (c *course) Assess(s *halpern.Solver) halpern.Verdict {
	verdict := c.judge.Assess(s)
	if verdict.Status = c.conclude(s, verdict.Status); verdict.Status == 0 {
		verdict.Status = c.presolveLate(s)
	}
	return verdict
}

// conclude has the last word on the status at a check of any solver that works for this course.
func (c *course) conclude(s *halpern.Solver, status halpern.Status) halpern.Status {
	if c.review != nil {
		return c.review(s, status)
	}
	if c.checkpoint != nil && (status == 0 || status == halpern.Optimal && c.finishing == Always) {
		c.checkpoint(s)
	}
	return c.finish(s, status)
}
