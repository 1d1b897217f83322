// Package halpern is the accelerated loop for a saddle-point problem with one operator: restarted,
// reflected Halpern PDHG, after Lu, Peng and Yang's cuPDLPx.
// Unlike that, it adapts each coordinate's own step at every restart.
//
// The problem is never rescaled. Each coordinate has its own step, which comes
// to the same thing, and so iterates are the caller's own numbers, land exactly
// on the caller's bounds, and meet a matrix that keeps its ±1 entries.
package halpern

import (
	"cmp"
	"context"
	"math"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/engine/stall"
	"github.com/saddle/saddle/internal/machine/simd"
)

// A Judge decides when a solve is over.
type Judge interface {
	// Assess looks at [Solver.Point].
	Assess(s *Solver) Verdict
}

// Verdict is a Judge's view of a point.
type Verdict struct {
	Status core.Status // 0 to go on
	// Error is the largest of the errors that the tolerance bounds.
	Error float64
	// Primal and Dual say how each side stands, or are zero if that is not known. They keep
	// the primal weight from running away.
	Primal, Dual Standing
	// Rows and Columns, if not nil, hold each coordinate's own error. The worst offenders
	// get longer steps.
	Rows, Columns []float64
}

// Standing describes the violations that one side must mend.
type Standing struct {
	Error float64 // the largest, relatively
	Gap   float64 // their part of the duality gap, which no change of units alters
	// Met says that both are within the tolerance.
	Met bool
}

// Solver iterates on one problem.
type Solver struct {
	// Point is T(z) as of the last check, or the start. It lies in the domain,
	// which z need not.
	Point      core.Point
	Iterations int
	Scaling    Scaling
	// Effort estimates the work so far, in the matrix entries of a step.
	Effort float64

	p      *core.Problem
	x, y   side
	blend  float64 // the weight that turns x.state into x
	epoch  epoch
	weight weight
	metric adaptation // of a packed problem
	norms  core.Norms // of any other

	working workingSet
	denseQ  *core.DenseQ // or nil

	moved      movement     // by the last step that was measured
	verdict    Verdict      // of the last check
	record     stall.Record // of its errors
	overflowed bool
}

// side is the iteration's state for x or y.
type side struct {
	*core.Half
	// The state of y is y. That of x is the last reflection 2x⁺ − x.
	state, anchor []float64
	// anchorProduct is the side's product with the other's anchor, for a working set.
	anchorProduct []float64
	// The step of coordinate i is step·scale[i]. The scale follows from the weights,
	// which start at the unit that equilibration found. Unless the problem is packed
	// all three are nil.
	step                 float64
	scale, weights, unit []float64

	primal     simd.HalpernPrimal
	dual       simd.HalpernDual
	grouped    simd.HalpernGrouped
	prox       simd.ProxStep
	blending   simd.Blend
	movement   simd.Movement
	travel     simd.Travel
	reweighing simd.Reweigh
	restepping simd.Restep
	favouring  simd.Favour
	watcher
}

// New returns a solver that stands at the given start. Either part may be nil.
// Call Prepare next.
func New(p *core.Problem, x0, y0 []float64) (*Solver, error) {
	s := &Solver{p: p, Point: p.NewPoint(), x: side{Half: &p.X}, y: side{Half: &p.Y}}
	if err := p.Place(&s.Point, x0, y0); err != nil {
		return nil, err
	}
	return s, nil
}

// pollEvery is the most steps before all ranks learn of a limit that one has met.
const pollEvery = 16

// Run iterates until the judge is content, maxIters is reached or ctx is done.
func (s *Solver) Run(ctx context.Context, judge Judge, maxIters int) core.Status {
	for {
		stop := s.StepToCheck(ctx, maxIters)
		if stop == core.NumericalError {
			return stop
		}
		verdict := judge.Assess(s)
		if status := cmp.Or(verdict.Status, stop); status != 0 {
			return status
		}
		s.Adapt(ctx, verdict)
	}
}

// StepToCheck takes the steps up to the next check, and leaves T(z) in Point. It returns the limit or the
// overflow that ended them early, or else 0. Call Adapt before any further step.
func (s *Solver) StepToCheck(ctx context.Context, maxIters int) core.Status {
	due, plain := s.Iterations+s.checkInterval(), 0.0
	for {
		s.Iterations++
		s.epoch.steps++
		if s.Iterations%pollEvery == 0 {
			s.p.Ranks.Poll()
		}
		stop := core.Stopped(ctx.Err())
		if stop == 0 && s.Iterations >= maxIters {
			stop = core.IterationLimit
		}
		check := stop != 0 || s.Iterations >= due
		// The error of an epoch's first step decides when the epoch ends, unless its length will.
		// The very first step also shows at once if the problem gives NaN.
		first := s.epoch.steps == 1 && (s.Iterations == 1 || !s.tooLong(due))
		if !check && !first {
			s.step()
			plain++
			continue
		}

		s.openStep()
		s.moved = s.measure()
		s.overflowed = math.IsNaN(s.moved.error)
		if s.overflowed {
			return core.NumericalError
		}
		if s.epoch.steps == 1 {
			s.epoch.first, s.epoch.last = s.moved.error, s.moved.error
		}
		s.count(measuredSteps)
		if check {
			s.count(checkSteps + float64(plain*s.working.stepCost()))
			return stop
		}
		s.closeStep()
	}
}

// Adapt acts on the verdict of a check. It restarts if that is due, and chooses the next working set.
func (s *Solver) Adapt(ctx context.Context, verdict Verdict) {
	s.record.Note(verdict.Error, s.Iterations)
	s.verdict = verdict
	if s.epochOver(s.moved.error) {
		moved := s.withoutQ(s.moved)
		if !s.paused() {
			s.weight.update(moved, verdict)
		}
		s.restart(ctx, moved)
	} else {
		s.closeStep()
	}
	s.chooseWorkingSet(ctx, s.moved.error)
}

// count adds to the effort, in float64 steps of the whole problem.
func (s *Solver) count(steps float64) { s.Effort += float64(steps * s.work(1, 1)) }

// Advance takes steps with no checks, for benchmarks of the step alone. Unless there is
// a working set already, they hold nothing. It returns the bytes that each moves, if they are in float32.
func (s *Solver) Advance(steps int) (bytes int) {
	w := &s.working
	if s.Iterations+s.epoch.steps == 0 && s.mayHaveWorkingSet() {
		s.restrict(context.Background(), 1)
		s.load(1)
	}
	for range steps {
		s.epoch.steps++
		s.step()
	}
	return w.X.Bytes() + w.Y.Bytes()
}

// restart makes the last T(z) the anchor z₀.
func (s *Solver) restart(ctx context.Context, moved movement) {
	s.epoch, s.blend, s.working.loaded = epoch{}, 0, false
	s.count(restartSteps)
	s.chooseSteps(ctx, moved)
	s.x.moveTo(s.Point.X)
	s.y.moveTo(s.Point.Y)
}

func (s *side) moveTo(z []float64) {
	s.Copy(s.anchor, z)
	s.Copy(s.state, z)
}

// Improving is [stall.Record.Improving], for the errors that the judge has reported.
func (s *Solver) Improving() bool { return s.record.Improving(s.Iterations) }

// Idle is [stall.Record.Idle] for the same.
func (s *Solver) Idle() bool { return s.record.Idle(s.Iterations) }

// Exhausted is [stall.Record.Exhausted] for the same.
func (s *Solver) Exhausted(allowance int) bool { return s.record.Exhausted(s.Iterations, allowance) }

// Problem returns what the solver iterates on.
func (s *Solver) Problem() *core.Problem { return s.p }

// Finite reports whether Point can be trusted: the last step did not overflow.
func (s *Solver) Finite() bool { return !s.overflowed }

// Candidates returns the three directions that tend to a ray if the problem has
// one: T(z) − z, T(z) − z₀ and T(z). They are good only between StepToCheck and Adapt.
func (s *Solver) Candidates() (x, y [3]core.Difference) {
	of := func(h *side, t []float64) [3]core.Difference {
		return [3]core.Difference{{X: h.state, Y: t, Beta: 1}, {X: t, Y: h.anchor, Beta: 1}, core.Direction(t)}
	}
	return of(&s.x, s.Point.X), of(&s.y, s.Point.Y)
}
