package terms

import (
	"context"
	"math"
	"slices"

	"github.com/saddle/saddle/internal/engine/convex"
	"github.com/saddle/saddle/internal/engine/run"
)

// The judge bounds the objective's error by weak duality. It moves −Σ Aᵢᵀyᵢ into the domain of f*, and each Aᵢx into that of gᵢ,
// and sums the gaps of the Fenchel-Young inequalities. If nothing had to move, that is a proof. Otherwise each miss counts
// times the distance to a solution, which is not known. The length of the point stands in for it.
type judge struct {
	*model
	gauge *gauge
	tol   float64
	// image says that x is a large array with a term on its gradient.
	image bool
	// scalable says that duals stay in their domains when they shrink towards 0, and that 0 is in that of f*.
	scalable bool
	// leastBound is that of the checks so far, and soundNoise the noise of the objective there.
	leastBound, soundNoise float64
	history
}

// A verdict is the judge's view of a point.
type verdict struct {
	run.Progress
	// bound is that on the objective's error, and is not relative.
	bound float64
	// miss is how far x is from being stationary, in the metric of the steps, or 0 if its part of the bound is proved.
	miss float64
	// rounded says that the residuals are no more than rounding could explain.
	rounded bool
	// lag is the ratio of x's part of the bound to the duals' part, for an image. It is otherwise NaN.
	lag float64
}

// proved reports whether the bound is a proof.
func (v *verdict) proved() bool { return v.miss == 0 && !math.IsNaN(v.Gap) }

func newJudge(m *model, g *gauge, tol float64) *judge {
	j := &judge{model: m, gauge: g, tol: tol, history: newHistory(len(m.terms)), scalable: !m.hasOwn(), leastBound: math.Inf(1)}
	j.image = m.x.n >= leastImage && slices.ContainsFunc(m.terms, func(t term) bool { return t.IsGradient() })
	for _, s := range [...]*side{&m.x, &m.y} {
		for k := range s.segments {
			j.scalable = j.scalable && s.segments[k].piece.BoundedBelow()
		}
	}
	return j
}

// assess judges the last point that was settled, which has come from the end of the last epoch.
func (j *judge) assess(z *point) verdict {
	sizes, iteration := j.latest().sizes, j.latest().iteration
	r := j.gauge.read(z, 1)
	v := j.weigh(r, sizes)
	if left := 1 - r.f.Shrinkage; j.scalable && 0 < left && left < 1 {
		shrunk := j.gauge.read(z, left)
		shrunk.f.SlopeMiss = convex.Miss{} // what is left of it is rounding
		proved := j.weigh(shrunk, sizes)
		if v.DualObjective, v.Gap = proved.DualObjective, proved.Gap; proved.WorstError <= v.WorstError {
			v = proved
		}
	}
	if v.WorstError <= j.tol && v.miss > 0 && !j.image {
		worst := j.gauge.worstMiss(z, j.columnWeights(sizes))
		v.WorstError, v.rounded = max(v.WorstError, worst, j.worstColumn(z)), v.rounded && worst <= finestResidual
	}
	if v.WorstError > j.tol && j.scalable && math.Abs(v.Objective) <= j.perfectFit && v.PrimalResidual <= finestResidual {
		j.provePerfect(z, &v)
	}
	if v.WorstError <= j.tol && v.PrimalResidual > 0 && !j.image {
		v.WorstError = max(v.WorstError, j.worstRow(z))
	}
	v.Stage, v.Steps, v.Iterations = run.PDHG, iteration, iteration
	return v
}

// provePerfect tries duals of 0 on a point whose objective is 0 but for rounding. Their gap is the objective less the sum of each
// function's own minimum. The run's duals give too loose a bound there: it is linear in the rounding, while a squared loss is quadratic in it.
func (j *judge) provePerfect(z *point, v *verdict) {
	r := j.gauge.read(z, 0)
	gap := r.f.Gap
	for _, t := range r.terms {
		gap += t.Gap
	}
	if math.Abs(gap) <= j.perfectFit {
		v.bound, v.miss, v.WorstError = max(gap, 0), 0, v.PrimalResidual
		v.DualObjective, v.Gap, v.rounded = min(v.Objective-gap, 0), 0, true
	}
}

// The signs of a problem that may have no minimum.
const (
	dualGrows = "a dual keeps growing, as it does if no x meets the constraints, or if they are very badly conditioned"
	xGrows    = "x keeps growing, as it does if there is no minimum, or if that is very far off"
	separable = "the logistic loss keeps falling along some direction, as it does if the data can be separated and there is no minimum"
)

// restless returns such a sign, or "". Small errors do not rule those problems out: a huge objective can hide a slope that never
// ends, or a constraint that cannot be met.
func (j *judge) restless(ctx context.Context, z *point, v *verdict) (sign string) {
	switch x, y := j.grown(); {
	case y && v.PrimalResidual > 0:
		return dualGrows
	case j.maySeparate(ctx, z, max(v.miss, j.gauge.residual)):
		return separable
	case x && v.miss > 0:
		return xGrows
	}
	return ""
}

// coupling bounds the sum of the sizes of the terms in ⟨Ax, y⟩.
func coupling(sizes []reach) (sum float64) {
	for _, size := range sizes {
		sum += float64(math.Sqrt(size.x) * math.Sqrt(size.y))
	}
	return sum
}

// sums are those of a reading over all the terms, and of the lengths that go with it.
type sums struct {
	convex.Tally
	// doubt is what the constraints' misses could add to the objective, and primalResidual the worst of them, relatively.
	doubt, primalResidual float64
	// x, y and travel are lengths in the metric of the steps. The last is how far x has lately moved.
	x, y, travel float64
}

func (j *judge) sum(r reading, sizes []reach) (s sums) {
	for k, t := range r.terms {
		s.Join(t)
		s.doubt += float64(math.Sqrt(t.PointMiss.Sum) * math.Sqrt(sizes[k].y))
		size, omega := j.floored(sizes, k), j.gauge.steps.weights[k].omega
		s.x, s.y, s.travel = s.x+float64(omega*sizes[k].x), s.y+size.y/omega, s.travel+float64(omega*square(j.travel(k)))
		s.primalResidual = max(s.primalResidual, ratio(math.Sqrt(t.PointMiss.Worst), math.Sqrt(size.x/float64(j.terms[k].Rows))))
	}
	s.x, s.y, s.travel = math.Sqrt(s.x), math.Sqrt(s.y), math.Sqrt(s.travel)
	return s
}

// weigh turns a reading into relative errors.
func (j *judge) weigh(r reading, sizes []reach) verdict {
	g, miss := j.sum(r, sizes), math.Sqrt(r.f.SlopeMiss.Sum)
	objective, gap := j.constant+r.f.Value+g.Value, r.f.Gap+g.Gap
	v := verdict{Progress: run.Unknown(0), miss: miss, lag: math.NaN()}
	v.PrimalResidual, v.DualResidual = g.primalResidual, ratio(miss, g.y)

	// The part of x is also at most its last step times its distance from a solution. A proof gives way to that only
	// if it is far looser, as it is where bounds are far off. A step can be too short for x to show it, or so long that x is lost
	// in its rounding.
	step := j.gauge.residual + float64(lastPlace*g.x)
	ofX, byStep := r.f.Gap+float64(farthest*miss*g.x), float64(step*j.distance(g))+float64(lastPlace*square(g.y))
	if miss > 0 && byStep < ofX || looseProof*byStep < ofX {
		ofX, v.miss = byStep, max(step, miss)
	}
	dualError := ratio(v.miss, g.y)
	if j.image && v.miss > 0 {
		dualError, v.lag = dualError/imageResidual, ofX/(g.Gap+g.doubt)
	}
	v.bound, v.rounded = max(g.Gap+ofX, 0)+g.doubt, max(v.PrimalResidual, dualError) <= finestResidual

	size, forgiven := math.Abs(objective)+r.guess, 0.0
	switch noise := j.noise(v.bound, r.f.Terms+g.Terms); {
	case size <= zeroish*noise && (j.dataSize == 0 || noise <= mostZero*j.dataSize):
		size += noise / max(math.Abs(j.tol), finestTol) // an objective that is 0 but for rounding has no relative error
	case noise <= mostForgiven*size:
		forgiven = noise / max(math.Abs(j.tol), finestTol)
	default:
		v.bound += noise
	}
	if v.WorstError = max(ratio(v.bound, size+forgiven), v.PrimalResidual, dualError); math.IsNaN(v.WorstError) {
		v.WorstError = math.Inf(1)
	}
	if !r.unknown {
		v.Objective = objective
	}
	if miss == 0 && finite(gap) && !j.hasOwn() {
		if v.DualObjective = objective + min(g.Cross-gap-float64(rounding*(coupling(sizes)+r.f.Terms+g.Terms)), 0); v.PrimalResidual == 0 {
			v.Gap = ratio(max(gap, 0), size)
		}
	}
	return v
}

// distance returns what is taken for that from x to a solution.
func (j *judge) distance(s sums) float64 {
	if !j.image {
		return farthest * s.x
	}
	return max(imageDistance*s.x, farEntries*s.x/math.Sqrt(float64(j.x.n)), travelsLeft*s.travel)
}

// noise returns the rounding of the objective, at a point with some bound and some size of its gaps' terms. A point that has
// run far off since the bound was least gains no more excuse by that.
func (j *judge) noise(bound, terms float64) float64 {
	noise := float64(rounding*(coupling(j.latest().sizes)+terms)) + float64(vanished*j.peakCoupling)
	if bound < j.leastBound {
		j.leastBound, j.soundNoise = bound, noise
	}
	return min(noise, relapse*j.soundNoise)
}

// floored returns a term's squared lengths, or those at which a side counts as having vanished.
func (j *judge) floored(sizes []reach, k int) reach {
	return reach{max(sizes[k].x, shortest*shortest*j.peak[k].x), max(sizes[k].y, shortest*shortest*j.peak[k].y)}
}

func ratio(a, b float64) float64 {
	if a == 0 {
		return 0
	}
	return a / b
}
