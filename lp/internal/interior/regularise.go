package interior

import "math"

// regularisation holds the proximal weights, in scaled units. Large ones shorten the steps, and small ones spoil the factors.
type regularisation struct {
	rho, delta float64
	// leastProduct is the ρ·δ under which the factors have proved too inexact.
	leastProduct float64
	// balance is the size of the scaled multipliers over that of the scaled values. It is a factor of ρ, and of 1/δ.
	balance float64
}

// rebalance follows the sizes of the iterate, which the units could only guess.
func (it *iterate) rebalance() {
	values, multipliers := 1.0, 1.0
	for k, factor := range it.units.Equation {
		// A column's equation is in the unit of its multiplier, and a row's in that of its value.
		own, other := it.w[k], it.v[k]
		if k >= it.n {
			own, other = other, it.u[k]
		}
		own, other = own*factor, other/(factor*it.units.Objective)
		if k >= it.n {
			own, other = other, own
		}
		multipliers += float64(own * own)
		values += float64(other * other)
	}
	balance := math.Sqrt(multipliers / values)
	it.rho *= balance / it.balance
	it.delta /= balance / it.balance
	it.balance = balance
}

func (r *regularisation) stiffen() {
	r.rho, r.delta = r.rho*stiffening, r.delta*stiffening
	r.leastProduct = r.rho * r.delta
}

// relax sets each weight so that its term, at the step in hand, would not hold back its side's residual.
func (it *iterate) relax() {
	var dual float64
	for j, dx := range it.du[:it.n] {
		if term := math.Abs(dx) * it.units.Weight[j] * it.weights[j]; term > dual {
			dual = term
		}
	}
	primal := it.bounds.proximalTerm()
	for k := it.n; k < len(it.du); k++ {
		if term := math.Abs(it.du[k]) * it.weights[k]; term > primal*it.units.Weight[k] {
			primal = term / it.units.Weight[k]
		}
	}
	next := func(weight, term, residual, most float64) float64 {
		wanted := most
		if term > 0 {
			wanted = max(holding*max(residual, lagging*it.level())/term, weight/fastestFall, leastWeight)
		}
		return min(wanted, weight*fastestRise, most)
	}
	it.rho, it.delta = next(it.rho, dual, it.now.dual, mostWeight*it.balance), next(it.delta, primal, it.now.primal, mostWeight/it.balance)
	if short := it.leastProduct / (it.rho * it.delta); short > 1 {
		it.rho, it.delta = it.rho*math.Sqrt(short), it.delta*math.Sqrt(short)
	}
}

// level returns the size of error that a step must not add to.
func (it *iterate) level() float64 { return max(min(it.now.gap, 1), it.now.primal, it.now.dual) }
