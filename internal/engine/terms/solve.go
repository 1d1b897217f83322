package terms

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"time"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/engine/metric"
	"github.com/saddle/saddle/internal/engine/run"
	"github.com/saddle/saddle/internal/engine/stall"
	"github.com/saddle/saddle/internal/machine/blocks"
	"github.com/saddle/saddle/internal/machine/memory"
	"github.com/saddle/saddle/internal/machine/pages"
	"github.com/saddle/saddle/internal/machine/simd"
	"github.com/saddle/saddle/internal/machine/team"
)

// Options are what a solve is told besides those of its run.
type Options struct {
	NoIDS bool
	// Progress, if not nil, is told of each check.
	Progress func(Check)
}

// A Check is an iterate with its measures. Its X is good only during the call that is given it.
type Check struct {
	run.Progress
	X []float64
}

// Solution is the best point of a solve. Its measures are in the run's report.
type Solution struct {
	X     []float64
	Duals [][]float64 // by term
	// Reason says why a solve has stalled.
	Reason string
}

// solver is the state of one solve.
type solver struct {
	*run.Run
	Options
	model *model
	steps *steps
	team  *team.Team
	gauge *gauge
	judge *judge
	// The iteration is the gauge's own stepper, unless it is in float32.
	iteration
	single      bool
	shortenings int

	// moved and sizes are the squared lengths of the last restart.
	moved, sizes []reach
	trial, best  *point
	verdict      verdict // of the best point
	bestIsLast   bool
	// A run makes progress while either its error or its bound keeps halving.
	errors, bounds stall.Record
	// firstMet is the iteration from which the errors have met the tolerance, or 0.
	firstMet int
	// firstSign is that from which the judge has seen a sign of no minimum, or 0.
	firstSign  int
	firstBound float64
	reason     string
}

// Solve minimises a sum of terms, and sets the run's report. The error is for bad input.
func Solve(r *run.Run, p *Problem, o Options) (*Solution, error) {
	s := &solver{Run: r, Options: o}
	began := time.Now()
	err := s.setUp(p)
	if r.CountSetup(began); s.team != nil {
		defer s.team.Close()
	}
	if err = r.Absorb(err); err != nil {
		return nil, err
	}
	if !r.Over() {
		r.Enter("PDHG")
		s.iterate(p.X0 != nil)
	}
	return s.answer(len(p.Terms)), nil
}

func (s *solver) setUp(p *Problem) (err error) {
	if _, err := simd.Backend(); err != nil {
		return err
	}
	if s.model, err = newModel(p); err != nil {
		return err
	}
	m := s.model
	if err := memory.Check(bytesPerCoordinate*int64(m.x.n+m.y.n) + bytesPerEntry*int64(m.entries())); err != nil {
		return err
	}
	s.best, s.verdict.Progress = m.start(p), run.Unknown(0)
	if s.steps, err = newSteps(s.Ctx, m); err != nil {
		return errors.Join(s.Ctx.Err(), err)
	}
	s.team = team.ForWork(s.Threads, m.work())
	s.Report.Threads = s.team.Size()
	s.gauge = &gauge{stepper: newStepper[float64](m, s.steps, s.team), slope: pages.Make[float64](m.x.n), activity: pages.Make[float64](m.y.n)}
	s.judge, s.trial = newJudge(m, s.gauge, s.Tol), m.newPoint()
	s.steps.relaxed = s.judge.image
	s.moved, s.sizes = make([]reach, len(m.terms)), make([]reach, len(m.terms))
	if s.iteration, s.single = s.gauge.stepper, s.fitsSingle(); s.single {
		s.iteration = newStepper[float32](m, s.steps, s.team)
	}
	s.start(s.best.x, s.best.y)
	if s.steps.relaxed && len(m.terms) > 1 {
		s.steps.joint, err = newJoint(s.Ctx, s.steps, s.iteration, blocks.NewSide(s.team, m.x.n))
		s.steps.renew()
		s.follow()
	}
	return cmp.Or(s.Ctx.Err(), err)
}

// start returns the point that the problem gives, or else one that its data suggest.
func (m *model) start(p *Problem) *point {
	z := m.newPoint()
	copy(z.x, p.X0)
	for k := 0; p.X0 == nil && k < len(m.x.segments); k++ {
		g := &m.x.segments[k]
		g.piece.Start(g.of(z.x))
	}
	for k := 0; p.Y0 != nil && k < len(m.terms); k++ {
		copy(z.y[m.terms[k].first:], p.Y0[m.terms[k].index])
	}
	return z
}

// fitsSingle reports whether every operator and function has a float32 form, and whether the units of x and of the duals leave
// room for their squares there.
func (s *solver) fitsSingle() bool {
	fits := func(v float64) bool { return 1/singleRange < v && v < singleRange }
	for k, t := range s.model.terms {
		gain := math.Sqrt(mean(s.steps.loads[k]) / mean(s.steps.rows[k]))
		force := s.steps.weights[k].omega * mean(s.steps.loads[k]) * s.steps.unit
		if t.Own() || !fits(gain*s.steps.unit) || !fits(force/gain) || !fits(force) {
			return false
		}
	}
	return fits(s.steps.unit) && !s.model.hasOwn()
}

// iterate takes epochs until the judge or a limit ends the run. Each is a fixed share of the steps so far.
func (s *solver) iterate(warm bool) {
	due := firstCheck
	if warm {
		due = 0
	}
	for !s.Over() {
		stop := s.epoch(max(shortestEpoch, int(epochShare*float64(s.Report.Iterations))))
		overflowed := math.IsNaN(coupling(s.sizes) + coupling(s.moved))
		switch {
		case overflowed && s.single && stop == 0:
			s.leaveSingle(s.best)
			continue
		case overflowed && stop == 0 && s.shortenings < mostShortenings:
			s.shortenings++
			s.steps.shorten()
			s.start(s.best.x, s.best.y)
			continue
		case overflowed:
			s.Report.Status = cmp.Or(stop, core.NumericalError)
			return
		}
		if s.judge.note(s.Report.Iterations, s.moved, s.sizes); stop != 0 || s.Report.Iterations >= due {
			due = s.nextCheck(s.check(stop))
		}
		s.steps.follow(s.moved, s.sizes)
		if s.Report.Iterations >= relaxedSteps {
			s.steps.stopRelaxing()
		}
		s.steps.renew()
		s.follow()
		if s.single && !s.Over() && s.singleIsSpent() {
			s.anchors(s.trial.x, s.trial.y)
			s.leaveSingle(s.trial)
		}
	}
}

// epoch takes so many steps, and restarts. It returns the limit that has ended it early, or 0.
func (s *solver) epoch(length int) core.Status {
	for k := 1; ; k++ {
		s.Report.Iterations++
		stop := core.Stopped(s.Ctx.Err())
		if stop == 0 && s.Report.Iterations >= s.MaxIters {
			stop = core.IterationLimit
		}
		if stop != 0 || k == length {
			s.restart(k, s.moved, s.sizes)
			return stop
		}
		s.step(k)
	}
}

// singleIsSpent reports whether rounding may be what holds the run up: an epoch hardly changes the point, or the error has stopped falling.
func (s *solver) singleIsSpent() bool {
	var moved, size float64
	for k, w := range s.steps.weights {
		moved += w.squared(s.moved[k])
		size += w.squared(s.sizes[k])
	}
	steps := s.Report.Iterations
	return moved <= singleRounding*singleRounding*size || steps > singlePatience && !s.errors.Improving(steps) && !s.bounds.Improving(steps)
}

func (s *solver) leaveSingle(from *point) {
	s.iteration, s.single = s.gauge.stepper, false
	s.start(from.x, from.y)
}

// answer describes the best point, and gives each term its dual.
func (s *solver) answer(terms int) *Solution {
	z, m := s.best, s.model
	found := &Solution{X: z.x, Duals: make([][]float64, terms), Reason: s.reason}
	for _, t := range m.terms {
		found.Duals[t.index] = slices.Clip(z.y[t.first:][:t.Rows])
	}
	judged := s.verdict.Stage != ""
	if judged && !s.bestIsLast {
		s.gauge.multiplyBoth(z)
	}
	if c := m.folded; c != nil && judged {
		found.Duals[c.index] = c.dual(z.x, s.gauge.slope)
	} else if c != nil {
		found.Duals[c.index] = make([]float64, c.Rows)
	}
	if s.iteration = nil; judged && !s.NoIDS {
		late, release := metric.Grace(s.Ctx)
		defer release()
		s.verdict.IDS = s.gauge.ids(late, z, s.trial)
	}
	s.Describe(s.verdict.Progress)
	return found
}
