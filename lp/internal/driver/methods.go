package driver

import (
	"errors"
	"time"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/engine/effort"
	"github.com/saddle/saddle/internal/machine/memory"
	"github.com/saddle/saddle/lp/internal/firstorder"
	"github.com/saddle/saddle/lp/internal/form"
	"github.com/saddle/saddle/lp/internal/interior"
	"github.com/saddle/saddle/lp/internal/method"
	"github.com/saddle/saddle/lp/internal/newton"
	"github.com/saddle/saddle/lp/internal/policy"
	"github.com/saddle/saddle/lp/internal/presolve"
	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/lp/internal/simplex"
)

// A job is a method at work on a form, for one stage. It lasts while the policy keeps that stage live.
type job struct {
	method.Method
	form *form.Form
	// solver is the method again if that pivots, and else nil. It can range its vertex, and solve again.
	solver *simplex.Solver
}

// jobFor resumes a stage's job, or sets one up.
func (d *driver) jobFor(turn policy.Turn) (*job, error) {
	if j := d.jobs[turn.Stage]; j != nil {
		return j, nil
	}
	if turn.Stage != policy.Presolve {
		if err := d.load(policy.Given, turn.Stage == policy.PDHG); err != nil {
			return nil, err
		}
	}
	j := &job{form: d.forms[turn.Form]}
	err := d.setUp(j, turn)
	if core.Stopped(err) != 0 || err != nil && turn.Form == policy.Given && (turn.Stage == policy.PDHG || turn.Stage == d.Method) {
		return nil, err
	}
	if err != nil { // a derived form's numbers can overflow, where those given do not
		j.Method = method.Func(func(*effort.Meter) method.Result { return method.Result{Outcome: method.Stuck} })
	}
	if _, short := errors.AsType[*memory.Error](err); short && turn.Form != policy.Dual { // the LP itself may still fit
		d.meter.Err = err
	}
	d.jobs[turn.Stage] = j
	return j, nil
}

// setUp gives a job its method.
func (d *driver) setUp(j *job, turn policy.Turn) (err error) {
	if turn.Form == policy.Dual {
		if j.form, err = d.forms[d.state.Base()].Dualise(); err != nil {
			return err
		}
		d.forms[policy.Dual] = j.form
	}
	switch turn.Stage {
	case policy.Presolve:
		j.Method = presolver(j, &d.forms[policy.Reduced], turn)
	case policy.Ordering:
		j.Method = orderer(j.form)
	case policy.FarkasSearch, policy.ImprovingSearch:
		j.Method = search{nest: d.nest(), turn: turn}
	case policy.PDHG:
		j.Method, err = d.newPDHG(turn)
	case policy.Interior:
		j.Method, err = d.newInterior(turn)
	default:
		if turn.By != policy.Simplex {
			j.Method, err = d.newNewton(turn)
			break
		}
		if j.solver, err = d.newSimplex(turn); err == nil {
			j.Method, j.solver.Rough = j.solver, turn.Rough
		}
	}
	return err
}

// presolver returns presolve as a method. It converges if it leaves little enough, and then stores
// the reduced form and moves the job there. With no budget it pauses, unless the program promises to repay presolve.
func presolver(j *job, store **form.Form, turn policy.Turn) method.Func {
	return func(meter *effort.Meter) method.Result {
		from := j.form
		meter.Add(from.Entries())
		if meter.Budget == 0 && !presolve.Promising(from.Program) {
			return method.Result{Outcome: method.Paused}
		}
		reduced, ray, err := from.Reduce(turn.Fill)
		meter.Add(presolveWork * stepWork(from.Program))
		if meter.Err = err; err != nil || ray.Empty() && float64(stepWork(reduced.Program))/float64(stepWork(from.Program)) >= turn.MostLeft {
			return method.Result{Outcome: method.Stuck}
		}
		j.form, *store = reduced, reduced
		if !ray.Empty() {
			return method.Result{Outcome: method.Ray, Point: ray}
		}
		return method.Result{Outcome: method.Converged}
	}
}

// orderer returns the ordering of a form's KKT matrix as a method.
func orderer(f *form.Form) method.Func {
	return func(meter *effort.Meter) method.Result {
		if f.System().Order(meter) {
			return method.Result{Outcome: method.Converged}
		}
		return method.Result{Outcome: method.Paused}
	}
}

// start returns the point that a method starts from. It is empty for a cold start.
func (d *driver) start(turn policy.Turn) program.Point {
	f, candidate := d.forms[turn.Form], d.candidate
	switch {
	case turn.Stage == policy.Finish && candidate.job != nil:
		d.candidate = found{}
		return candidate.form.Carry(candidate.Point, f)
	case turn.Cold:
	case turn.Stage == policy.Finish || d.hasWorkedPoint() || !d.Start.Empty() && d.judgeStart() == nil:
		return d.given.Carry(d.judge.Best(), f)
	}
	return program.Point{}
}

func (d *driver) newPDHG(turn policy.Turn) (method.Method, error) {
	if err := d.load(turn.Form, true); err != nil {
		return nil, err
	}
	defer d.CountSetup(time.Now())
	start := d.start(turn)
	if start.Empty() {
		_ = d.judgeStart() // a cold start is always valid
	}
	return firstorder.New(d.Ctx, d.tests[turn.Form], start, turn.Form != policy.Given)
}

// scaling returns a form's scaling for a method that factorises, if there is the memory to start one.
func (d *driver) scaling(id policy.Form) ([]float64, error) {
	f := d.forms[id]
	if _, bytes := simplex.Footprint(f.Program); memory.Check(bytes) != nil {
		return nil, memory.Check(bytes)
	}
	if id == policy.Dual {
		id = d.state.Base()
	}
	if err := d.load(id, false); err != nil {
		return nil, err
	}
	return f.Scaling()
}

func (d *driver) newInterior(turn policy.Turn) (method.Method, error) {
	scaling, err := d.scaling(turn.Form)
	if err != nil {
		return nil, err
	}
	return interior.New(d.tests[turn.Form], d.forms[turn.Form].System(), scaling, turn.Tol), nil
}

func (d *driver) newNewton(turn policy.Turn) (method.Method, error) {
	f := d.forms[turn.Form]
	scaling, err := d.scaling(turn.Form)
	if err != nil {
		return nil, err
	}
	start := d.start(turn)
	if turn.Rebalance {
		scaling = newton.Balance(f.Program, &d.meter)
	}
	return newton.New(d.tests[turn.Form], f.System(), scaling, start, d.judge.BestErrors().Worst()), nil
}

// newSimplex returns a solver that starts from the best that there is: its own factors, a basis, a point, or nothing.
func (d *driver) newSimplex(turn policy.Turn) (*simplex.Solver, error) {
	f, kept := d.forms[turn.Form], d.Kept.simplex
	if d.Kept.simplex = nil; kept != nil && turn.Stage == policy.Simplex && f == d.given {
		kept.Reload(f.Program, turn.Tol)
		return kept, nil
	}
	scaling, err := d.scaling(turn.Form)
	if err != nil {
		return nil, err
	}
	var basis []program.BasisStatus
	if c := d.candidate; turn.Stage == policy.Simplex {
		basis = f.OwnBasis(d.Basis)
	} else if c.Basis != nil && c.form.Parent == f {
		basis = c.form.PostsolveBasis(c.Basis, c.Point)
	}
	if basis != nil {
		d.candidate = found{}
		return simplex.FromBasis(f.Program, scaling, d.Tol, basis), nil
	}
	if start := d.start(turn); !start.Empty() {
		return simplex.FromPoint(f.Program, scaling, turn.Tol, start), nil
	}
	return simplex.FromBasis(f.Program, scaling, turn.Tol, nil), nil
}
