package interior

import (
	"math"

	"github.com/saddle/saddle/lp/internal/kkt"
)

// step takes one, and reports whether it could.
func (it *iterate) step() bool {
	it.rebalance()
	for try := 0; try <= mostTries; try++ {
		clear(it.theta)
		for _, c := range it.cones {
			c.scale(it.theta, it.delta)
		}
		if !it.factor() {
			return false
		}
		at, exact := it.predictAndCorrect()
		if !exact {
			it.stiffen()
			continue
		}
		fraction := max(leastFraction, min(1-it.now.worst(), mostFraction))
		if it.curved != nil {
			fraction = conicFraction
		}
		it.relax()
		it.move(lengths{min(fraction*at.primal, 1), min(fraction*at.dual, 1)})
		it.measure()
		return it.now.worst() <= math.MaxFloat64
	}
	return false
}

// predictAndCorrect finds a step, and returns the longest that the cones allow, and whether its equations hold well enough.
func (it *iterate) predictAndCorrect() (at lengths, exact bool) {
	degree := 0
	for _, c := range it.cones {
		degree += c.degree()
	}
	at, exact = it.direction(aim{kind: predictor}, degree == 0)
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
	exact = !check || it.system.Refine(it.du, it.rhs, it.diagonal, it.precision, accurate*it.level(), it.meter) <= inexact*it.level()
	copy(it.dv, it.du[:it.n])
	for k := it.n; k < len(it.dv); k++ {
		it.dv[k] = -(it.du[k] + it.h[k]) * it.diagonal[k]
		if it.kinds[k] == coupled {
			it.dv[k] = it.du[k]
		}
	}
	at = lengths{2, 2} // enough for a whole step
	for _, c := range it.cones {
		c.follow(it.dv, &at)
	}
	it.meter.Add(4*len(it.h) + 8*it.bounds.degree())
	return at, exact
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
