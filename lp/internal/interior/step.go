package interior

import (
	"math"

	"github.com/saddle/saddle/lp/internal/kkt"
)

// step takes one, and reports whether it could.
func (it *iterate) step() bool {
	it.rebalance()
	for try := 0; try <= mostTries; try++ {
		if !it.scaleAndFactor() {
			return false
		}
		at, exact := it.findStep()
		if !exact {
			it.stiffen()
			continue
		}
		it.relax()
		if it.embedding != nil {
			at = it.embedding.advance(at.primal)
		}
		it.move(at)
		it.measure()
		return it.now.worst() <= math.MaxFloat64
	}
	return false
}

// findStep returns the lengths to take, and whether the step's equations hold well enough.
func (it *iterate) findStep() (at lengths, exact bool) {
	if it.embedding != nil {
		at.primal, exact = it.embeddedStep()
		at.dual = at.primal
	} else {
		at, exact = it.predictAndCorrect()
	}
	fraction := max(leastFraction, min(1-it.now.worst(), mostFraction))
	if it.curved != nil {
		fraction = leastConicFraction + float64((mostConicFraction-leastConicFraction)*min(at.primal, at.dual, 1))
	}
	return lengths{fraction * at.primal, fraction * at.dual}.atMostOne(), exact
}

func (it *iterate) degree() (total int) {
	for _, c := range it.cones {
		total += c.degree()
	}
	return total
}

// predictAndCorrect finds a step, and returns the longest that the cones allow, and whether its equations hold well enough.
func (it *iterate) predictAndCorrect() (at lengths, exact bool) {
	degree := it.degree()
	at, exact = it.direction(aim{kind: predictor}, degree == 0 || it.rough)
	if degree == 0 {
		return at, exact
	}
	fall := min(it.product(at.atMostOne())/it.now.product, 1)
	mu := it.now.product / float64(degree) * max(fall*fall*fall, leastCentring)
	at, exact = it.direction(aim{kind: corrector, mu: mu}, true)
	if exact {
		at = it.centre(at, mu)
	}
	return at, exact
}

func (it *iterate) product(at lengths) (total float64) {
	for _, c := range it.cones {
		total += c.product(at)
	}
	return total
}

// centre adds Gondzio's correctors for as long as they lengthen the step, and are cheap beside a factorisation.
func (it *iterate) centre(at lengths, mu float64) lengths {
	for k := 0; k < mostCentrings && float64(k+1)*centringDearness < it.system.Dearness() && min(at.primal, at.dual) < longStep; k++ {
		it.keptDu = append(it.keptDu[:0], it.du...)
		for _, c := range it.cones {
			c.keep()
		}
		trial := lengths{at.primal + centringReach, at.dual + centringReach}.atMostOne()
		next, exact := it.direction(aim{kind: centring, mu: mu, trial: trial}, true)
		if !exact || !(next.atMostOne().sum() > at.atMostOne().sum()+centringGain) {
			copy(it.du, it.keptDu)
			for _, c := range it.cones {
				c.restore()
			}
			break
		}
		at = next
	}
	return at
}

// scaleAndFactor factorises the KKT matrix of the present point.
func (it *iterate) scaleAndFactor() bool {
	clear(it.theta)
	for _, c := range it.cones {
		c.scale(it.theta, it.delta)
	}
	return it.factor()
}

// factor factorises the KKT matrix, with the cones' part in theta.
func (it *iterate) factor() bool {
	weights := it.units.Weight
	for j, weight := range weights[:it.n] {
		it.diagonal[j] = float64(it.rho*weight) + it.theta[j]
		if it.kinds[j] == fixed {
			it.diagonal[j] = kkt.Omitted * weight
		}
	}
	for k := it.n; k < len(weights); k++ {
		switch it.kinds[k] {
		case bounded:
			it.diagonal[k] = -1 / it.theta[k]
		case coupled:
			it.diagonal[k] = it.theta[k]
		case fixed:
			it.diagonal[k] = -it.delta / weights[k]
		default:
			it.diagonal[k] = -kkt.Omitted / weights[k]
		}
	}
	it.meter.Add(4*len(weights) + 4*it.bounds.degree())
	return it.system.Factor(it.diagonal, it.meter)
}

// direction is predictAndCorrect for one aim. It checks the equations only if asked.
func (it *iterate) direction(toward aim, check bool) (at lengths, exact bool) {
	clear(it.h)
	for _, c := range it.cones {
		c.aim(it.h, toward)
	}
	it.solve()
	if exact = true; check {
		miss, corrections := it.system.Refine(it.du, it.rhs, it.diagonal, it.weights, accurate*it.level(), it.meter)
		exact, it.rough = miss <= inexact*it.level(), corrections > 0
	}
	return it.follow(wholeStep), exact
}

// follow finds the cones' steps from du and h. It returns the longest that they allow, up to most.
func (it *iterate) follow(most float64) (at lengths) {
	copy(it.dv, it.du[:it.n])
	for k := it.n; k < len(it.dv); k++ {
		it.dv[k] = -(it.du[k] + it.h[k]) * it.diagonal[k]
		if it.kinds[k] == coupled {
			it.dv[k] = it.du[k]
		}
	}
	at = lengths{most, most}
	for _, c := range it.cones {
		c.follow(it.dv, &at)
	}
	it.meter.Add(4*len(it.h) + 8*it.bounds.degree())
	return at
}

// solve sets du from the residuals and h.
func (it *iterate) solve() {
	n, rhs := it.n, it.rhs
	for j, h := range it.h[:n] {
		rhs[j] = h - it.residual[j]
	}
	for k := n; k < len(rhs); k++ {
		rhs[k] = -it.residual[k] - float64(it.h[k]*it.diagonal[k])
		if it.kinds[k] == coupled {
			rhs[k] = it.h[k]
		}
	}
	it.system.Solve(it.du, rhs, it.meter)
}

func (it *iterate) move(at lengths) {
	for j, kind := range it.kinds[:it.n] {
		if kind != fixed {
			it.u[j] += float64(at.primal * it.du[j])
		}
	}
	for k := it.n; k < len(it.u); k++ {
		it.u[k] += float64(at.dual * it.du[k])
	}
	for _, c := range it.cones {
		c.step(at)
	}
}
