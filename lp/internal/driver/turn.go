package driver

import (
	"errors"
	"fmt"
	"time"

	"github.com/saddle/saddle/internal/engine/effort"
	"github.com/saddle/saddle/internal/machine/memory"
	"github.com/saddle/saddle/lp/internal/judge"
	"github.com/saddle/saddle/lp/internal/method"
	"github.com/saddle/saddle/lp/internal/policy"
	"github.com/saddle/saddle/lp/internal/rays"
)

// The work of presolve and of loading a form, for each entry of a step.
const presolveWork, loadWork = 25, 15

// found is a job's result.
type found struct {
	*job
	method.Result
}

// take gives a job its turn, has the result judged, and reports to the policy.
func (d *driver) take(turn policy.Turn) error {
	began := time.Now()
	d.meter = effort.Meter{Ctx: d.Ctx, Budget: turn.Budget, MaxSteps: turn.MaxSteps, Tick: d.meter.Tick}
	d.Enter(turn.Stage.String())
	j, err := d.jobFor(turn)
	if err != nil {
		return err
	}
	if test := d.tests[turn.Form]; turn.Stage == policy.PDHG && test != nil {
		defer func() { test.Tol = d.Tol }()
		test.Tol = turn.Tol
	}
	d.running = j
	d.announce(turn.Stage)
	result := found{j, j.Advance(&d.meter)}
	d.running = nil
	report := policy.Report{Work: d.meter.Work, Steps: d.meter.Steps, Outcome: result.Outcome, Trend: result.Trend}
	if d.trial.Observe != nil {
		d.trial.Observe(turn, report.Work, time.Since(began))
	}
	if short, ok := errors.AsType[*memory.Error](d.meter.Err); ok {
		report.Unfit, err = true, d.skip(turn.Stage, short)
	} else {
		err = d.submit(turn, result, &report)
	}
	d.state.Note(turn, report)
	d.Report.Iterations = d.state.Iterations
	switch {
	case d.state.Finished || d.judge != nil && !d.judge.Proof().Empty():
		d.final = result
	// Where the solution is huge, the point that a method has solved its form with is nearer than the judge can tell.
	case result.Outcome == method.Exact && d.state.Solved, result.Outcome == method.Converged && report.Judged && turn.Stage == policy.PDHG && d.given.Directions() != nil:
		d.candidate = result
	case turn.Form == policy.Balanced && report.Judged:
		d.candidate = result
	case turn.Stage == policy.Finish:
		d.candidate = found{}
	}
	d.retire(func(stage policy.Stage) bool { return !d.state.Of[stage].Live })
	return err
}

// retire ends the jobs of some stages, whose next turns will set up others.
func (d *driver) retire(ended func(policy.Stage) bool) {
	for stage := range policy.Stages {
		if j := d.jobs[stage]; j != nil && ended(stage) {
			j.Close()
			d.jobs[stage] = nil
		}
	}
}

// skip warns that a stage has run out of memory. That is an error only for a method that was named.
func (d *driver) skip(stage policy.Stage, err error) error {
	if stage == d.Method && d.state.SearchBudget == 0 {
		return fmt.Errorf("%v does not fit: %w", stage, err)
	}
	d.warn(fmt.Sprintf("%v was skipped: %v", stage, err))
	return nil
}

// submit takes a result to the judge, and completes the report.
func (d *driver) submit(turn policy.Turn, r found, report *policy.Report) error {
	switch {
	case turn.Stage == policy.Ordering:
		report.FactorWork, _ = r.form.System().Cost()
	case turn.Stage == policy.Presolve && r.form != d.forms[turn.Form]:
		d.forms[policy.Reduced], report.Left = r.form, r.form.Shape()
	case turn.Stage == policy.Interior || turn.Stage == policy.Finish && d.state.Quadratic:
		d.Report.Threads = max(d.Report.Threads, r.form.System().Threads())
	}
	switch {
	case r.Point.Empty():
	case r.Outcome == method.Ray:
		if err := d.load(policy.Given, false); err != nil {
			return err
		}
		// A method that works on the given form may have had the judge accept its ray already.
		proved := !d.judge.Proof().Empty() || rays.Confirm(d.judge, r.form.GivenRay(r.Point), &d.meter)
		if own := d.tests[turn.Form]; !proved && own != nil && own != d.judge {
			own.ForgetProof() // or the next method on that form would offer it as a point
		}
	default:
		report.Judged, report.Error = true, d.judgePoint(turn, r).Worst()
		report.Whole = turn.Form.Final() && (r.Basis == nil || r.form.GivenBasis(r.Basis, r.Point) != nil)
	}
	return nil
}

// judgePoint returns the errors of a result's point on the given form. A point that is not finite fails the test.
func (d *driver) judgePoint(turn policy.Turn, r found) judge.Errors {
	given, source := r.form.Carry(r.Point, d.given), judge.Proposal
	if d.state.Vouches(turn) {
		own, _ := d.tests[turn.Form].Point(r.Point, source)
		return d.judge.Restated(given, own)
	}
	if d.state.Exacts(turn, r.Outcome) {
		source = judge.Exact
	}
	errors, _ := d.judge.Point(given, source)
	return errors
}

// load gives a form its judge. With pack it packs the form's matrices, and gives it another that keeps the best point.
func (d *driver) load(id policy.Form, pack bool) error {
	old := d.tests[id]
	view, err := d.forms[id].Load(pack)
	if err != nil || old != nil && old.View == view {
		return err
	}
	defer d.CountSetup(time.Now())
	d.meter.Add(loadWork * view.Bulk())
	d.tests[id] = judge.New(view, judge.Config{Tol: d.Tol, DualSlack: d.DualSlack, Each: d.Each})
	d.tests[id].Inherit(old)
	d.judge = d.tests[policy.Given]
	return nil
}

// judgeStart tests the warm start, or else the cold one.
func (d *driver) judgeStart() error {
	if err := d.load(policy.Given, false); err != nil {
		return err
	}
	source := judge.Proposal
	if d.Start.Empty() {
		source = judge.ColdStart
	}
	if _, err := d.judge.Point(d.Start, source); err != nil {
		return fmt.Errorf("the warm start: %w", err)
	}
	return nil
}
