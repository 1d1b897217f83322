package halpern

import (
	"context"
	"math"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/machine/simd"
)

// workingSet is the iteration's state for the coordinates that are not held.
type workingSet struct {
	core.Part
	fraction float64 // of the work of a whole step; 0 if there is no set
	// regret is the work that a set of the whole problem would have saved of late.
	regret float64
	// patch is the work of a step on the coordinates that have joined since the set was packed, as a like fraction.
	// waste is what that, and the coordinates that could now be held, have cost so far.
	patch, waste float64
	// loaded says that steps are to move the set, and entered that its states are ahead of the solver's.
	loaded, entered bool
	// Once the problem has been tried, it may be unfit for float32.
	tried, unfit bool
}

// stepCost returns that of a step, beside one of the whole problem in float64.
func (w *workingSet) stepCost() float64 {
	if w.loaded {
		return singleStep * (w.fraction + w.patch)
	}
	return 1
}

// partial reports whether there is a set, and it holds some coordinates.
func (w *workingSet) partial() bool { return 0 < w.fraction && w.fraction < 1 }

func (s *Solver) mayHaveWorkingSet() bool {
	w := &s.working
	if !w.tried {
		fits := s.p.Packed && s.x.Separable() && s.y.Separable() && !s.p.Ranks.Any(!s.x.Matrix.FitsSingle())
		w.tried, w.unfit = true, !fits || s.p.Q != nil || s.work(1, 1) < leastWork
	}
	return !w.unfit
}

// work estimates that of a step which moves these fractions of x and y.
func (s *Solver) work(x, y float64) float64 {
	columns, rows := s.x.Whole(), s.y.Whole()
	entries := float64(columns.Slots + rows.Slots + s.p.QuadraticEntries())
	return float64(entries*x*y) + float64(float64(coordinateWork*columns.Len)*x) + float64(float64(coordinateWork*rows.Len)*y)
}

// chooseWorkingSet chooses the working set, if any, for the steps up to the next check. The
// error is that of the last step.
func (s *Solver) chooseWorkingSet(ctx context.Context, err float64) {
	x, y, t, w := &s.x, &s.y, &s.Point, &s.working
	if !s.mayHaveWorkingSet() {
		return
	}
	least := 1.0
	if freeX, freeY := x.watch(t.X, t.Gradient), y.watch(t.Y, t.Activity); freeX > 0 && freeY > 0 {
		least = s.work(freeX, freeY) / s.work(1, 1)
	}
	if err == 0 || s.needsAllDigits() {
		w.fraction, w.loaded = 0, false
		return
	}
	patched := w.partial() && s.p.Ranks == nil && s.preparePatch()
	if w.partial() && !patched && (s.p.Ranks == nil || x.woke(&w.X) || y.woke(&w.Y)) {
		w.fraction, w.loaded = 0, false
	}
	if fraction, fresh := w.plan(least, float64(s.checkInterval())); fresh {
		s.restrict(ctx, fraction)
		patched = false
	}
	if w.fraction > 0 && !w.loaded {
		s.load(err)
	}
	if patched && w.loaded && !w.ApplyPatch() {
		w.loaded, w.unfit = false, true
	}
}

// preparePatch finds what a partial set lacks of the coordinates that cannot be held, unless those are too many.
func (s *Solver) preparePatch() bool {
	w := &s.working
	size, ok := w.PreparePatch(s.x.rest.Leeway, s.y.rest.Leeway, firm, (len(w.X.Order)+len(w.Y.Order))/widestPatch)
	w.patch = float64(size.Slots+coordinateWork*size.Coordinates+linkWork*size.Links) / s.work(1, 1)
	s.count(patchingSteps + float64(packSteps*w.patch))
	return ok
}

// needsAllDigits reports whether steps must be in float64: the epoch is very long, or the run may be tending to a ray.
func (s *Solver) needsAllDigits() bool {
	return s.epoch.steps > longestSingleEpoch || s.Iterations > firstPreciseRun && s.paused()
}

// plan returns the fraction for the steps up to the next check, and whether that takes a fresh set. It is the present
// set's, the least that is possible, or 1. A partial set is kept until it has wasted what a fresh set
// costs. A copy of the whole problem is dear and may soon give way to a smaller, so it is made only once it would have repaid its cost.
func (w *workingSet) plan(least, steps float64) (fraction float64, fresh bool) {
	running := func(fraction float64) float64 { return float64(fraction * (float64(singleStep*steps) + loadSteps)) }
	making := func(fraction float64) float64 { return choosingSteps + float64(packSteps*fraction) }
	anew := running(least) + making(least)
	switch {
	case w.fraction == 1:
		return least, anew < running(1)
	case w.partial():
		excess := max(running(w.fraction+w.patch-least), 0)
		w.waste += excess
		return least, w.waste+float64((lifetime-1)*excess) > making(least)
	}
	if w.regret = max(w.regret+min(anew, steps)-running(1), 0); w.regret > making(1) {
		w.regret = 0
		return 1, true
	}
	return least, anew < steps && least < 1
}

func (s *Solver) restrict(ctx context.Context, fraction float64) {
	w := &s.working
	s.count(choosingSteps + float64(packSteps*fraction))
	w.fraction, w.patch, w.waste, w.loaded = fraction, 0, 0, false
	if s.p.Restrict(ctx, &w.Part, s.x.selection(fraction == 1), s.y.selection(fraction == 1)) != nil {
		w.fraction = 0 // the run is about to end
	}
}

// load prepares the working set for steps from the anchor. Displacements are magnified by the
// error's inverse, so that they stay far from overflow and underflow.
func (s *Solver) load(err float64) {
	x, y, w := &s.x, &s.y, &s.working
	s.multiplyAnchors()
	s.count(loadSteps * w.fraction)
	zoomX, zoomY := x.zoom(err), y.zoom(err)
	w.loaded = w.X.Load(x.origin(zoomX, zoomY)) && w.Y.Load(y.origin(zoomY, zoomX))
	w.unfit = !w.loaded
}

// multiplyAnchors finds the products of the anchor, unless the epoch has them already.
func (s *Solver) multiplyAnchors() {
	x, y := &s.x, &s.y
	if x.anchorProduct == nil {
		x.anchorProduct, y.anchorProduct = x.Vector(), y.Vector()
	}
	switch {
	case s.epoch.multiplied:
	case s.epoch.steps == 0: // Point is the anchor
		x.Copy(x.anchorProduct, s.Point.Gradient)
		y.Copy(y.anchorProduct, s.Point.Activity)
	default:
		s.count(1)
		x.MulVec(x.anchorProduct, y.anchor)
		y.MulVec(y.anchorProduct, x.anchor)
	}
	s.epoch.multiplied = true
}

func (s *side) zoom(err float64) float64 {
	_, exponent := math.Frexp(err * math.Sqrt(s.step))
	return math.Ldexp(1, -exponent)
}

func (s *side) origin(zoom, otherZoom float64) simd.Origin {
	return simd.Origin{Anchor: s.anchor, Product: s.anchorProduct, Scale: s.scale, Step: s.step, Sign: s.Sign, Zoom: zoom, OtherZoom: otherZoom}
}

// stepWorkingSet is step for a working set that is loaded.
func (s *Solver) stepWorkingSet() {
	w := &s.working
	if !w.entered {
		w.entered = true
		w.X.Enter(s.x.state)
		w.Y.Enter(s.y.state)
	}
	w.X.Step(&w.Y, s.blend, 1)
	s.blend = s.nextBlend()
	w.Y.Step(&w.X, 1, s.blend)
}

// rejoin brings the solver's own states up to date. After an overflow, steps stay in float64.
func (s *Solver) rejoin() {
	if w := &s.working; w.entered {
		finiteX, finiteY := w.X.Leave(), w.Y.Leave()
		if w.entered = false; !finiteX || !finiteY {
			w.loaded, w.unfit = false, true
		}
	}
}
