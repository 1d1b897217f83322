package coordinate

import (
	"math"
	"slices"

	"github.com/saddle/saddle/internal/engine/effort"
	"github.com/saddle/saddle/internal/machine/panel"
	"github.com/saddle/saddle/internal/machine/simd"
	"github.com/saddle/saddle/models/internal/table"
)

// SVM minimises λ‖x‖²/2 + Σ wᵢ·max(0, 1 − dᵢ(Aᵢx + b)), for weights that add up to 1. It works on that over λ, by
// descent on the dual with shrinking, as LIBLINEAR does. Each sample has a multiplier 0 ≤ αᵢ ≤ wᵢ/λ, and x = Σ αᵢdᵢAᵢ.
//
// If the hinge is squared, a multiplier has no upper bound, and the dual objective loses αᵢ²·λ/(4wᵢ).
//
// An intercept asks for Σ αᵢdᵢ = 0. The method of multipliers meets that, with b for its multiplier.
type SVM struct {
	table   *table.Table
	samples []sample
	lambda  float64
	squared bool
	// constant is the square of the intercept's feature, or 0 for none.
	constant, meanSquare float64

	// combination is Σ αᵢdᵢAᵢ, and imbalance is Σ αᵢdᵢ.
	combination []float64
	imbalance   float64
	// x is the combination itself, except after Newton's method.
	x []float64
	b float64

	objective, gap float64 // over λ
	shuffler
	newton
}

type sample struct {
	line int
	// slack is the margin less 1, when it was last found.
	sign, square, alpha, slack float64
	// cost is wᵢ/λ. For the hinge that is the multiplier's bound. For its square, softness is the dual's curvature in the multiplier.
	cost, bound, softness float64
}

func (e *sample) setCost(cost float64, squared bool) {
	if e.cost, e.bound = cost, cost; squared {
		e.bound, e.softness = math.Inf(1), 0.5/cost
	}
}

// loss returns the sample's part of the objective.
func (e *sample) loss() float64 {
	switch {
	case e.slack >= 0:
		return 0
	case e.softness > 0:
		return float64(e.cost * e.slack * e.slack)
	}
	return float64(-e.cost * e.slack)
}

// slope returns that of minus the dual objective, along the multiplier.
func (e *sample) slope() float64 { return e.slack + float64(e.softness*e.alpha) }

// NewSVM starts at x = 0. Nil weights are all the same.
func NewSVM(t *table.Table, signs, weights []float64, intercept, squared bool) *SVM {
	chosen := t.Select(weights)
	s := &SVM{table: t, lambda: 1, squared: squared, combination: make([]float64, t.Width)}
	s.x, s.samples = s.combination, make([]sample, len(chosen.Lines))
	total := sum(chosen.Weights)
	for k, i := range chosen.Lines {
		s.samples[k] = sample{line: i, sign: signs[i], square: t.Square(i)}
		s.samples[k].setCost(chosen.Weights[k]/total, squared)
		s.meanSquare += float64(s.samples[k].cost * s.samples[k].square)
	}
	if s.meanSquare == 0 {
		s.meanSquare = 1
	}
	if intercept {
		s.constant = interceptWeight * s.meanSquare
	}
	return s
}

// LargestLambda returns the least λ at which no sample is beyond the hinge's margin, without an intercept.
func (s *SVM) LargestLambda() (largest float64) {
	x := make([]float64, s.table.Width)
	for _, e := range s.samples {
		s.table.AddTo(x, e.sign*e.cost*s.lambda, e.line)
	}
	for _, e := range s.samples {
		largest = max(largest, math.Abs(s.table.Dot(e.line, x)))
	}
	return largest
}

// SetLambda starts a fit from the last, with each multiplier in proportion to its cost.
func (s *SVM) SetLambda(lambda float64) {
	ratio := s.lambda / lambda
	for k := range s.samples {
		s.samples[k].setCost(s.samples[k].cost*ratio, s.squared)
		s.samples[k].alpha *= ratio
	}
	s.x = slices.Clone(s.x)
	for j := range s.combination {
		s.combination[j] *= ratio
	}
	s.lambda, s.imbalance, s.step = lambda, ratio*s.imbalance, 0
}

func (s *SVM) slackOf(e *sample) float64 {
	return float64(e.sign*(s.table.Dot(e.line, s.x)+s.b)) - 1
}

// gap returns the sample's part of the duality gap.
func (e *sample) gap() float64 {
	switch {
	case e.slack > 0:
		return float64(e.alpha * (e.slack + float64(e.softness*e.alpha/2)))
	case e.softness > 0:
		return float64(e.cost * e.slope() * e.slope())
	}
	return float64((e.alpha - e.bound) * e.slack)
}

// Measure returns the objective, and a lower bound on it.
func (s *SVM) Measure(meter *effort.Meter, _ float64) (primal, dual float64) {
	primal = panel.Dot(s.x, s.x) / 2
	origin := primal == 0
	for k := range s.samples {
		e := &s.samples[k]
		if e.slack = float64(e.sign*s.b) - 1; !origin {
			e.slack = s.slackOf(e)
		}
		primal += e.loss()
	}
	meter.Add(s.table.Work())
	dual = s.dualObjective(meter)
	s.objective, s.gap = primal, primal-dual
	return s.lambda * primal, s.lambda * dual
}

// dualObjective returns Σ αᵢ − ‖Σ αᵢdᵢAᵢ‖²/2, less any softness. With an intercept it first shrinks the heavier class's multipliers to balance.
func (s *SVM) dualObjective(meter *effort.Meter) float64 {
	var total, imbalance, soft float64
	for _, e := range s.samples {
		total, imbalance = total+e.alpha, imbalance+float64(e.sign*e.alpha)
		soft += float64(e.softness * e.alpha * e.alpha)
	}
	x := s.combination
	if s.constant > 0 && imbalance != 0 {
		heavier, excess := math.Copysign(1, imbalance), math.Abs(imbalance)
		cut := 2 * excess / (total + excess)
		x, total = slices.Clone(x), total-excess
		for _, e := range s.samples {
			if e.sign == heavier && e.alpha != 0 {
				s.table.AddTo(x, -cut*e.alpha*e.sign, e.line)
				soft -= float64(cut * (2 - cut) * e.softness * e.alpha * e.alpha)
				meter.Add(s.table.LineWork())
			}
		}
	}
	return total - float64((panel.Dot(x, x)+soft)/2)
}

// Advance takes a round from the point that was last measured.
func (s *SVM) Advance(meter *effort.Meter, tol float64) {
	r := newRound(meter, s.table, s.objective, s.gap, tol)
	if price := s.newtonPrice(); s.step > 0 || price <= float64(s.spent) {
		s.solveByNewton(s.workingSet(), r)
		return
	} else if price < float64(r.end-r.Work) {
		r.end = r.Work + int64(price) - s.spent
	}
	before := r.Work
	s.descend(s.workingSet(), r)
	s.spent += r.Work - before
}

// violation returns how far a sample's slack is on the side that its multiplier could move towards.
func (e *sample) violation() float64 {
	switch e.alpha {
	case 0:
		return -e.slack
	case e.bound:
		return e.slack
	}
	return math.Abs(e.slope())
}

// workingSet leaves out the samples that are further inside their bounds than any is in error. It also leaves out those
// that the gap proves to stay there.
func (s *SVM) workingSet() []*sample {
	worst := 0.0
	for k := range s.samples {
		worst = max(worst, s.samples[k].violation())
	}
	set := make([]*sample, 0, len(s.samples))
	for k := range s.samples {
		e := &s.samples[k]
		inside := -e.violation()
		if screened := inside > 0 && s.constant == 0 && inside*inside > 2*s.gap*e.square; inside <= worst && !screened {
			set = append(set, e)
		}
	}
	return set
}

// setAlpha returns the work.
func (s *SVM) setAlpha(e *sample, alpha float64) int {
	if alpha == e.alpha {
		return 0
	}
	step := float64((alpha - e.alpha) * e.sign)
	s.table.AddTo(s.combination, step, e.line)
	e.alpha, s.imbalance = alpha, s.imbalance+step
	return s.table.LineWork()
}

// descend visits the set in random order, and drops samples by the rule that chose it.
func (s *SVM) descend(set []*sample, r *round) {
	s.x = s.combination
	lastWorst, lineWork := math.Inf(1), s.table.LineWork()
	for len(set) > 0 && !r.over() {
		var gap, worst float64
		r.Add(len(set) * lineWork)
		// Neighbours are visited together, so that they come from memory together.
		run := min(1+len(set)/leastRuns, longestRun)
		for _, first := range s.shuffled(len(set), run) {
			for k := first; k < min(first+run, len(set)); k++ {
				e := set[k]
				e.slack = s.slackOf(e)
				violation := e.violation()
				if -violation > lastWorst {
					set[k] = nil
				} else if violation > 0 {
					gap, worst = gap+e.gap(), max(worst, violation)
					before := s.imbalance
					r.Add(s.setAlpha(e, simd.Clamp(e.alpha-e.slope()/(e.square+s.constant+e.softness), 0, e.bound)))
					s.b += float64(s.constant * (s.imbalance - before))
				}
			}
		}
		r.Steps++
		set, lastWorst = slices.DeleteFunc(set, func(e *sample) bool { return e == nil }), worst
		s.b += float64(s.constant * s.imbalance)
		if r.done(gap + s.imbalanceGap()) {
			return
		}
	}
}

// imbalanceGap estimates what it costs the dual objective to balance the multipliers.
func (s *SVM) imbalanceGap() float64 {
	if s.constant == 0 {
		return 0
	}
	return float64(math.Abs(s.imbalance) * (1 + math.Abs(s.b)))
}

// Patience returns the work by which Newton's method will have had its chance, if it is to have one.
func (s *SVM) Patience() float64 {
	if price := s.newtonPrice(); !math.IsInf(price, 0) {
		return chances * price
	}
	return 0
}

// Point returns the coefficients, followed by any intercept.
func (s *SVM) Point() []float64 {
	if s.constant == 0 {
		return slices.Clone(s.x)
	}
	return slices.Concat(s.x, []float64{s.b})
}

// Duals returns −λαᵢ for each row.
func (s *SVM) Duals() []float64 {
	y := make([]float64, s.table.Lines)
	for _, e := range s.samples {
		y[e.line] = -s.lambda * e.alpha
	}
	return y
}
