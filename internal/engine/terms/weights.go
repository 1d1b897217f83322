package terms

import (
	"math"

	"github.com/saddle/saddle/internal/engine/convex"
	"github.com/saddle/saddle/internal/machine/exact"
)

// A weight ω is best at the ratio of a dual's distance from the solution to that of x, each in the term's own scaling.
// Those are unknown, so it starts from the sizes of the data and then follows the ratio of their movements.
type weight struct {
	omega, first float64
	// stride limits a change of its logarithm, and last is the last change. That was towards target, the logarithm of a ratio over first.
	stride, last, target float64
}

func newWeight(omega float64) weight {
	return weight{omega: omega, first: omega, stride: longestStride}
}

// A reach holds squared lengths of x and of a dual, in one term's scaling.
type reach struct{ x, y float64 }

// guessWeights sets the first weights. Lengths are in each term's scaling, so that no unit matters.
func (s *steps) guessWeights(m *model) {
	// An x whose entries have the size 1 has these lengths.
	lengths := make([]float64, len(m.terms))
	for k, loads := range s.loads {
		lengths[k] = math.Sqrt(mean(loads) * float64(m.x.n))
	}
	s.unit = s.guessUnit(m, lengths)

	// The force of a dual is the length of Aᵀy, for which those of the other terms and of f stand in if its data give none.
	forces, greatest := make([]float64, len(m.terms)), 0.0
	for k := range m.y.segments {
		g := &m.y.segments[k]
		if gain := s.gain(m, g, lengths); gain > 0 {
			slope := g.piece.Slope(max(g.piece.Size(), s.unit*gain))
			forces[g.term] = math.Sqrt(square(forces[g.term]) + float64(square(slope)*float64(g.piece.Len)/s.step(g)*mean(s.loads[g.term])))
			greatest = max(greatest, forces[g.term])
		}
	}
	for k := range m.x.segments {
		p := &m.x.segments[k].piece
		greatest = max(greatest, p.Slope(s.unit)*math.Sqrt(float64(p.Len)))
	}
	for k, force := range forces {
		if force == 0 {
			force = greatest
		}
		omega := force / math.Sqrt(mean(s.loads[k])) / (s.unit * lengths[k])
		if !(omega > 0 && finite(omega)) {
			omega = 1
		}
		s.weights = append(s.weights, newWeight(omega))
	}
}

// step returns the harmonic mean of a segment's steps, at a weight of 1.
func (s *steps) step(g *segment) float64 {
	return 1 / mean(s.rows[g.term].Within(g.row, g.piece.Len).Map(func(step float64) float64 { return 1 / step }))
}

// gain returns the size that an entry of a segment's argument can have, where those of x have the size 1.
func (s *steps) gain(m *model, g *segment, lengths []float64) float64 {
	return lengths[g.term] / math.Sqrt(float64(m.terms[g.term].Rows)*s.step(g))
}

// guessUnit returns a size for the entries of x. Data that a term is to fit say more than bounds do, which may be far off.
func (s *steps) guessUnit(m *model, lengths []float64) float64 {
	fitted, bounded := 0.0, math.Inf(1)
	note := func(p *convex.Piece, gain float64) {
		switch size := p.Size() / gain; {
		case !(size > 0 && finite(size)):
		case p.Affine() || p.Kind == convex.Inside:
			bounded = min(bounded, size)
		default:
			fitted = max(fitted, size)
		}
	}
	for k := range m.x.segments {
		note(&m.x.segments[k].piece, 1)
	}
	for k := range m.y.segments {
		note(&m.y.segments[k].piece, s.gain(m, &m.y.segments[k], lengths))
	}
	switch {
	case fitted > 0:
		return fitted
	case finite(bounded):
		return bounded
	}
	return 1
}

// follow moves the weight towards a multiple of the ratio of an epoch's movements, unless both are only rounding. A side moves further when
// its steps are longer, so the weight could chase its own effect. The limit on a change therefore halves when the ratio has moved
// along with the weight, and when the weight turns back.
func (w *weight) follow(moved, size reach, bias float64) {
	ratio := bias * math.Sqrt(moved.y/moved.x)
	if math.IsNaN(ratio) || moved.x <= square(doubleRounding)*size.x && moved.y <= square(doubleRounding)*size.y {
		return
	}
	// If the whole movement is rounding, one side's rounding is driving the other. It does so least at the ratio of their lengths.
	lengths := math.Sqrt(size.y / size.x)
	if w.squared(moved) <= square(doubleRounding)*w.squared(size) {
		ratio = lengths
	}
	// The weight does not fall so far that x would be lost in the rounding of its own step.
	if least := min(w.omega, lengths/longestStep); ratio < least {
		ratio = least
	}
	target := exact.Log(min(max(ratio/w.first, 1/widestSwing), widestSwing))
	change := float64(following * (target - exact.Log(w.omega/w.first)))
	chased := (target-w.target)*w.last > chasing*w.last*w.last
	switch reaches := math.Abs(change) > w.stride; {
	case reaches && (chased || change*w.last < 0):
		w.stride = max(w.stride/2, shortestStride)
	case reaches && change*w.last > 0:
		w.stride = min(1.5*w.stride, longestStride)
	}
	w.target, w.last = target, min(max(change, -w.stride), w.stride)
	w.omega = min(max(w.omega*exact.Exp(w.last), w.first/widestSwing), w.first*widestSwing)
}

// squared returns a squared length in the metric of the steps.
func (w *weight) squared(r reach) float64 { return float64(w.omega*r.x) + r.y/w.omega }

func square(v float64) float64 { return float64(v * v) }
