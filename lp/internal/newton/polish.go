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
	axes   axes

	start, u []float64 // x and then y
	products []float64 // of u: Qx + Aᵀy, and then Ax
	// origin is where the present guess's steps start from: the start, with each value that is not an unknown in its place.
	origin, originProducts []float64
	// held is −1 for a value that is held on its lower limit, 1 on its upper one, and else 0.
	held                     []int8
	diagonal, residual, step []float64
	proximal                 float64
	// outlay is what an update of the factors may cost, in factorisations.
	outlay float64
	// largest is the most that a point's size counts as.
	largest float64
}

// newPolisher returns one that stands at z, and holds nothing yet.
func newPolisher(p *program.Program, system *kkt.System, units *kkt.Units, z program.Point, meter *effort.Meter) *polisher {
	s := &polisher{Program: p, n: len(p.Cost), system: system, units: units, axes: newAxes(p, units), u: slices.Concat(z.X, z.Y), outlay: 1}
	s.held = make([]int8, len(s.u))
	for _, v := range []*[]float64{&s.start, &s.products, &s.origin, &s.originProducts, &s.diagonal, &s.residual, &s.step} {
		*v = make([]float64, len(s.u))
	}
	system.Multiply(s.products, s.u, meter)
	s.begin()
	return s
}

// begin makes ready for a search from the present point.
func (s *polisher) begin() {
	s.proximal, s.largest = firstProximal, math.Inf(1)
	s.largest = mostGrowth * s.size()
	s.startHere()
}

// startHere makes the present point the start.
func (s *polisher) startHere() {
	copy(s.start, s.u)
	copy(s.origin, s.u)
	copy(s.originProducts, s.products)
}

// holdWhatPulls holds each value whose multiplier outweighs its distance from the limit.
func (s *polisher) holdWhatPulls() {
	for k, weight := range s.units.Weight {
		value, multiplier, lower, upper := s.at(k)
		switch {
		case lower == upper || -multiplier > weight*(value-lower):
			s.held[k] = -1
		case multiplier > weight*(upper-value):
			s.held[k] = 1
		}
	}
}

// at describes a variable or a row. Its multiplier is positive against its upper limit.
func (s *polisher) at(k int) (value, multiplier, lower, upper float64) {
	if k < s.n {
		return s.u[k], -(s.products[k] + s.Cost[k]), s.Lower[k], s.Upper[k]
	}
	return s.products[k], s.u[k], s.RowLower[k-s.n], s.RowUpper[k-s.n]
}

// unknown reports whether entry k of u is one under the present guess: a variable that is free to move, or a held row's multiplier.
func (s *polisher) unknown(k int) bool { return (s.held[k] != 0) != (k < s.n) }

// firstStep takes one proximal step on the present guess. It fails only if the meter is stopped.
// If the guess's equations have no solution, the step goes far in the direction that shows what is wrong with it.
func (s *polisher) firstStep(meter *effort.Meter) bool {
	s.moveOrigin(meter)
	for _, outlay := range [...]float64{s.outlay, 0} {
		copy(s.u, s.origin)
		copy(s.products, s.originProducts)
		before := s.setResidual(meter)
		if !s.factor(outlay, meter) {
			return false
		}
		// Where the old factors are nearly singular, a border loses all their digits.
		if miss := s.improve(math.Inf(1), meter); !s.system.Bordered() || miss <= max(borderedStep*before, rounded*s.size()) {
			break
		}
	}
	return true
}

// moveOrigin makes the origin and its products follow the present guess.
func (s *polisher) moveOrigin(meter *effort.Meter) {
	moves := 0
	for k, held := range s.held {
		var to float64
		switch {
		case s.unknown(k):
			to = s.start[k]
		case k >= s.n:
		case held < 0:
			to = s.Lower[k]
		default:
			to = s.Upper[k]
		}
		if to == s.origin[k] {
			continue
		}
		if moves++; moves <= len(s.held)/fewMoves {
			s.system.AddColumn(s.originProducts, k, to-s.origin[k], meter)
		}
		s.origin[k] = to
	}
	if moves > len(s.held)/fewMoves {
		s.system.Multiply(s.originProducts, s.origin, meter)
	}
}

// refine takes proximal steps while they gain, and reports whether they have solved the equations to rounding. It is given the residual's norm.
func (s *polisher) refine(miss float64, meter *effort.Meter) bool {
	size := s.size()
	for last := math.Inf(1); miss < slowStep*last && miss > rounded*size && !meter.Stopped(); {
		last, miss = miss, s.improve(max(rounded*size/2, finestStep*miss), meter)
	}
	return miss <= nearlyRounded*size
}

// factor factorises the guess's equations with the proximal terms, and leaves the diagonal without them.
func (s *polisher) factor(outlay float64, meter *effort.Meter) bool {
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
	ok := s.system.Update(s.diagonal, outlay, meter)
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
	return min(math.Sqrt(squares), s.largest)
}

// setResidual sets it from the products, and returns its norm.
func (s *polisher) setResidual(meter *effort.Meter) float64 {
	for k, held := range s.held {
		switch {
		case !s.unknown(k):
			s.residual[k] = 0
		case k < s.n:
			s.residual[k] = -(s.products[k] + s.Cost[k])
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
	s.system.Multiply(s.products, s.u, meter)
	return s.setResidual(meter)
}

// mend holds what has passed its limit and frees what pulls the wrong way, by more than is negligible. It returns how many it has changed.
func (s *polisher) mend(negligible float64) (changes int) {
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
