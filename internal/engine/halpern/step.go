package halpern

import (
	"math"

	"github.com/saddle/saddle/internal/machine/simd"
)

// nextBlend returns w = k/(k+1) for the k-th step from the anchor.
func (s *Solver) nextBlend() float64 {
	k := float64(s.epoch.steps)
	return k / (k + 1)
}

// step sets z ← w·(2T(z) − z) + (1 − w)·z₀, in one fused pass over each side.
func (s *Solver) step() {
	if s.working.loaded {
		s.stepWorkingSet()
		return
	}
	x, y := &s.x, &s.y
	if !x.Separable() || y.Custom != nil {
		s.openStep()
		s.closeStep()
		return
	}
	x.primal = simd.HalpernPrimal{State: x.state, Anchor: x.anchor, Step: x.step, Weight: s.blend}
	x.Apply(&x.primal, y.state, s.curvature())
	s.blend = s.nextBlend()
	if y.Groups != nil {
		y.grouped = simd.HalpernGrouped{State: y.state, Anchor: y.anchor, Next: s.Point.Y, Step: y.step, Weight: s.blend}
		y.Apply(&y.grouped, x.state, nil)
		y.Groups.EndStep(s.Point.Y, y.state, 2*s.blend)
		return
	}
	y.dual = simd.HalpernDual{State: y.state, Anchor: y.anchor, Step: y.step, Weight: s.blend}
	y.Apply(&y.dual, x.state, nil)
}

// curvature returns Qx for a step that is not measured, or nil if there is no Q.
func (s *Solver) curvature() []float64 {
	x := &s.x
	switch {
	case s.p.Q == nil:
		return nil
	case s.denseQ == nil || s.needsAllDigits():
		x.pull(s.Point.X, s.blend)
		return s.p.Curvature(s.Point.X)
	case !s.epoch.anchored:
		s.denseQ.Anchor(x.anchor)
		s.epoch.anchored = true
	}
	return s.denseQ.Curvature(x.state, x.anchor, s.blend)
}

// openStep is the first part of the same step, for when T(z) is wanted. It
// leaves T(z) in Point, 2T(z) − z in the states, and the products that it used
// in Point's.
func (s *Solver) openStep() {
	s.rejoin()
	x, y, t := &s.x, &s.y, &s.Point
	x.pull(x.state, s.blend)
	x.prox = simd.ProxStep{Z: x.state, Next: t.X, Reflected: x.state, Product: t.Gradient, Step: x.step}
	x.Step(&x.prox, y.state, s.p.Curvature(x.state))
	y.prox = simd.ProxStep{Z: y.state, Next: t.Y, Reflected: y.state, Product: t.Activity, Step: y.step}
	y.Step(&y.prox, x.state, nil)
}

// closeStep finishes what openStep began.
func (s *Solver) closeStep() {
	s.blend = s.nextBlend()
	s.y.pull(s.y.state, s.blend)
}

// pull sets dst = w·state + (1 − w)·anchor.
func (s *side) pull(dst []float64, w float64) {
	s.blending = simd.Blend{Dst: dst, State: s.state, Anchor: s.anchor, Weight: w}
	s.Each(&s.blending)
}

// movement says how far the iterate has moved.
type movement struct {
	error float64 // ‖z − T(z)‖_P, which bounds √IDS(T(z)); NaN on overflow
	x, y  float64 // from the anchor, in scaled units
	// curved says that Q, and not the primal weight, is what limited the steps of x.
	curved bool
}

// measure gives Point its own products, and measures the open step from the
// change in them.
func (s *Solver) measure() movement {
	t := &s.Point
	x := s.x.measure(t.X, t.Gradient, t.Y, s.p.Curvature(t.X))
	y := s.y.measure(t.Y, t.Activity, t.X, nil)
	// With Δ = T(z) − z, x[1] is −⟨AΔx, Δy⟩ − ⟨Δx, QΔx⟩ and y[1] is ⟨AΔx, Δy⟩.
	square := x[0]/s.x.step + y[0]/s.y.step + x[1] - y[1]
	if math.IsInf(square, 0) {
		square = math.NaN()
	}
	return movement{error: math.Sqrt(max(square, 0)), x: math.Sqrt(x[2]), y: math.Sqrt(y[2])}
}

func (s *side) measure(next, product, other, offset []float64) simd.Sums {
	s.movement = simd.Movement{Next: next, Reflected: s.state, Anchor: s.anchor, Product: product}
	s.Apply(&s.movement, other, offset)
	return s.Sums()
}
