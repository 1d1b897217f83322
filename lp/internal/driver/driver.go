// Package driver takes an LP or QP to its status. The policy chooses a stage, the stage's method advances, postsolve
// brings its point or ray back to the model as given, and the judge tests it there.
package driver

import (
	"time"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/engine/effort"
	"github.com/saddle/saddle/internal/engine/run"
	"github.com/saddle/saddle/lp/internal/dualise"
	"github.com/saddle/saddle/lp/internal/judge"
	"github.com/saddle/saddle/lp/internal/method"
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

// driver is one solve. A search for a ray or a feasible point has a driver of its own.
type driver struct {
	*run.Run
	Options
	forms
	trial *policy.Trial
	state policy.State
	jobs  [policy.Stages]*job
	meter effort.Meter // of the present turn
	// lead is the last method that has had a turn, and exact is the job that has ended the solve on an exact answer or a ray.
	lead  policy.Stage
	exact *job
	// stuckFinishes counts those that have failed, and not for want of work.
	stuckFinishes int
	// running is the job whose turn it is, and announced the stage that progress has last named.
	running   *job
	announced policy.Stage
	// presolved is the last reduction that was used.
	presolved *program.Program
}

// Solve solves a program whose bounds do not cross. It leaves the status and the measures in the run's report.
func Solve(r *run.Run, p *program.Program, o Options) (_ *Answer, err error) {
	matrices := o.Kept.givenMatrices()
	p, err = withSymmetricQ(p, matrices)
	if err = r.Ranks.Agree(err); err != nil {
		return nil, err
	}
	d := newDriver(r, &form{Program: p, matrices: matrices}, o)
	if err := d.loop(); err != nil {
		return nil, err
	}
	return d.answer()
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
		began := time.Now()
		d.meter = effort.Meter{Ctx: d.Ctx, Budget: turn.Budget, MaxSteps: turn.MaxSteps, Tick: d.meter.Tick}
		d.Enter(turn.Stage.String())
		job, err := d.jobFor(turn)
		if err != nil {
			return d.Absorb(err)
		}
		outcome := d.advance(job)
		d.note(turn, began)
		if err := d.submit(job, outcome); err != nil {
			return d.Absorb(err)
		}
		d.Report.Status = d.status()
		d.publish(job)
	}
	return nil
}

// withSymmetricQ returns the program with Q averaged with its transpose, so that every stage sees the same one.
func withSymmetricQ(p *program.Program, matrices *core.Kept) (_ *program.Program, err error) {
	if p.Q == nil {
		return p, nil
	}
	symmetric := *p
	symmetric.Q, err = matrices.Symmetrise(p.Q)
	return &symmetric, err
}

func newDriver(r *run.Run, given *form, o Options) *driver {
	p := given.Program
	d := &driver{Run: r, Options: o, trial: policy.TrialOf(r.Ctx), lead: max(o.Method, policy.PDHG)}
	if d.given = given; o.Kept != nil {
		d.given.system = o.Kept.system
	}
	d.deriveForms()
	setUpWork, _ := simplex.Footprint(p)
	d.state = policy.State{
		Constants: &d.trial.Constants,
		Settings: policy.Settings{
			Method: o.Method, Presolve: o.Presolve, Finish: o.Finish, MaxIters: r.MaxIters, Endless: r.Tol < 0, Repeated: o.Kept != nil,
		},
		Model: policy.Model{
			Rows: len(p.RowLower), Columns: len(p.Cost), Entries: p.Entries(), Costs: nonzeros(p.Cost), Quadratic: p.Q != nil, Conic: p.Cones != nil,
			Collinear: d.lifted != d.relaxed, Basis: o.Basis != nil && p.Cones == nil || o.Kept.hasSimplex(), SetUpWork: setUpWork,
		},
	}
	if p.Q == nil && p.Cones == nil && !d.state.Basis && o.Finish != policy.Never {
		d.state.DualRows = dualise.Rows(p)
	}
	d.state.Of[policy.Simplex].Over, d.state.Of[policy.Finish].Over = d.state.Conic, d.state.Conic
	if o.Kept != nil {
		d.state.ColdWork = o.Kept.mostWork
	}
	if o.Progress != nil {
		d.meter.Tick = d.tick
	}
	return d
}

// advance gives a job its turn.
func (d *driver) advance(j *job) method.Outcome {
	d.running = j
	defer func() { d.running = nil }()
	d.announce(j)
	return j.Advance(&d.meter)
}

// note tells the policy what a turn has taken.
func (d *driver) note(turn policy.Turn, began time.Time) {
	d.state.Note(turn, d.meter.Work, d.meter.Steps)
	d.Report.Iterations = d.state.Iterations
	if turn.Stage == turn.By {
		d.lead = turn.Stage
	}
	if d.trial.Observe != nil {
		d.trial.Observe(turn, d.meter.Work, time.Since(began))
	}
}

// status returns the one that ends the solve whatever the policy says, or 0.
func (d *driver) status() core.Status {
	var proved core.Status
	if d.given.judge != nil {
		proved = d.given.judge.Status()
	}
	d.state.Optimal, d.state.Close = proved == core.Optimal, d.isClose()
	if j := d.given.judge; j != nil && j.HasPoint() {
		d.state.Error.Note(j.BestErrors().Worst(), d.state.Iterations)
	}
	if proved != 0 && (proved != core.Optimal || d.exact != nil) {
		return proved
	}
	stopped := core.Stopped(d.Ctx.Err())
	if stopped != 0 && d.state.Settled() {
		return core.Optimal
	}
	return stopped
}

func (d *driver) isClose() bool {
	j := d.given.judge
	if j == nil || !j.HasPoint() {
		return false
	}
	e := j.BestErrors()
	return max(e.Primal, e.Dual, e.Gap) <= closeError*max(d.Tol, finestClose)
}

// lastStatus returns that of a solve for which the policy has no more turns.
func (d *driver) lastStatus() core.Status {
	switch {
	case d.state.Settled():
		if d.Finish == policy.Always && !d.state.Of[policy.Finish].Over {
			d.warn("the point is optimal, but could not be finished: rounding hides its active set")
		}
		return core.Optimal
	case d.state.StepsLeft() <= 0:
		return core.IterationLimit
	case d.state.Of[policy.PDHG].Over && (d.Tol < 0 || !d.hasWorkedPoint()):
		return core.NumericalError
	}
	return core.Stalled
}

// hasWorkedPoint reports whether the best point is finite, and more than a cold start.
func (d *driver) hasWorkedPoint() bool {
	j := d.given.judge
	return j != nil && j.HasPoint() && !j.Provisional()
}

func (d *driver) warn(warning string) { d.Warnings = append(d.Warnings, warning) }

func (d *driver) config() judge.Config {
	return judge.Config{Tol: d.Tol, DualSlack: d.DualSlack, Each: d.Each}
}

func nonzeros(v []float64) (n int) {
	for _, e := range v {
		if e != 0 {
			n++
		}
	}
	return n
}
