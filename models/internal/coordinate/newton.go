package coordinate

import (
	"math"
	"slices"

	"github.com/saddle/saddle/internal/machine/panel"
	"github.com/saddle/saddle/internal/machine/simd"
	"github.com/saddle/saddle/models/internal/table"
)

// newton is the SVM's augmented Lagrangian method, for few features. A proximal step of length σ on the dual moves each
// multiplier to clamp(centre − σ·slack), at the x that equals their combination. That x minimises a piecewise
// quadratic, which Newton's method does in a few steps: only the samples near the margin add to the Hessian.
type newton struct {
	spent int64   // by coordinate descent
	step  float64 // σ, or 0 before the first in a fit

	set                 []*sample
	centres, rates      []float64 // of each sample's multiplier, and of its slack along the direction
	centreB             float64
	gradient, direction []float64 // the intercept's entry is the last
	hessian             cholesky
}

// newtonPrice returns the work that the method is expected to take.
func (s *SVM) newtonPrice() float64 {
	n := s.table.Width
	switch {
	case float64(n)*float64(n) > mostGram(s.table):
		return math.Inf(1)
	case s.table.Work() < smallWork:
		return 0
	}
	if s.squared { // about half of the samples have curvature
		return float64(smoothSteps*choleskyWork(n)) + float64(smoothGrams*s.table.GramWork(s.table.Lines/2, n, s.table.Entries()/2))
	}
	return newtonSteps * (choleskyWork(n) + s.table.GramWork(n, n, n*(s.table.Entries()/s.table.Lines)))
}

func (s *SVM) solveByNewton(set []*sample, r *round) {
	n := s.table.Width
	if !r.Fits(16 * int64(n) * int64(n)) {
		return
	}
	s.x, s.set = slices.Clone(s.x), set
	s.centres, s.rates = make([]float64, len(set)), make([]float64, len(set))
	s.gradient, s.direction = make([]float64, n+1), make([]float64, n+1)
	longest := longestStep / (s.lambda * float64(len(s.samples)))
	// A new set starts some way back, as its new samples are far from their optima.
	s.step = min(max(firstStep/s.meanSquare, s.step/(stepGrowth*stepGrowth)), longest)
	if s.squared {
		s.step = longest // the dual is curved enough as it is
	}
	s.recentre()
	for steps, settled := 0, false; steps < mostNewtonSteps && !r.Spent(); steps++ {
		gap, distance := s.moveMultipliers(r)
		if r.done(gap+distance+s.imbalanceGap()) && steps > 0 {
			return
		}
		if settled || steps > 0 && distance <= reduction*gap {
			s.step = min(stepGrowth*s.step, longest)
			s.recentre()
			s.moveMultipliers(r)
		}
		if !s.findDirection(r) {
			return
		}
		settled = s.searchLine(r)
		r.Steps++
	}
}

func (s *SVM) recentre() {
	for k, e := range s.set {
		s.centres[k] = e.alpha
	}
	s.centreB = s.b
}

// damping returns the factor by which a sample's softness shortens a proximal step.
func (s *SVM) damping(e *sample) float64 {
	if !s.squared {
		return 1
	}
	return 1 / (1 + float64(s.step*e.softness))
}

// stiffness returns the weight of the intercept's proximal term. It keeps the Hessian definite when no sample is near the margin.
func (s *SVM) stiffness() float64 { return 1 / (s.step * s.meanSquare * s.meanSquare) }

// moveMultipliers sets them, and the gradient, for the present point. It returns the two parts of the duality gap:
// that of the samples, and half the squared distance from x to the combination.
func (s *SVM) moveMultipliers(r *round) (gap, distance float64) {
	for k, e := range s.set {
		r.Add(2 + s.setAlpha(e, simd.Clamp((s.centres[k]-float64(s.step*e.slack))*s.damping(e), 0, e.bound)))
		gap += e.gap()
	}
	n := len(s.x)
	copy(s.gradient, s.x)
	panel.AddScaled(s.gradient[:n], -1, s.combination)
	if s.constant > 0 {
		s.gradient[n] = float64(s.stiffness()*(s.b-s.centreB)) - s.imbalance
	}
	return gap, float64(panel.Dot(s.gradient[:n], s.gradient[:n]) / 2)
}

// findDirection reports whether it has finished.
func (s *SVM) findDirection(r *round) bool {
	var near table.Selection
	for _, e := range s.set {
		if 0 < e.alpha && e.alpha < e.bound {
			near.Lines, near.Weights = append(near.Lines, e.line), append(near.Weights, s.step*s.damping(e))
		}
	}
	n, h := len(s.x), &s.hessian
	h.resize(n + 1)
	s.table.Gram(h.values, n+1, near, all(n), r.stopped)
	border := make([]float64, n)
	h.row(n)[0] = 1
	if s.constant > 0 {
		s.table.Combine(border, near.Lines, near.Weights)
		h.row(n)[0] = sum(near.Weights) + s.stiffness()
	}
	for j, v := range border {
		h.row(j)[0]++
		h.row(j)[n-j] = v
	}
	if !h.factor(r.stopped) {
		return false
	}
	clear(s.direction)
	panel.AddScaled(s.direction, -1, s.gradient)
	h.solve(s.direction)
	for k, e := range s.set {
		s.rates[k] = e.sign * (s.table.Dot(e.line, s.direction) + s.direction[n])
	}
	r.Add(len(s.set) * s.table.LineWork())
	return true
}

// searchLine moves to near the least point along the direction. It reports whether that was a whole step within one
// quadratic piece, which ends on the minimum.
func (s *SVM) searchLine(r *round) (settled bool) {
	const accuracy, whole, mostTries = 0.01, 1e-6, 30
	n := len(s.x)
	first := panel.Dot(s.gradient, s.direction)
	if !(first < 0) {
		return true
	}
	smooth := panel.Dot(s.direction[:n], s.direction[:n]) + float64(s.stiffness()*s.direction[n]*s.direction[n])
	lo, hi, length := 0.0, math.Inf(1), 1.0
	for try := range mostTries {
		slope, curvature := first+float64(length*smooth), smooth
		for k, e := range s.set {
			rate := s.rates[k]
			damping := s.damping(e)
			alpha := float64((s.centres[k] - float64(s.step*(e.slack+float64(length*rate)))) * damping)
			switch {
			case alpha <= 0:
				alpha = 0
			case alpha >= e.bound:
				alpha = e.bound
			default:
				curvature += float64(s.step * damping * rate * rate)
			}
			slope -= float64((alpha - e.alpha) * rate)
		}
		r.Add(3 * len(s.set))
		if math.Abs(slope) <= -accuracy*first {
			settled = try == 0 && math.Abs(slope) <= -whole*first
			break
		}
		if slope < 0 {
			lo = length
		} else {
			hi = length
		}
		if length -= slope / curvature; !(lo < length && length < hi) {
			length = lo + float64((hi-lo)/4)
		}
	}
	panel.AddScaled(s.x, length, s.direction)
	s.b += float64(length * s.direction[n])
	for k, e := range s.set {
		e.slack += float64(length * s.rates[k])
	}
	return settled
}
