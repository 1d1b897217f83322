// Package simplex moves a point of an LP to a vertex, by a crossover and the bounded simplex method.
//
// Each row gets a logical variable, which equals its activity, so that the constraints are
// Ax − s = 0 and bounds. A variable that is not basic may lie anywhere within its bounds. Whether
// it can rise or fall is read from its value, so a point that is no vertex needs no special case.
package simplex

import (
	"slices"

	"github.com/saddle/saddle/lp/internal/effort"
	"github.com/saddle/saddle/lp/internal/lu"
	"github.com/saddle/saddle/lp/internal/program"
)

// Outcome says how the method ended. The judge decides whether it is right.
type Outcome int

// The outcomes.
const (
	GaveUp Outcome = iota
	Vertex
	Infeasible // with a ray Y
	Unbounded  // with a ray X
)

// Solver holds a scaled LP, a basis and a point. Variables are numbered with the logical ones last.
type Solver struct {
	Pivots int

	problem
	meter *effort.Meter
	// The costs and bounds that are in force. They are shifted to stay feasible and to break ties.
	cost, lower, upper []float64
	x, reduced         []float64

	factors  *lu.Factors
	basis    []int32 // the variable at each position
	position []int32 // of each variable, or −1
	moved    bool    // the point has changed since the round began
	broken   bool    // the meter ran out while the basis was being factorised

	// column is B⁻¹ times the entering column. inverseRow is the leaving row of B⁻¹, and row that of B⁻¹A.
	column, inverseRow, row, spare, exact *lu.Vector
	weights                               []float64
	suspects                              suspects
	blockers                              []blocker
	flips                                 []int32
	ray                                   []float64
	random                                uint64
}

// dust is an entry of a solved row or column that is only rounding.
const dust = 1e-14

// New returns a solver for p, that aims well within the judge's tolerance. The factors even out p's
// columns and then its rows, and become the solver's own.
func New(p *program.Program, factors []float64, tol float64, meter *effort.Meter) *Solver {
	s := &Solver{problem: scale(p, factors, min(tol/4, coarsest)), meter: meter}
	m, all := s.m, s.m+s.n
	s.cost, s.lower, s.upper = slices.Clone(s.given.cost), slices.Clone(s.given.lower), slices.Clone(s.given.upper)
	s.x, s.reduced, s.weights, s.position = make([]float64, all), make([]float64, all), make([]float64, all), slices.Repeat([]int32{-1}, all)
	s.factors, s.suspects.listed = lu.New(m, meter), make([]bool, all)
	s.column, s.inverseRow, s.spare = lu.NewVector(m, dust), lu.NewVector(m, dust), lu.NewVector(m, dust)
	s.row, s.exact = lu.NewVector(all, dust), lu.NewVector(m, 0)
	meter.Add(10*len(s.columns.Entries) + 60*all)
	return s
}

// Footprint estimates the least work and memory of a finish.
func Footprint(p *program.Program) (work, bytes int64) {
	entries, rows, all := int64(p.A.NNZ()), int64(len(p.RowLower)), int64(len(p.Cost)+len(p.RowLower))
	return 25*entries + 120*all + 400*rows, 64*entries + 300*all
}

// solve runs the dual method until the point is feasible, and the primal one until it is optimal.
// Each may shift what the other needs, so they take turns until neither has anything to do.
func (s *Solver) solve() Outcome {
	const rounds, strictRounds = 12, 3
	for round := range rounds {
		s.restoreBounds()
		if s.moved = false; !s.refresh() {
			break
		}
		if outcome := s.dual(); outcome != Vertex {
			return outcome
		}
		if s.moved {
			copy(s.cost, s.given.cost)
			s.computeDuals()
		}
		if outcome := s.primal(); outcome != Vertex {
			return outcome
		}
		if s.pushPrimal(); !s.moved && !s.stopped() {
			s.refine()
			return Vertex
		}
		if round >= strictRounds {
			s.loosen() // what is left is likely to be rounding
		}
	}
	return GaveUp
}

func (s *Solver) stopped() bool { return s.broken || s.meter.Spent() }

func (s *Solver) restoreBounds() {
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

// end returns the bound that variable j meets in the given direction.
func (s *Solver) end(j int32, direction float64) float64 {
	if direction > 0 {
		return s.upper[j]
	}
	return s.lower[j]
}

// variables returns their number, the logical ones included.
func (s *Solver) variables() int32 { return int32(len(s.x)) }
