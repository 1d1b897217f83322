// Package driver takes an LP or QP to its status. The policy chooses a stage and a form, the stage's method advances,
// postsolve brings its point or ray back to the program as given, and the judge tests it there.
package driver

import (
	"cmp"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/engine/effort"
	"github.com/saddle/saddle/internal/engine/run"
	"github.com/saddle/saddle/lp/internal/collinear"
	"github.com/saddle/saddle/lp/internal/dualise"
	"github.com/saddle/saddle/lp/internal/form"
	"github.com/saddle/saddle/lp/internal/judge"
	"github.com/saddle/saddle/lp/internal/kkt"
	"github.com/saddle/saddle/lp/internal/newton"
	"github.com/saddle/saddle/lp/internal/policy"
	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/lp/internal/simplex"
)

// Options say how to solve, and what to return. The run has the tolerance and the limits.
type Options struct {
	Method           policy.Stage // 0 leaves the choice to the policy
	Presolve, Finish policy.When
	// DualSlack and Each are as in [judge.Config].
	DualSlack float64
	Each      bool
	// Start and Basis are where to start. Either may be empty.
	Start program.Point
	Basis []program.BasisStatus
	// Kept is nil unless the program is to be solved again.
	Kept *Kept
	// These ask for parts of the answer.
	IDS, Ranges, Conflict bool

	// Progress, if not nil, is called when a stage takes over, after each turn of a method, and now and then within one.
	Progress func(run.Progress)
	// Checkpoint, if not nil, is called between turns. It may ask for the best answer so far.
	Checkpoint func(best func() *Answer)
}

// Kept is the work that outlasts a solve. Its zero value is for the first.
type Kept struct {
	form       form.Kept
	directions *collinear.Memo // nil unless there will be another solve
	simplex    *simplex.Solver // nil unless the last solve ended on its vertex or its ray, on the given form
	guesser    *newton.Guesser // nil unless the last solve ended on its answer
	// mostWork is the work of the dearest solve so far.
	mostWork int64
	guesses  policy.Guesses
}

// Forget drops what depends on the matrices, which have changed. It is told whether Q has new values.
func (k *Kept) Forget(newQ bool) {
	k.form.Forget(newQ)
	k.directions, k.simplex, k.guesser = nil, nil, nil
}

// driver is one solve. A search for a ray or a feasible point has a driver of its own.
type driver struct {
	*run.Run
	Options
	trial *policy.Trial
	state policy.State

	given *form.Form
	forms [policy.Forms]*form.Form
	// judge is the given form's, and the only one that sets a status. It is nil until that form is loaded.
	judge *judge.Judge
	// tests has the judges of all loaded forms. The judge of a derived form is only a stopping test.
	tests [policy.Forms]*judge.Judge

	jobs  [policy.Stages]*job
	meter effort.Meter // of the present turn
	// candidate is the last result that the finish should start from. Final is the exact answer or ray that has ended the solve.
	candidate, final found

	// running is the job whose turn it is, and announced the stage that progress has last named.
	running   *job
	announced policy.Stage
}

// Solve solves a program whose bounds do not cross. It leaves the status and the measures in the run's report.
func Solve(r *run.Run, p *program.Program, o Options) (*Answer, error) {
	if o.Kept == nil {
		o.Kept = new(Kept)
	} else if o.Kept.directions == nil {
		o.Kept.directions = new(collinear.Memo)
		o.Kept.form.Orderings = cmp.Or(o.Kept.form.Orderings, new(kkt.Orderings))
	}
	given, err := form.Given(r, p, &o.Kept.form)
	if err != nil {
		return nil, err
	}
	d := newDriver(r, given, o)
	if err = d.loop(); err == nil && r.Report.Status == core.Stalled && d.state.TriesCold() && d.hasPoint() && r.Ranks == nil {
		d, err = d.againFromCold()
	}
	if err != nil {
		return nil, err
	}
	return d.answer()
}

// againFromCold returns the driver of a second solve, which knows nothing of the first one's start. If that stalls too, it has the better of their points.
func (d *driver) againFromCold() (*driver, error) {
	o, best, iterations := d.Options, d.judge.Best(), d.state.Iterations
	d.wrapUp()
	o.Start, o.Basis, d.Report.Status = program.Point{}, nil, 0
	cold := newDriver(d.Run, d.given, o)
	cold.state.MaxIters -= iterations
	err := cold.loop()
	if cold.Report.Iterations = iterations + cold.state.Iterations; cold.hasPoint() && cold.judge.Status() == 0 {
		_, _ = cold.judge.Point(best, judge.Proposal) // one that is not finite is passed over
	}
	return cold, err
}

func newDriver(r *run.Run, given *form.Form, o Options) *driver {
	d := &driver{Run: r, Options: o, trial: policy.TrialOf(r.Ctx), given: given}
	d.Kept, d.forms[policy.Given] = cmp.Or(o.Kept, new(Kept)), given
	if r.Tol >= 0 {
		d.forms[policy.Relaxed] = given.Relax(judge.Rounding)
		d.forms[policy.Lifted] = cmp.Or(d.forms[policy.Relaxed], given).Lift(d.Kept.directions)
	}
	settings := policy.Settings{
		Method: o.Method, Presolve: o.Presolve, Finish: o.Finish, Tol: r.Tol, MaxIters: r.MaxIters,
		Repeated: d.Kept.directions != nil, ColdWork: d.Kept.mostWork, Basis: o.Basis != nil || d.Kept.simplex != nil,
		Duals: o.Start.Y != nil, Guesses: d.Kept.guesses, Warm: !o.Start.Empty(),
	}
	model := policy.Model{Shape: given.Shape(), Relaxed: d.forms[policy.Relaxed] != nil, Collinear: d.forms[policy.Lifted] != nil}
	model.SetUpWork, _ = simplex.Footprint(given.Program)
	// These take passes over the matrix, and matter only to a cold simplex method that a finish may follow.
	if !model.Quadratic && !model.Conic && !settings.Basis && o.Finish != policy.Never {
		model.DualRows, model.Broken = dualise.Rows(given.Program), given.BrokenAtOrigin()
	}
	d.state = policy.Begin(&d.trial.Constants, settings, model)
	if o.Progress != nil {
		d.meter.Tick = d.tick
	}
	return d
}

// loop takes turns until there is a status.
func (d *driver) loop() error {
	if err := d.judgeWarmStart(); err != nil {
		return d.Absorb(err)
	}
	for !d.Over() {
		turn := policy.Next(&d.state)
		if turn.Stage == policy.Stop {
			d.Report.Status = d.lastStatus()
			break
		}
		if err := d.take(turn); err != nil {
			return d.Absorb(err)
		}
		d.Report.Status = d.status()
		d.publish(turn)
	}
	return nil
}

// judgeWarmStart tests the start, if there is one. With a simplex solver or a guesser in hand that waits until the start is
// needed, because it would cost as much as their steps.
func (d *driver) judgeWarmStart() error {
	if !d.Ranks.Any(!d.Start.Empty()) || d.Kept.simplex != nil || d.Kept.guesser != nil {
		return nil
	}
	if err := d.judgeStart(); err != nil {
		return err
	}
	d.Report.Status = d.status()
	return nil
}

// status tells the policy how the best point stands. It returns a status that ends the solve whatever the policy says, or 0.
func (d *driver) status() core.Status {
	var proved core.Status
	if d.judge != nil {
		proved = d.judge.Status()
	}
	if d.hasPoint() {
		e := d.judge.BestErrors()
		d.state.NoteBest(e.Worst(), max(e.Primal, e.Dual, e.Gap), e.Row)
	}
	if proved != 0 && (proved != core.Optimal || d.state.Finished) {
		return proved
	}
	stopped := core.Stopped(d.Ctx.Err())
	if stopped != 0 && d.state.Settled() {
		return core.Optimal
	}
	return stopped
}

// lastStatus returns the status of a solve for which the policy has no more turns.
func (d *driver) lastStatus() core.Status {
	switch {
	case d.state.Settled():
		if d.Finish == policy.Always && !d.state.Of[policy.Finish].Over {
			d.warn("the point is optimal, but could not be finished: rounding hides its active set, so it has no basis or ranges")
		}
		return core.Optimal
	case d.state.StepsLeft() <= 0:
		return core.IterationLimit
	case d.state.Of[policy.PDHG].Over && (d.Tol < 0 || !d.hasWorkedPoint()):
		return core.NumericalError
	}
	return core.Stalled
}

func (d *driver) hasPoint() bool { return d.judge != nil && d.judge.HasPoint() }

// hasWorkedPoint reports whether the best point is finite, and more than a cold start.
func (d *driver) hasWorkedPoint() bool { return d.hasPoint() && !d.judge.Provisional() }

func (d *driver) warn(warning string) { d.Warnings = append(d.Warnings, warning) }
