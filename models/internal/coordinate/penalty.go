package coordinate

import "math"

// Penalty is λ‖x‖₁ + μ‖x‖²/2, perhaps on x ≥ 0 only.
type Penalty struct {
	Lambda, Ridge float64
	// Factors, if not nil, multiply both for each coefficient.
	Factors     []float64
	Nonnegative bool
}

func (p Penalty) factor(j int) float64 {
	if p.Factors == nil {
		return 1
	}
	return p.Factors[j]
}

// lambda returns the λ of coefficient j, and ridge its μ.
func (p Penalty) lambda(j int) float64 { return float64(p.factor(j) * p.Lambda) }
func (p Penalty) ridge(j int) float64  { return float64(p.factor(j) * p.Ridge) }

// on returns the penalty of a set of the coefficients.
func (p Penalty) on(set []int) Penalty {
	if p.Factors != nil {
		p.Factors = pick(p.Factors, set)
	}
	return p
}

// stopsAtZero reports whether coefficient j meets a kink or a bound there.
func (p Penalty) stopsAtZero(j int) bool { return p.Nonnegative || p.factor(j) > 0 }

// Value returns the penalty of x.
func (p Penalty) Value(x []float64) (total float64) {
	for j, v := range x {
		total += float64(p.factor(j) * math.Abs(v) * (p.Lambda + float64(p.Ridge*math.Abs(v)/2)))
	}
	return total
}

// push returns how hard a slope of the misfit pushes a coefficient away from 0.
func (p Penalty) push(slope float64) float64 {
	if p.Nonnegative {
		return -slope
	}
	return math.Abs(slope)
}

// Bound returns a lower bound on ‖Ax − d‖²/2 plus the penalty. For any y it takes ‖y‖², ⟨d, y⟩ and Aᵀy. The dual
// objective is −‖y‖²/2 − ⟨d, y⟩ less the penalty's conjugate, which is 0 once y has shrunk by the factor that is returned.
// It is a bound only if y pushes no unpenalised coefficient, which the caller must see to.
func (p Penalty) Bound(square, product float64, slopes []float64) (bound, shrink float64) {
	var hardest, excess float64
	for j, slope := range slopes {
		if push, factor := p.push(slope), p.factor(j); !(push <= p.lambda(j)) && factor > 0 {
			hardest, excess = max(hardest, push/factor), excess+(push-p.lambda(j))*(push-p.lambda(j))/factor
		}
	}
	shrink = 1
	if hardest != 0 {
		shrink = p.Lambda / hardest
	}
	bound = -shrink * (float64(shrink*square/2) + product)
	if whole := float64(-square/2) - product - excess/(2*p.Ridge); p.Ridge > 0 && whole > bound {
		return whole, 1
	}
	return bound, shrink
}

// minimise returns the best value of coefficient j, given the misfit's slope at x and its curvature.
func (p Penalty) minimise(j int, x, slope, curvature float64) float64 {
	switch pull, lambda := float64(curvature*x)-slope, p.lambda(j); {
	case curvature <= 0:
	case pull > lambda:
		return (pull - lambda) / (curvature + p.ridge(j))
	case pull < -lambda && !p.Nonnegative:
		return (pull + lambda) / (curvature + p.ridge(j))
	}
	return 0
}
