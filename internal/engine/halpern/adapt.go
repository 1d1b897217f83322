package halpern

import (
	"context"
	"math"
	"math/bits"

	"github.com/saddle/saddle/internal/engine/lanczos"
	"github.com/saddle/saddle/internal/machine/simd"
)

// adaptation is what the scales hold besides the weights.
type adaptation struct {
	norm float64 // of A under the steps above; 0 before the first estimate
	// bias lengthens the steps of x and shortens those of y, so that the primal
	// weight keeps its meaning from one metric to the next.
	bias float64
	due  int // the iteration from which the weights may change
}

// paused reports whether the weights, and ω, are to stay as they are. Without a solution
// the error stops falling, and the iterates tend to a ray that depends on the metric. So such
// a run holds that still during every other doubling of its iterations.
func (s *Solver) paused() bool {
	const patience, grace = 10, 500
	return bits.Len(uint(s.Iterations/(patience*s.record.Halved+grace)))%2 == 1
}

// margin keeps the steps short of the longest valid ones.
const margin = 0.998

// chooseSteps sets the steps for an epoch, given the movement over the last.
func (s *Solver) chooseSteps(ctx context.Context, moved movement) {
	x, y, omega := &s.x, &s.y, s.weight.omega
	if !s.p.Packed {
		norm := s.norms.A
		if norm == 0 {
			norm = 1 // any step is valid
		}
		y.step = margin * omega / norm
		x.step = margin / (s.norms.Q + float64(omega*norm))
		return
	}
	x.step, y.step = margin/omega, margin*omega

	a := &s.metric
	reweigh := moved.x+moved.y > 0 && s.Iterations >= a.due && !s.paused()
	if !reweigh && a.norm != 0 && s.p.Q == nil {
		return
	}
	if reweigh {
		x.reweigh(s.Point.X)
		y.reweigh(s.Point.Y)
		x.favour(s.verdict.Columns, s.verdict.Error)
		y.favour(s.verdict.Rows, s.verdict.Error)
		x.shareWeights()
		y.shareWeights()
	}
	farX, farY := x.restep(s.Point.X, y.weights), y.restep(s.Point.Y, x.weights)
	// The bias must not take back the steps that a side has yielded.
	if bias := (farX / moved.x) / (farY / moved.y); reweigh && bias > 0 && bias <= math.MaxFloat64 && s.weight.yield*(bias-a.bias) <= 0 {
		a.bias = bias
	}
	if a.norm == 0 || reweigh && a.norm < 1 {
		if a.norm = s.scaledNorm(ctx); a.norm < 1 {
			a.due = s.Iterations + estimateEvery
		}
	}
	x.Combine(x.scale, a.bias/a.norm, x.scale, 0, x.scale)
	y.Combine(y.scale, 1/(a.bias*a.norm), y.scale, 0, y.scale)
	if s.p.Q != nil {
		s.allowForQ()
	}
	for _, h := range [...]*side{x, y} {
		if h.Groups != nil {
			h.Groups.Level(h.scale)
		}
		h.Scale(h.scale)
	}
}

func (s *side) reweigh(next []float64) {
	s.travel = simd.Travel{Next: next, Anchor: s.anchor, Unit: s.unit}
	s.Each(&s.travel)
	if gain := forgetting * float64(s.Whole().Len) / s.Sums()[0]; gain <= math.MaxFloat64 {
		s.reweighing = simd.Reweigh{Weights: s.weights, Unit: s.unit, Next: next, Anchor: s.anchor, Keep: 1 - forgetting, Floor: forgetting * resting, Gain: gain}
		s.Each(&s.reweighing)
	}
}

// favour adds weight to the coordinates whose own errors come near the worst.
func (s *side) favour(errors []float64, worst float64) {
	if gain := favour / (worst * worst); errors != nil && gain <= math.MaxFloat64 {
		s.favouring = simd.Favour{Weights: s.weights, Unit: s.unit, Excess: errors, Gain: gain}
		s.Each(&s.favouring)
	}
}

// shareWeights gives each member of a group the group's mean weight. A group has one step, which would otherwise
// fade with the weight of any member that rests.
func (s *side) shareWeights() {
	if s.Groups != nil {
		s.Groups.Average(s.weights)
	}
}

// restep sets the scale from the weights, and returns the length of next − anchor
// under it.
func (s *side) restep(next, otherWeights []float64) float64 {
	s.Fold(simd.AbsSum, s.scale, otherWeights)
	s.restepping = simd.Restep{Scale: s.scale, Weights: s.weights, Unit: s.unit, Next: next, Anchor: s.anchor}
	s.Each(&s.restepping)
	return math.Sqrt(s.Sums()[0])
}

// scaledNorm returns the norm of A under the scales, or 1 if it is near that. It
// works in the states and anchors, which the restart is about to set.
func (s *Solver) scaledNorm(ctx context.Context) float64 {
	x, y := &s.x, &s.y
	x.rootScale()
	// The norm is at least the largest entry, which in most LPs settles the matter.
	y.Fold(simd.AbsMax, y.state, x.anchor)
	reached := false
	for i := 0; i < len(y.scale) && !reached; i++ {
		reached = y.state[i]*y.state[i]*y.scale[i] >= tight*tight
	}
	if s.p.Ranks.Any(reached) {
		return 1
	}
	y.rootScale()
	scaled := func(out, in *side) func(dst, v []float64) {
		return func(dst, v []float64) {
			in.Each(&simd.Multiply{Dst: in.state, X: v, Y: in.anchor})
			out.MulVec(dst, in.state)
			out.Each(&simd.Multiply{Dst: dst, X: dst, Y: out.anchor})
		}
	}
	const safety = 1.01 // the estimate is from below
	norm, _ := lanczos.Norm(ctx, x.Side, y.Side, scaled(y, x), scaled(x, y), lanczos.Goal{Tol: 1e-5, Enough: tight * tight, MaxSteps: 300})
	if norm > 0 && norm < tight { // and so not cancelled
		return safety * norm
	}
	return 1
}

func (s *side) rootScale() {
	for i, scale := range s.scale {
		s.anchor[i] = math.Sqrt(scale)
	}
}

// allowForQ adds (|Q|u)[j]/u[j] to each 1/τ[j], which bounds Q by the same test.
func (s *Solver) allowForQ() {
	x := &s.x
	s.p.Q.Fold(simd.AbsSum, x.state, x.weights)
	for j, load := range x.state {
		x.scale[j] = 1 / (1/x.scale[j] + load/(s.weight.omega*x.weights[j]))
	}
}

// withoutQ measures the movement of x again, in only the part of the metric that the
// primal weight multiplies. Otherwise the weight would chase its own effect.
func (s *Solver) withoutQ(moved movement) movement {
	if s.p.Packed && s.p.Q != nil {
		whole := moved.x
		moved.x = s.x.restep(s.Point.X, s.y.weights) * math.Sqrt(s.metric.norm/s.metric.bias)
		moved.curved = moved.x < whole/10
	}
	return moved
}
