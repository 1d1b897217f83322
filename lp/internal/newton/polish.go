package newton

import (
	"math"
	"slices"

	"github.com/saddle/saddle/internal/engine/effort"
	"github.com/saddle/saddle/lp/internal/kkt"
	"github.com/saddle/saddle/lp/internal/program"
)

// A polisher guesses the active set from a point, and solves the QP's equations on it. If that breaks a limit or gives
// a multiplier the wrong sign, it mends the guess. That is quick from a good point, and may cycle from a poor one.
//
// The equations may be singular, so they are solved by proximal steps, which end on the solution nearest to the start.
type polisher struct {
	*program.Program
	n      int
	system *kkt.System
	units  *kkt.Units

	start, first, u []float64 // x and then y
	products        []float64 // the reduced costs and then the activities
	// held is −1 for a value that is held on its lower limit, 1 on its upper one, and else 0.
	held                     []int8
	diagonal, residual, step []float64
	proximal                 float64
}

func newPolisher(p *program.Program, system *kkt.System, units *kkt.Units, z program.Point, meter *effort.Meter) *polisher {
	size := len(units.Value)
	s := &polisher{Program: p, n: len(p.Cost), system: system, units: units, start: slices.Concat(z.X, z.Y), held: make([]int8, size), proximal: firstProximal}
	s.u, s.products, s.diagonal, s.step = slices.Clone(s.start), make([]float64, size), make([]float64, size), make([]float64, size)
	s.residual = make([]float64, size)
	s.multiply(meter)
	for k, weight := range units.Weight {
		value, multiplier, lower, upper := s.at(k)
		switch {
		case lower == upper || -multiplier > weight*(value-lower):
			s.held[k] = -1
		case multiplier > weight*(upper-value):
			s.held[k] = 1
		}
	}
	return s
}

// at describes a variable or a row. Its multiplier is positive against its upper limit.
func (s *polisher) at(k int) (value, multiplier, lower, upper float64) {
	if k < s.n {
		return s.u[k], -s.products[k], s.Lower[k], s.Upper[k]
	}
	return s.products[k], s.u[k], s.RowLower[k-s.n], s.RowUpper[k-s.n]
}

func (s *polisher) multiply(meter *effort.Meter) {
	s.system.Multiply(s.products, s.u, meter)
	for j, c := range s.Cost {
		s.products[j] += c
	}
}

// unknown reports whether entry k of u is one under the present guess: a variable that is free to move, or a held row's multiplier.
func (s *polisher) unknown(k int) bool { return (s.held[k] != 0) != (k < s.n) }

// solve reports whether it has solved the equations of the present guess. If they have no solution it takes
// one proximal step, which goes far in the direction that shows what is wrong with the guess.
func (s *polisher) solve(meter *effort.Meter) (solved bool) {
	if !s.begin(meter) {
		return false
	}
	s.first = append(s.first[:0], s.u...)
	if s.refine(meter) {
		return true
	}
	copy(s.u, s.first)
	s.measure(meter)
	s.improve(math.Inf(1), meter)
	return false
}

// begin puts the point where the present guess starts from, and reports whether it could factorise that guess's equations.
func (s *polisher) begin(meter *effort.Meter) bool {
	for k, held := range s.held {
		switch {
		case s.unknown(k):
			s.u[k] = s.start[k]
		case k >= s.n:
			s.u[k] = 0
		case held < 0:
			s.u[k] = s.Lower[k]
		default:
			s.u[k] = s.Upper[k]
		}
	}
	return s.factor(meter)
}

// refine takes proximal steps while they gain, and reports whether they have solved the equations to rounding.
func (s *polisher) refine(meter *effort.Meter) bool {
	size, miss := s.size(), s.measure(meter)
	for last := math.Inf(1); miss < slowStep*last && miss > rounded*size && !meter.Stopped(); {
		last, miss = miss, s.improve(max(rounded*size/2, finestStep*miss), meter)
	}
	return miss <= nearlyRounded*size
}

// factor factorises the guess's equations with the proximal terms, and leaves the diagonal without them.
func (s *polisher) factor(meter *effort.Meter) bool {
	for k, weight := range s.units.Weight {
		entry := kkt.Omitted
		if s.unknown(k) {
			entry = s.proximal
		}
		if k < s.n {
			s.diagonal[k] = entry * weight
		} else {
			s.diagonal[k] = -entry / weight
		}
	}
	ok := s.system.Refactor(s.diagonal, meter)
	for k := range s.diagonal {
		if s.unknown(k) {
			s.diagonal[k] = 0
		}
	}
	return ok
}

// size returns the norm of the point, in scaled units.
func (s *polisher) size() float64 {
	squares := 1.0
	for k, v := range s.u {
		scaled := v / s.units.Value[k]
		if k >= s.n {
			scaled = v * s.units.Value[k] / s.units.Objective
		}
		squares += float64(scaled * scaled)
	}
	return math.Sqrt(squares)
}

// measure sets the products and the residual, and returns the norm of that.
func (s *polisher) measure(meter *effort.Meter) float64 {
	s.multiply(meter)
	for k, held := range s.held {
		switch {
		case !s.unknown(k):
			s.residual[k] = 0
		case k < s.n:
			s.residual[k] = -s.products[k]
		case held < 0:
			s.residual[k] = s.RowLower[k-s.n] - s.products[k]
		default:
			s.residual[k] = s.RowUpper[k-s.n] - s.products[k]
		}
	}
	meter.Add(6 * len(s.u))
	return s.units.Norm(s.residual)
}

// improve takes a proximal step, refines it until the residual's norm is down to the target, and returns the new norm.
func (s *polisher) improve(target float64, meter *effort.Meter) float64 {
	s.system.Solve(s.step, s.residual, meter)
	if !math.IsInf(target, 1) {
		s.system.Refine(s.step, s.residual, s.diagonal, s.units.Equation, target, meter)
	}
	for k, d := range s.step {
		if s.unknown(k) {
			s.u[k] += d
		}
	}
	return s.measure(meter)
}

// mend holds what has passed its limit and frees what pulls the wrong way, and returns how many it has changed.
func (s *polisher) mend() (changes int) {
	for k, held := range s.held {
		value, multiplier, lower, upper := s.at(k)
		unit := s.units.Value[k]
		slack := float64(negligible * (min(unit, 1) + math.Abs(value)))
		switch {
		case lower == upper:
		case held == 0 && value < lower-slack:
			s.held[k] = -1
		case held == 0 && value > upper+slack:
			s.held[k] = 1
		case float64(held)*multiplier < -negligible*min(s.units.Objective/unit, 1):
			s.held[k] = 0
		}
		if s.held[k] != held {
			changes++
		}
	}
	return changes
}

func (s *polisher) point() program.Point { return program.Point{X: s.u[:s.n], Y: s.u[s.n:]} }
