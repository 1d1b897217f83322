// Package simplex is the bounded simplex method, dual and primal. It starts from a basis, or by a crossover from a point.
//
// Each row gets a logical variable, which equals its activity, so that the constraints are
// Ax − s = 0 and bounds. A variable that is not basic may lie anywhere within its bounds. Whether
// it can rise or fall is read from its value, so a point that is no vertex needs no special case.
package simplex

import (
	"slices"

	"github.com/saddle/saddle/internal/engine/effort"
	"github.com/saddle/saddle/lp/internal/lu"
	"github.com/saddle/saddle/lp/internal/method"
	"github.com/saddle/saddle/lp/internal/program"
)

// Solver holds a scaled LP, a basis and a point. Variables are numbered with the logical ones last.
type Solver struct {
	method.Base
	// Rough says that another solver will confirm the basis, so that the vertex need not be refined or certified.
	Rough bool
	// Feasible says that the LP is known to be so to the tolerance. A conflict that the last digits of its data explain is then no ray.
	Feasible bool

	credit int64 // the work that a turn may add to its budget, to get past a factorisation

	problem
	meter   *effort.Meter
	phase   phase
	outcome method.Outcome
	// candidates are the variables that the first basis is made from.
	candidates      []int32
	crossover, cold bool // the start was a point, or nothing at all
	reloaded        bool // it goes on from an earlier solve
	// The edits since then have left the values as they were, or the reduced costs.
	keptValues, keptDuals bool
	perturbed             bool
	boxed                 bool // the bounds are those of the dual phase 1
	rounds                int
	pivots                int
	degenerate            degenerateRun

	// The costs and bounds that are in force. They are shifted to stay feasible and to break ties.
	cost, lower, upper []float64
	x, reduced         []float64

	factors  *lu.Factors
	basis    []int32 // the variable at each position
	position []int32 // of each variable, or −1
	moved    bool    // the point has changed since the round began
	broken   bool    // the meter ran out while the basis was being factorised

	// column is B⁻¹ times the entering column. inverseRow is the leaving row of B⁻¹, and row that of B⁻¹A.
	column, inverseRow, row, spare, flipped, exact *lu.Vector
	edges
	pricer   pricer
	weights  []float64
	suspects suspects
	blockers []blocker
	flips    []int32
	ray      program.Point
	random   uint64
}

// newSolver returns one that aims well within the judge's tolerance. The scaling is that of p's
// columns and then its rows, and becomes the solver's own.
func newSolver(p *program.Program, scaling []float64, tol float64) *Solver {
	s := &Solver{problem: scale(p, scaling, tol), phase: (*Solver).firstBasis}
	m, all := s.m, s.m+s.n
	s.cost, s.lower, s.upper = slices.Clone(s.given.cost), slices.Clone(s.given.lower), slices.Clone(s.given.upper)
	s.x, s.reduced, s.weights = make([]float64, all), make([]float64, all), slices.Repeat([]float64{1}, all)
	s.position = slices.Repeat([]int32{-1}, all)
	s.factors, s.suspects.listed = lu.New(m, nil), make([]bool, all)
	s.column, s.inverseRow, s.spare = lu.NewVector(m, dust), lu.NewVector(m, dust), lu.NewVector(m, dust)
	s.row, s.exact = lu.NewVector(all, dust), lu.NewVector(m, 0)
	s.flipped = lu.NewVector(m, dust)
	s.edges = edges{norms: slices.Repeat([]float64{1}, all), basics: make([]basic, m), moves: make([]uint8, all)}
	return s
}

// Footprint estimates the least work and memory of a solve.
func Footprint(p *program.Program) (work, bytes int64) {
	entries, rows, all := int64(p.Entries()), int64(len(p.RowLower)), int64(len(p.Cost)+len(p.RowLower))
	return 25*entries + 120*all + 400*rows, 64*entries + 300*all
}

// Advance implements [method.Method]. Its steps are pivots.
func (s *Solver) Advance(meter *effort.Meter) method.Result {
	s.charge(meter)
	steps := meter.Steps
	meter.Budget = min(meter.Budget, mostCredit) + s.credit
	if s.broken && s.basis != nil {
		if s.refactor() {
			s.computeValues()
			s.computeDuals()
			s.loadBasics()
		}
	} else {
		s.broken = false
	}
	for s.outcome == method.Paused && !s.stopped() {
		s.phase = s.phase(s)
	}
	// A factorisation cannot pause. If a turn was too short for a pivot, the next is longer.
	s.credit = 0
	if s.outcome == method.Paused && meter.Steps == steps {
		s.credit = min(meter.Budget, mostCredit)
	}
	return s.result()
}

const mostCredit = 1 << 61

func (s *Solver) charge(meter *effort.Meter) {
	s.meter = meter
	s.factors.Charge(meter)
}

// A phase is a part of a solve. It returns the next, or itself if the meter has paused it.
//
// A round runs the dual method until the point is feasible, and the primal one until it is optimal.
// Each may shift what the other needs, so there are rounds until neither has anything to do.
type phase func(*Solver) phase

func (s *Solver) end(outcome method.Outcome) phase {
	s.outcome = outcome
	return nil
}

func (s *Solver) startRound() phase {
	s.restoreBounds()
	s.moved = false
	// A vertex that is to be confirmed needs no new factors. After an edit they would cost as much as the pivots, and certify refines the vertex.
	if (s.Rough && s.rounds == 1 || s.reloaded && s.rounds <= 1) && !s.factors.Stale() {
		s.recompute()
	} else if !s.refresh() {
		return (*Solver).startRound
	}
	s.keptValues, s.keptDuals = false, false
	if s.cold {
		return (*Solver).startCold
	}
	s.startDual()
	return (*Solver).dualPhase
}

// recompute finds the basic values and the reduced costs, unless those of the last solve still hold.
func (s *Solver) recompute() {
	if !s.keptValues {
		s.computeValues()
	}
	if !s.keptDuals {
		s.computeDuals()
	}
}

func (s *Solver) dualPhase() phase {
	switch outcome := s.dual(); outcome {
	case method.Paused:
		return (*Solver).dualPhase
	case method.Ray, method.Stuck:
		return s.end(outcome)
	}
	if s.moved {
		copy(s.cost, s.given.cost)
		s.computeDuals()
	}
	s.startPrimal()
	return (*Solver).primalPhase
}

func (s *Solver) primalPhase() phase {
	switch outcome := s.primal(); outcome {
	case method.Paused:
		return (*Solver).primalPhase
	case method.Ray, method.Stuck:
		return s.end(outcome)
	}
	return (*Solver).endRound
}

func (s *Solver) endRound() phase {
	s.pushPrimal()
	if s.stopped() {
		return (*Solver).endRound
	}
	s.rounds++
	if s.rounds > mostRounds {
		return s.end(method.Stuck)
	}
	if s.moved {
		if s.rounds > strictRounds {
			s.loosen() // what is left is likely to be rounding
		}
		return (*Solver).startRound
	}
	if s.Rough {
		return s.end(method.Exact)
	}
	return (*Solver).certify
}

func (s *Solver) stopped() bool { return s.broken || s.meter.Spent() }

func (s *Solver) restoreBounds() {
	s.boxed = false
	copy(s.lower, s.given.lower)
	copy(s.upper, s.given.upper)
	for j := range s.variables() {
		s.confine(j)
	}
}

// confine moves a variable within its bounds, unless it is basic.
func (s *Solver) confine(j int32) {
	if x := s.x[j]; x < s.lower[j] && !s.basic(j) {
		s.x[j] = s.lower[j]
	} else if x > s.upper[j] && !s.basic(j) {
		s.x[j] = s.upper[j]
	}
}

func (s *Solver) basic(j int32) bool   { return s.position[j] >= 0 }
func (s *Solver) canRise(j int32) bool { return s.x[j] < s.upper[j] }
func (s *Solver) canFall(j int32) bool { return s.x[j] > s.lower[j] }

// bound returns the one that variable j meets in the given direction.
func (s *Solver) bound(j int32, direction float64) float64 {
	if direction > 0 {
		return s.upper[j]
	}
	return s.lower[j]
}

// variables returns their number, the logical ones included.
func (s *Solver) variables() int32 { return int32(len(s.x)) }
