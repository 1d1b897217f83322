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
	// guesser is the method again if that guesses, and else nil. It too can solve again.
	guesser *newton.Guesser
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
	switch {
	case turn.Stage == policy.Presolve:
		j.Method = presolver(j, turn)
	case turn.Stage == policy.Ordering:
		j.Method = orderer(j.form)
	case turn.Stage == policy.FarkasSearch || turn.Stage == policy.ImprovingSearch:
		j.Method = search{nest: d.nest(), turn: turn}
	case turn.Stage == policy.Guess:
		j.guesser, err = d.newGuesser(j.form, turn)
		j.Method = j.guesser
	case turn.By == policy.PDHG:
		j.Method, err = d.newPDHG(turn)
	case turn.By == policy.Simplex:
		j.solver, err = d.newSimplex(j, turn)
		j.Method = j.solver
	default:
		j.Method, err = d.newKKTMethod(j, turn)
	}
	return err
}

// presolver returns presolve as a method. It converges if it leaves little enough, and then moves its job to the
// reduced form. With no budget it pauses, unless the program promises to repay presolve.
func presolver(j *job, turn policy.Turn) method.Func {
	return func(meter *effort.Meter) method.Result {
		from := j.form
		meter.Add(from.Entries())
		if meter.Budget == 0 && !presolve.Promising(from.Program) {
			return method.Result{Outcome: method.Paused}
		}
		reduced, ray, err := from.Reduce(turn.Fill)
		meter.Add(presolveWork * from.Bulk())
		if meter.Err = err; err != nil || ray.Empty() && float64(reduced.Bulk())/float64(from.Bulk()) >= turn.MostLeft {
			return method.Result{Outcome: method.Stuck}
		}
		if j.form = reduced; !ray.Empty() {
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

// start returns the point of a form that a method starts from. It is empty for a cold start.
func (d *driver) start(f *form.Form, turn policy.Turn) program.Point {
	switch c := d.candidate; {
	case turn.Stage == policy.Finish && c.job != nil:
		return c.form.Carry(c.Point, f)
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
	start := d.start(d.forms[turn.Form], turn)
	if start.Empty() {
		_ = d.judgeStart() // a cold start is always valid
	}
	return firstorder.New(d.Ctx, d.tests[turn.Form], start, turn.Form != policy.Given)
}

// scalingOf returns a form's scaling for a method that factorises, if there is the memory to start one.
func scalingOf(f *form.Form) ([]float64, error) {
	_, bytes := simplex.Footprint(f.Program)
	if err := memory.Check(bytes); err != nil {
		return nil, err
	}
	return f.Scaling()
}

// newKKTMethod returns the interior point, or the finish of a QP.
func (d *driver) newKKTMethod(j *job, turn policy.Turn) (_ method.Method, err error) {
	if turn.Form == policy.Balanced {
		from := d.forms[d.state.Base()]
		if d.candidate.job != nil && d.candidate.form == j.form {
			from = j.form
		}
		if j.form, err = from.Balance(d.candidate.Point); err != nil {
			return nil, err
		}
		d.forms[turn.Form], d.tests[turn.Form] = j.form, nil
	}
	f := j.form
	scaling, err := scalingOf(f)
	if err == nil {
		err = d.load(turn.Form, false)
	}
	if err != nil {
		return nil, err
	}
	if turn.Stage == policy.Interior {
		m := interior.New(d.tests[turn.Form], f.System(), scaling, turn.Tol)
		if m.Embedded = turn.Embedded; turn.Warm {
			m.Warm = d.start(f, turn)
		}
		return m, nil
	}
	if turn.Rebalance {
		scaling = newton.Balance(f.Program, &d.meter)
	}
	return newton.New(d.tests[turn.Form], f.System(), scaling, d.start(f, turn), d.judge.BestErrors().Worst()), nil
}

// newGuesser returns the guesser of the last solve if it has the same matrices, and otherwise one that stands at the warm start.
func (d *driver) newGuesser(f *form.Form, turn policy.Turn) (*newton.Guesser, error) {
	if err := d.load(turn.Form, false); err != nil {
		return nil, err
	}
	g := d.Kept.guesser
	if d.Kept.guesser = nil; g != nil && g.Reload(d.tests[turn.Form], f.System()) {
		return g, nil
	}
	scaling, err := scalingOf(f)
	if err != nil {
		return nil, err
	}
	return newton.NewGuesser(d.tests[turn.Form], f.System(), scaling, d.start(f, turn)), nil
}

// newSimplex returns a solver that starts from the best that there is: its own factors, a basis, a point, or nothing.
// It derives the job's form if that is the dual.
func (d *driver) newSimplex(j *job, turn policy.Turn) (s *simplex.Solver, err error) {
	if s, d.Kept.simplex = d.Kept.simplex, nil; s != nil && turn.Stage == policy.Simplex && turn.Form == policy.Given {
		s.Reload(j.form.Program, turn.Tol)
		return s, nil
	}
	if turn.Form == policy.Dual {
		if j.form, err = d.forms[d.state.Base()].Dualise(); err != nil {
			return nil, err
		}
	}
	scaling, err := scalingOf(j.form)
	if err != nil {
		return nil, err
	}
	var basis []program.BasisStatus
	if c := d.candidate; turn.Stage == policy.Simplex {
		basis = j.form.OwnBasis(d.Basis)
	} else if c.Basis != nil && c.form.Parent == j.form {
		basis = c.form.PostsolveBasis(c.Basis, c.Point)
	}
	if basis != nil {
		s = simplex.FromBasis(j.form.Program, scaling, d.Tol, basis)
	} else if start := d.start(j.form, turn); !start.Empty() {
		s = simplex.FromPoint(j.form.Program, scaling, turn.Tol, start)
	} else {
		s = simplex.FromBasis(j.form.Program, scaling, turn.Tol, nil)
	}
	s.Rough, s.Feasible = turn.Rough, d.state.Optimal
	return s, nil
}
