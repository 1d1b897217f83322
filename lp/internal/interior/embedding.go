package interior

import "github.com/saddle/saddle/internal/machine/panel"

// An embedding is the homogeneous one, which keeps Q as Goulart and Chen do. It multiplies the limits and the costs by a
// variable τ ≥ 0, and gives the gap a slack κ ≥ 0. So it can grow or shrink the whole point at will, and its residuals fall just as
// fast as its products. If there is no optimum, τ falls to 0 and the point becomes a ray.
//
// The iterate is kept divided by τ. A step that is to take the fraction η off the residuals, and to change τ by Δτ, is then an
// ordinary one with two differences: it takes off the fraction η + Δτ, and each product is to fall by a further 2Δτ of itself.
// Going α of the way along it moves the divided iterate by α/(1 + αΔτ).
type embedding struct {
	tau, kappa float64 // κ is divided by τ too

	// These describe the step in hand. The residuals are held multiplied by share, which is η + Δτ.
	eta, dTau, share float64
	change           float64 // of τ·κ

	// These are what each unit of Δτ adds to du and h, and to the miss of the gap's equation.
	du, h []float64
	slope float64
}

func (e *embedding) dKappa() float64 { return e.change - float64(e.kappa*e.dTau) }

// divided returns how far a step of the given length moves the divided iterate.
func (e *embedding) divided(length float64) float64 { return length / (1 + float64(length*e.dTau)) }

// longest returns the longest step, given how far the divided iterate may move.
func (e *embedding) longest(at lengths) float64 {
	fall := 1/min(at.primal, at.dual) - e.dTau
	return 1 / max(fall, -e.dKappa()/e.kappa, 0.5)
}

// embed makes the embedding, with κ on the central path.
func (it *iterate) embed() {
	it.embedding = &embedding{tau: 1, share: 1, kappa: it.now.product / float64(it.degree()), du: make([]float64, len(it.du)), h: make([]float64, len(it.h))}
}

// embeddedStep is predictAndCorrect with the embedding.
func (it *iterate) embeddedStep() (length float64, exact bool) {
	e := it.embedding
	it.setGrowth()
	e.eta, e.dTau, e.change = 1, 0, -e.kappa
	it.tilt(0)
	it.direction(aim{kind: predictor}, it.rough)
	left := 1 - min(it.closeGap(), 1)

	sigma := max(left*left*left, leastCentring)
	mu := sigma * (it.now.product + e.kappa) / float64(it.degree()+1)
	e.eta, e.change = 1-sigma, mu-e.kappa-float64(e.dTau*e.dKappa())
	it.tilt(e.dTau * (1 + e.dTau)) // what the division has added to the predictor's second-order term
	_, exact = it.direction(aim{kind: corrector, mu: mu}, true)
	return it.closeGap(), exact
}

// setGrowth finds the step for a unit of Δτ. It is twice a predictor that takes off half of the residuals.
func (it *iterate) setGrowth() {
	e := it.embedding
	e.eta, e.dTau = 0.5, 0
	it.tilt(0)
	it.direction(aim{kind: predictor}, true)
	for k := range e.du {
		e.du[k], e.h[k] = 2*it.du[k], 2*it.h[k]
	}
	e.slope = float64(2*it.drift()) - it.now.product - e.kappa
}

// closeGap changes Δτ so that the step meets the equation of the gap. It returns the longest step.
func (it *iterate) closeGap() float64 {
	e, product := it.embedding, it.now.product
	change := it.product(lengths{1, 0}) + it.product(lengths{0, 1}) - float64(2*product)
	more := -(float64(e.share*product) + change + it.drift() + e.dKappa() + float64(e.eta*e.kappa)) / e.slope
	e.dTau += more
	it.tilt(-2 * more)
	panel.AddScaled(it.du, more, e.du)
	panel.AddScaled(it.h, more, e.h)
	return e.longest(it.follow(furthestGrowth))
}

// tilt makes the step in hand change each product by a further multiple of itself, and brings the residuals to their share.
func (it *iterate) tilt(multiple float64) {
	e := it.embedding
	share := e.eta + e.dTau
	if share == 0 {
		share = leastCentring // or the residuals would be lost
	}
	factor := share / e.share
	for _, c := range it.cones {
		c.tilt(multiple, factor)
	}
	panel.Scale(it.residual, factor)
	e.share = share
}

// drift returns what the step adds to the gap through the residuals as they stand.
func (it *iterate) drift() float64 {
	n := it.n
	total := panel.Dot(it.residual[:n], it.du[:n]) - panel.Dot(it.residual[n:], it.du[n:])
	for _, c := range it.cones {
		total += c.drift()
	}
	return total / it.embedding.share
}

// advance takes a step of the given length, and returns how far the divided iterate is to move.
func (e *embedding) advance(length float64) lengths {
	growth, divided := 1+float64(length*e.dTau), e.divided(length)
	e.tau, e.kappa = e.tau*growth, (e.kappa+float64(length*e.dKappa()))/growth
	e.share = 1 // the next residuals are whole
	return lengths{divided, divided}
}
