package coordinate

import "math"

// Penalty is λ‖x‖₁ + μ‖x‖²/2, perhaps on x ≥ 0 only.
type Penalty struct {
	Lambda, Ridge float64
	Nonnegative   bool
}

// Value returns the penalty of x.
func (p Penalty) Value(x []float64) (total float64) {
	for _, v := range x {
		total += float64(math.Abs(v) * (p.Lambda + float64(p.Ridge*math.Abs(v)/2)))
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
func (p Penalty) Bound(square, product float64, slopes []float64) (bound, shrink float64) {
	var hardest, excess float64
	for _, slope := range slopes {
		if push := p.push(slope); !(push <= p.Lambda) {
			hardest, excess = max(hardest, push), excess+float64((push-p.Lambda)*(push-p.Lambda))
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

// minimise returns a coefficient's best value, given the misfit's slope at x and its curvature.
func (p Penalty) minimise(x, slope, curvature float64) float64 {
	switch pull := float64(curvature*x) - slope; {
	case curvature <= 0:
	case pull > p.Lambda:
		return (pull - p.Lambda) / (curvature + p.Ridge)
	case pull < -p.Lambda && !p.Nonnegative:
		return (pull + p.Lambda) / (curvature + p.Ridge)
	}
	return 0
}
