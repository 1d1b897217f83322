package driver

import (
	"errors"
	"fmt"
	"slices"

	"github.com/saddle/saddle/internal/machine/memory"
	"github.com/saddle/saddle/lp/internal/collinear"
	"github.com/saddle/saddle/lp/internal/firstorder"
	"github.com/saddle/saddle/lp/internal/judge"
	"github.com/saddle/saddle/lp/internal/method"
	"github.com/saddle/saddle/lp/internal/policy"
	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/lp/internal/rays"
	"github.com/saddle/saddle/lp/internal/simplex"
)

// judgeWarmStart tests the start, if there is one. With a simplex solver in hand that waits until the start is
// needed, because it would cost more than the pivots.
func (d *driver) judgeWarmStart() error {
	if !d.Ranks.Any(!d.Start.Empty()) || d.Kept.hasSimplex() {
		return nil
	}
	if err := d.load(d.given, false); err != nil {
		return err
	}
	if err := d.judgeStart(); err != nil {
		return err
	}
	d.Report.Status = d.status()
	return nil
}

func (d *driver) judgeStart() error {
	source := judge.Proposal
	if d.Start.Empty() {
		source = judge.ColdStart
	}
	if _, err := d.given.judge.Point(d.Start, source); err != nil {
		return fmt.Errorf("the warm start: %w", err)
	}
	return nil
}

// submit takes what a job has found to the judge, and decides whether the job goes on.
func (d *driver) submit(j *job, outcome method.Outcome) error {
	if short, ok := errors.AsType[*memory.Error](d.meter.Err); ok {
		d.retire(j)
		return d.skip(j.stage, short)
	}
	switch {
	case j.stage == policy.PDHG && j.form == d.given:
		// Its stopping test is the judge itself.
	case outcome == method.Ray:
		if err := d.submitRay(j.form.postsolveRay(j.Point())); err != nil {
			return err
		}
		if !d.given.judge.Proof().Empty() {
			d.exact = j
		} else if own := j.form.judge; own != nil {
			own.ForgetProof() // or the next method on that form would offer it as a point
		}
	default:
		outcome = d.submitPoint(j, outcome)
	}
	d.decide(j, outcome)
	return nil
}

func (d *driver) submitRay(ray program.Point) error {
	if err := d.load(d.given, false); err != nil {
		return err
	}
	rays.New(d.given.judge).Prove(ray, &rays.Effort{Refine: rayRefinement}, &d.meter)
	return nil
}

// submitPoint returns the outcome again, or Stuck if the job's form is no longer of use.
func (d *driver) submitPoint(j *job, outcome method.Outcome) method.Outcome {
	z := j.Point()
	if z.Empty() {
		return outcome
	}
	source := judge.Proposal
	// An answer is no more exact than its form is well conditioned.
	conditioned := d.lifted.lift() == nil || j.form.derivesFrom(d.lifted)
	if conditioned && (outcome == method.Exact || outcome == method.Converged && j.stage == policy.Finish) {
		source = judge.Exact
	}
	errors, _ := d.given.judge.Point(convert(z, j.form, d.given), source) // one that is not finite fails the test
	accepted := errors.Worst() <= d.Tol
	switch {
	case outcome == method.Exact && accepted && conditioned && d.labels(j):
		d.exact = j
	case outcome == method.Exact && j.stage != policy.Finish:
		d.state.Solved = true
		d.candidate, d.candidateOf = z, j.form
		if solver, pivots := j.Method.(*simplex.Solver); pivots && j.form.dual() != nil {
			d.complement = j.form.dual().Basis(solver.Basis())
		}
	case outcome == method.Converged && j.stage == policy.PDHG && d.directions != nil:
		d.candidate, d.candidateOf = z, j.form
	}
	if pdhg, ok := j.Method.(*firstorder.Method); ok && d.Tol > 0 {
		return d.tighten(j.form.judge, pdhg, outcome, errors.Worst())
	}
	return outcome
}

// labels reports whether a job's exact answer is one of the given program too.
func (d *driver) labels(j *job) bool {
	solver, pivots := j.Method.(*simplex.Solver)
	if j.form == d.reduced || j.form.dual() != nil {
		return false
	}
	if !pivots || j.form.lift() == nil {
		return true
	}
	basis := collinear.Given(j.form.lift(), solver.Basis())
	basic := slices.DeleteFunc(basis, func(s program.BasisStatus) bool { return s != program.Basic })
	return len(basic) == len(d.given.RowLower)
}

// tighten follows PDHG on a derived form. Errors grow in postsolve, so that must be solved the more finely.
func (d *driver) tighten(test *judge.Judge, pdhg *firstorder.Method, outcome method.Outcome, worst float64) method.Outcome {
	if outcome == method.Converged {
		test.Tol *= min(max(tightening*d.Tol/worst, leastTightening), tightening)
	}
	if worst > d.Tol && (!(test.Tol >= finestTol*d.Tol) || test.Tol < d.Tol && pdhg.Idle()) {
		return method.Stuck
	}
	return outcome
}

// decide keeps a job for its stage's next turn, or ends it.
func (d *driver) decide(j *job, outcome method.Outcome) {
	record := &d.state.Of[j.stage]
	record.Stuck = outcome != method.Paused
	switch j.stage {
	case policy.PDHG:
		if pdhg, ok := j.Method.(*firstorder.Method); ok && (outcome == method.Paused || outcome == method.Converged) {
			d.state.SeemsInfeasible, d.state.SeemsUnbounded = pdhg.Suspects()
			return
		}
		record.Over = j.form == d.given
		d.giveUp(j.form)
	case policy.Finish:
		// A crossover starts again from PDHG's next point, which is better. Newton's steps go on from their own.
		if outcome == method.Paused && d.state.Quadratic {
			return
		}
		if record.Stuck {
			d.stuckFinishes++
		}
	case policy.FarkasSearch, policy.ImprovingSearch:
		record.Over = outcome == method.Converged
	case policy.Ordering:
		record.Over = record.Stuck
	case policy.Interior:
		if outcome == method.Paused || outcome == method.Converged {
			return
		}
		record.Over = true
	case policy.Presolve:
		record.Over = record.Stuck
		if outcome == method.Ray {
			d.giveUp(j.form)
		}
	default:
		if outcome == method.Paused && j.stage == d.Method {
			return
		}
		record.Over = j.form != d.reduced || outcome == method.Exact
		if outcome != method.Exact && j.form == d.reduced {
			d.giveUp(j.form)
		}
	}
	d.retire(j)
}

// retire ends a job, so that its stage's next turn sets up another.
func (d *driver) retire(j *job) {
	if j == nil || d.jobs[j.stage] != j {
		return
	}
	d.jobs[j.stage] = nil
	if pdhg, ok := j.Method.(*firstorder.Method); ok {
		pdhg.Release()
	}
}

// giveUp makes methods go on without a derived form.
func (d *driver) giveUp(f *form) {
	switch f {
	case d.reduced:
		d.useReduced(nil)
	case d.relaxed:
		d.relaxed = d.given
	}
}

// useReduced makes methods work on what presolve has left, or with nil no longer. That is another matrix to order.
func (d *driver) useReduced(f *form) {
	d.reduced, d.state.Reduced = f, f != nil
	d.state.FactorWork, d.state.Of[policy.Ordering].Over = 0, false
	d.retire(d.jobs[policy.PDHG])
	d.retire(d.jobs[policy.Interior])
}
