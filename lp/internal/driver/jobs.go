package driver

import (
	"errors"
	"fmt"
	"time"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/engine/effort"
	"github.com/saddle/saddle/internal/machine/memory"
	"github.com/saddle/saddle/lp/internal/firstorder"
	"github.com/saddle/saddle/lp/internal/interior"
	"github.com/saddle/saddle/lp/internal/kkt"
	"github.com/saddle/saddle/lp/internal/method"
	"github.com/saddle/saddle/lp/internal/newton"
	"github.com/saddle/saddle/lp/internal/policy"
	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/lp/internal/simplex"
)

// A job is a method at work on a form, for one stage. It lasts until it is over, or its form is given up.
type job struct {
	method.Method
	stage policy.Stage
	form  *form
}

// jobFor resumes a stage's job, or sets one up.
func (d *driver) jobFor(turn policy.Turn) (*job, error) {
	if j := d.jobs[turn.Stage]; j != nil {
		return j, nil
	}
	j := &job{stage: turn.Stage, form: d.formFor(turn.Stage)}
	if turn.Stage != policy.Presolve {
		if err := d.load(d.given, turn.Stage == policy.PDHG); err != nil {
			return nil, err
		}
	}
	var err error
	switch turn.Stage {
	case policy.PDHG:
		j.Method, err = d.newPDHG(j.form)
	case policy.Simplex:
		j.Method, err = d.newSimplex(j.form)
	case policy.Ordering:
		j.Method = &orderer{d.systemOf(j.form), &d.state}
	case policy.Interior:
		j.Method, err = d.newInterior(j.form)
	case policy.Finish:
		j.Method, err = d.newFinish(j.form)
	case policy.Presolve:
		j.Method = &presolver{driver: d, job: j}
	default:
		j.Method = &raySearch{driver: d, turn: turn}
	}
	var short *memory.Error
	switch {
	case err == nil:
	case core.Stopped(err) != 0 || j.form == d.given && (turn.Stage == policy.PDHG || turn.Stage == d.Method):
		return nil, err
	case errors.As(err, &short):
		j.Method, d.meter.Err = failed{}, err
	default:
		j.Method = failed{} // a derived form's numbers can overflow, where those given do not
	}
	d.jobs[turn.Stage] = j
	return j, nil
}

// formFor returns the form that a stage's next job is to work on.
func (d *driver) formFor(stage policy.Stage) *form {
	switch {
	case stage == policy.FarkasSearch || stage == policy.ImprovingSearch:
		return d.given
	case stage == policy.Finish && d.stuckFinishes%2 == 1:
		return d.given // the derived forms may be to blame
	case stage == policy.Finish:
		return d.lifted
	case d.reduced != nil:
		return d.reduced
	case stage == policy.PDHG:
		return d.relaxed // link rows would only slow it
	case stage == policy.Simplex && d.state.Tall():
		return d.lifted.dualised()
	}
	return d.lifted
}

// start returns the point that a job on a form starts from. It is empty for a cold start.
func (d *driver) start(f *form) program.Point {
	switch j := d.given.judge; {
	case d.hasWorkedPoint():
		return convert(j.Best(), d.given, f)
	case !d.Start.Empty() && d.judgeStart() == nil:
		return convert(j.Best(), d.given, f)
	}
	return program.Point{}
}

func (d *driver) newPDHG(f *form) (method.Method, error) {
	if err := d.load(f, true); err != nil {
		return nil, err
	}
	defer d.CountSetup(time.Now())
	start := d.start(f)
	if d.state.Of[policy.Interior].Over && d.state.Of[policy.Interior].Turns > 0 && !(d.given.judge.BestErrors().Worst() < uselessError) {
		start = program.Point{} // an interior point that has got nowhere may have gone very far
	}
	if start.Empty() {
		_ = d.judgeStart() // a cold start is always valid
	}
	return firstorder.New(d.Ctx, f.judge, start)
}

func (d *driver) newSimplex(f *form) (method.Method, error) {
	if d.Kept.hasSimplex() {
		kept := d.Kept.simplex
		d.Kept.simplex = nil
		if f == d.given {
			kept.Reload(f.Program, d.Tol)
			return kept, nil
		}
	}
	if err := d.prepare(f); err != nil {
		return nil, err
	}
	if d.Basis != nil && f != d.reduced {
		basis := d.Basis
		if lifted := f.lift(); lifted != nil {
			basis = lifted.Basis(basis)
		}
		return simplex.FromBasis(f.Program, f.factors(), d.Tol, basis), nil
	}
	if start := d.start(f); !start.Empty() {
		return simplex.FromPoint(f.Program, f.factors(), d.Tol, start), nil
	}
	return simplex.FromBasis(f.Program, f.factors(), d.Tol, nil), nil
}

// orderer is the ordering as a method, which tells the policy what a factorisation will cost.
type orderer struct {
	system *kkt.System
	state  *policy.State
}

func (o *orderer) Advance(meter *effort.Meter) method.Outcome {
	done := o.system.Order(meter)
	o.state.FactorWork, _ = o.system.Cost()
	if done {
		return method.Converged
	}
	return method.Paused
}

func (*orderer) Point() program.Point { return program.Point{} }

func (d *driver) newInterior(f *form) (method.Method, error) {
	if err := d.prepare(f); err != nil {
		return nil, err
	}
	target := d.Tol
	switch {
	case d.Finish == policy.Never:
	case f.Cones != nil:
		target = min(target, conicTarget)
	default:
		target = min(target, finishTarget)
	}
	return interior.New(f.judge, d.systemOf(f), f.factors(), target), nil
}

// prepare loads a form for a method that factorises, if there is the memory to start one.
func (d *driver) prepare(f *form) error {
	_, bytes := simplex.Footprint(f.Program)
	if err := memory.Check(bytes); err != nil {
		return err
	}
	if f.dual() != nil {
		f = f.parent // which has its factors
	}
	return d.load(f, false)
}

func (d *driver) newFinish(f *form) (method.Method, error) {
	if d.meter.Budget < d.state.SetUpWork {
		return failed{}, nil
	}
	if err := d.prepare(f); err != nil {
		return nil, err
	}
	start, basis := d.finishStart(f), d.complement
	d.complement = nil
	if basis != nil && f == d.lifted {
		return simplex.FromBasis(f.Program, f.factors(), d.Tol, basis), nil
	}
	if f.Q == nil {
		tol := d.Tol
		if d.stuckFinishes > 0 {
			tol = 0 // the LP may be infeasible by less than the tolerance
		}
		return simplex.FromPoint(f.Program, f.factors(), tol, start), nil
	}
	factors := f.factors()
	if d.stuckFinishes%2 == 1 {
		factors = newton.Balance(f.Program, &d.meter) // the units may be to blame too
	}
	return newton.New(f.judge, d.systemOf(f), factors, start, d.given.judge.BestErrors().Worst()), nil
}

// finishStart returns the point to finish. Where the solution is huge, one that a method has solved another
// form with is nearer than the judge can tell.
func (d *driver) finishStart(f *form) program.Point {
	z, of := d.candidate, d.candidateOf
	d.candidate, d.candidateOf = program.Point{}, nil
	if of == nil {
		z, of = d.given.judge.Best(), d.given
	}
	return convert(z, of, f)
}

// failed stands for a method that could not be set up.
type failed struct{}

func (failed) Advance(*effort.Meter) method.Outcome { return method.Stuck }
func (failed) Point() program.Point                 { return program.Point{} }

// skip records that a stage has run out of memory. That is an error only for a method that was named.
func (d *driver) skip(stage policy.Stage, err error) error {
	if stage == d.Method && d.state.SearchBudget == 0 {
		return fmt.Errorf("%v does not fit: %w", stage, err)
	}
	d.state.Of[stage].Over = true
	if stage == policy.Ordering {
		d.state.Of[policy.Interior].Over = true
	}
	d.warn(fmt.Sprintf("%v was skipped: %v", stage, err))
	return nil
}
