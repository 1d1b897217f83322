package halpern

import (
	"context"
	"math"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/machine/blocks"
	"github.com/saddle/saddle/internal/machine/layout"
	"github.com/saddle/saddle/internal/machine/simd"
)

// Most coordinates of an LP come to rest on a bound long before the end, and a step
// leaves them there. So between checks, steps move only a working set: the problem
// that is left when those at rest are held. They move its displacements from the anchor, for
// which float32 suffices. A check is a step of the whole problem, in float64. It alone decides
// a status, and it wakes any coordinate that was held too long.
const (
	// fade is the share of a gradient's drift that is remembered at the next check.
	fade = 0.5
	// firm is the leeway, in drifts, above which a coordinate is held.
	firm = 1
	// Making a working set costs some steps of the whole problem, and some of the set.
	wholeSteps, setSteps = 6, 60
	// lifetime is the number of checks over which a smaller set must repay that.
	lifetime = 2
	// coordinateWork is the work of a prox and a blend, in matrix entries.
	coordinateWork = 4
	// leastWork is the smallest step that has a working set. Below it the gain is about a tenth.
	leastWork = 10_000
	// firstWorkingSet is the iteration from which a run seems long enough to repay one.
	firstWorkingSet = 64
	// longestSingleEpoch is the steps after which the rounding of a displacement nears a step's size.
	longestSingleEpoch = 20_000
	// firstPreciseRun is the iteration from which a stall is worth steps in float64.
	firstPreciseRun = 4000
)

// workingSet is the iteration's state for the coordinates that are not held.
type workingSet struct {
	core.Part
	share float64 // of the work of a whole step; 0 if there is no set
	// loaded says that steps are to move the set, and entered that its states are ahead of the solver's.
	loaded, entered bool
	// Once the problem has been tried, it may be unfit for float32.
	tried, unfit bool
}

// watcher is what a side knows of its resting coordinates.
type watcher struct {
	rest    simd.Rest
	resting int          // the number with any leeway
	free    layout.Choice // room to list those that are not held
}

func (s *Solver) mayHaveWorkingSet() bool {
	w := &s.working
	if !w.tried {
		fits := s.p.Covers() || s.p.Packed && !s.p.Ranks.Any(!s.x.Matrix.FitsSingle())
		w.tried, w.unfit = true, !fits || s.p.Q != nil || s.work(1, 1) < leastWork
	}
	return !w.unfit
}

// work estimates that of a step which moves these shares of x and y.
func (s *Solver) work(x, y float64) float64 {
	columns, rows := s.x.Whole(), s.y.Whole()
	entries := float64(columns.Slots + rows.Slots)
	return float64(entries*x*y) + float64(float64(coordinateWork*columns.Len)*x) + float64(float64(coordinateWork*rows.Len)*y)
}

// chooseWorkingSet chooses the working set, if any, for the steps up to the next check. The
// error is that of the last step.
func (s *Solver) chooseWorkingSet(ctx context.Context, err float64) {
	x, y, t, w := &s.x, &s.y, &s.Point, &s.working
	if !s.mayHaveWorkingSet() {
		return
	}
	var freeX, freeY float64
	if s.p.Packed {
		freeX, freeY = x.watch(t.X, t.Gradient), y.watch(t.Y, t.Activity)
	}
	// A stalled run may be tending to a ray, which needs all the digits.
	if s.Iterations < firstWorkingSet || s.epoch.steps > longestSingleEpoch || err == 0 || s.paused() && s.Iterations > firstPreciseRun {
		w.share, w.loaded = 0, false
		return
	}
	share, steps := s.work(freeX, freeY)/s.work(1, 1), float64(checkInterval(s.Iterations))
	cost := wholeSteps + float64(setSteps*share)
	// The whole problem is a set that nothing can wake.
	pays := (1-share)*steps > cost && freeX > 0 && freeY > 0
	if w.share == 0 || s.p.Packed && (x.woke(&w.X) || y.woke(&w.Y)) || pays && float64((w.share-share)*steps)*lifetime > cost {
		if !pays {
			share = 1
		}
		s.restrict(ctx, share)
	}
	if w.share > 0 && !w.loaded {
		s.load(err)
	}
}

func (s *Solver) restrict(ctx context.Context, share float64) {
	w := &s.working
	if w.share, w.loaded = share, false; !s.p.Packed {
		s.p.Cover(&w.Part) // a stencil has no way to hold any
	} else if s.p.Restrict(ctx, &w.Part, s.x.selection(share == 1), s.y.selection(share == 1)) != nil {
		w.share = 0 // the run is about to end
	}
}

// load prepares the working set for steps from the anchor. Displacements are magnified by the
// error's inverse, so that they stay far from overflow and underflow.
func (s *Solver) load(err float64) {
	x, y, w := &s.x, &s.y, &s.working
	productX, productY := s.Point.Gradient, s.Point.Activity
	if s.epoch.steps > 0 { // Point has left the anchor, and its products have served
		x.MulVec(productX, y.anchor)
		y.MulVec(productY, x.anchor)
	}
	zoomX, zoomY := x.zoom(err), y.zoom(err)
	w.loaded = w.X.Load(x.origin(productX, zoomX, zoomY)) && w.Y.Load(y.origin(productY, zoomY, zoomX))
	w.unfit = !w.loaded
}

func (s *side) zoom(err float64) float64 {
	_, exponent := math.Frexp(err * math.Sqrt(s.step))
	return math.Ldexp(1, -exponent)
}

func (s *side) origin(product []float64, zoom, otherZoom float64) simd.Origin {
	return simd.Origin{Anchor: s.anchor, Product: product, Scale: s.scale, Step: s.step, Sign: s.Sign, Zoom: zoom, OtherZoom: otherZoom}
}

// watch measures the leeways, and returns the share of the coordinates that cannot
// be held.
func (s *side) watch(z, gradient []float64) float64 {
	if s.rest.Last == nil {
		s.rest = simd.Rest{Last: s.Vector(), Drift: s.Vector(), Leeway: s.Vector(), Sign: s.Sign, Fade: fade, Margin: firm}
	}
	s.rest.Z, s.rest.Gradient, s.rest.State, s.rest.Anchor = z, gradient, s.state, s.anchor
	s.Each(&s.rest)
	sums := s.Sums()
	s.resting = int(sums[0])
	return 1 - sums[1]/float64(max(s.Whole().Len, 1))
}

// woke reports whether a coordinate outside the part has stopped resting.
func (s *side) woke(part *blocks.SingleSide) bool {
	awake := 0 // within the part
	for _, i := range part.Order {
		if !(s.rest.Leeway[i] > 0) {
			awake++
		}
	}
	return s.Ranks.Count(awake) < s.Whole().Len-s.resting
}

// selection lists all the coordinates, or those that cannot be held. One of those that is at rest stays so
// while all its neighbours are held.
func (s *side) selection(all bool) layout.Choice {
	if s.free.Rows == nil {
		s.free = layout.Choice{Rows: make(layout.Order, s.Len()), Idle: make([]bool, s.Len())}
	}
	rows, idle, n := s.free.Rows, s.free.Idle, 0
	if all {
		for i := range rows {
			rows[i] = uint32(i)
		}
		return layout.Choice{Rows: rows}
	}
	for i, leeway := range s.rest.Leeway {
		if rows[n], idle[n] = uint32(i), leeway > 0; !(leeway > firm) {
			n++
		}
	}
	return layout.Choice{Rows: rows[:n], Idle: idle[:n]}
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
