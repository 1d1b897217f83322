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
	// miss is the length by which −Σ Aᵢᵀyᵢ lies outside the domain of f*, in the metric of the steps.
	miss float64
	// rounded says that the residuals are no more than rounding could explain.
	rounded bool
	// lag is the ratio of the part of that which is x's to the duals' part, for an image. It is otherwise NaN.
	lag float64
}

func newJudge(m *model, g *gauge, tol float64) *judge {
	j := &judge{model: m, gauge: g, tol: tol, history: newHistory(len(m.terms)), scalable: !m.hasOwn(), leastBound: math.Inf(1)}
	j.image = m.x.n >= leastImage && slices.ContainsFunc(m.terms, func(t term) bool { return t.IsGradient() })
	for _, s := range [...]*side{&m.x, &m.y} {
		for k := 0; j.scalable && k < len(s.segments); k++ {
			j.scalable = s.segments[k].piece.BoundedBelow()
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
	v.Stage, v.Steps, v.Iterations = run.PDHG, iteration, iteration
	return v
}

// restless looks for the signs of a problem with no minimum, which small errors do not rule out, and names any that it finds. A huge
// objective can hide a slope that never ends, or a constraint that cannot be met, but x or a dual then keeps growing.
func (j *judge) restless(ctx context.Context, z *point, v *verdict) (sign string) {
	switch x, y := j.grown(); {
	case y && v.PrimalResidual > 0:
		return "a dual grows without bound, as it does if no x meets the constraints"
	case j.maySeparate(ctx, z, max(v.miss, j.gauge.residual)):
		return "the logistic loss keeps falling along some direction, as it does if the data can be separated"
	case x && v.DualResidual > 0:
		return "x grows without bound, as it does if the objective falls without end"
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

// weigh turns a reading into relative errors.
func (j *judge) weigh(r reading, sizes []reach) verdict {
	v := verdict{Progress: run.Unknown(0), lag: math.NaN()}
	var objective, gap, cross, doubt float64 // of the terms
	terms := r.f.Terms
	var x, y, travel float64 // squared lengths, in the metric of the steps
	v.PrimalResidual = 0
	for k, t := range r.terms {
		objective, gap, cross = objective+t.Value, gap+t.Gap, cross+t.Cross
		terms += t.Terms
		doubt += float64(math.Sqrt(t.PointMiss.Sum) * math.Sqrt(sizes[k].y))
		size, omega := j.floored(sizes, k), j.gauge.steps.weights[k].omega
		x, y, travel = x+float64(omega*sizes[k].x), y+size.y/omega, travel+float64(omega*square(j.travel(k)))
		v.PrimalResidual = max(v.PrimalResidual, ratio(math.Sqrt(t.PointMiss.Worst), math.Sqrt(size.x/float64(j.terms[k].Rows))))
	}
	objective += j.constant + r.f.Value
	miss, length := math.Sqrt(r.f.SlopeMiss.Sum), math.Sqrt(x)
	v.DualResidual = ratio(miss, math.Sqrt(y))

	ofX, dualError := r.f.Gap+float64(farthest*miss*length), v.DualResidual
	if j.image && miss > 0 {
		// The part of x is also at most its last step times its distance from a solution, which for an image is far below its length.
		distance := max(imageDistance*length, farEntries*length/math.Sqrt(float64(j.x.n)), travelsLeft*math.Sqrt(travel))
		ofX, dualError = min(ofX, j.gauge.residual*distance), dualError/imageResidual
		v.lag = ofX / (gap + doubt)
	}
	v.bound = max(gap+ofX, 0) + doubt

	// An objective that is 0 but for rounding has no relative error. A point that has run far off gains no more excuse by that.
	noise := float64(rounding*(coupling(sizes)+terms)) + float64(vanished*j.peakCoupling)
	if v.bound < j.leastBound {
		j.leastBound, j.soundNoise = v.bound, noise
	}
	noise = min(noise, relapse*j.soundNoise)
	size := math.Abs(objective) + r.guess
	if noise <= mostForgiven*size || size <= zeroish*noise {
		size += noise / max(math.Abs(j.tol), finestTol)
	} else {
		v.bound += noise
	}
	if v.WorstError = max(ratio(v.bound, size), v.PrimalResidual, dualError); math.IsNaN(v.WorstError) {
		v.WorstError = math.Inf(1)
	}
	v.miss, v.rounded = miss, max(v.PrimalResidual, dualError) <= finestResidual
	if !r.unknown {
		v.Objective = objective
	}
	if miss == 0 && finite(gap+r.f.Gap) && !j.hasOwn() {
		if v.DualObjective = objective - (gap + r.f.Gap) + cross; v.PrimalResidual == 0 {
			v.Gap = ratio(v.bound, size)
		}
	}
	return v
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
