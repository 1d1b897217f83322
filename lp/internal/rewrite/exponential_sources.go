package rewrite

import (
	"math"

	"github.com/saddle/saddle/internal/machine/exact"
)

// These make everyday models with exponential cones, whose optima have closed forms.

// count returns a number of terms, which is often small.
func (m *model) count() int { return 1 + m.IntN([]int{4, 30}[m.IntN(2)]) }

// weight returns a positive number of a few bits.
func (m *model) weight() float64 { return m.between(1, 99) / 16 }

// budget returns a total in everyday units.
func (m *model) budget() float64 { return m.between(1, 9) * math.Pow10(int(m.between(-3, 4))) }

// addAmount returns a new variable that a cone will keep positive. It may have the bound too.
func (m *model) addAmount() affine { return m.addVariable([]float64{0, -inf}[m.IntN(2)], inf) }

// addExp returns a new variable that is at least exp(x).
func (m *model) addExp(x affine) affine {
	t := m.addVariable(-inf, inf)
	m.addCone(exponential, t, constant(1), x)
	return t
}

// boundLogSumExp asks that log Σ exp(exponents) be at most the bound.
func (m *model) boundLogSumExp(bound affine, exponents ...affine) {
	var total affine
	for _, x := range exponents {
		total = m.sum(total, 1, m.addExp(m.sum(x, -1, bound)))
	}
	m.addRow(total, -inf, 1)
}

// plantEntropy minimises Σ x·log(x/prior), given the total of each of a few groups. Within a group, x is then in
// proportion to the prior. With a prior of 1, that is the greatest entropy.
func plantEntropy(m *model) {
	uniform := m.coin()
	m.unit = 0
	for range 1 + m.IntN(2) {
		var total affine
		var priors float64
		for range m.count() {
			x, t, prior := m.addAmount(), m.addVariable(-inf, inf), 1.0
			if !uniform {
				prior = m.weight()
			}
			m.addCone(exponential, constant(prior), x, m.times(-1, t))
			m.objective = m.sum(m.objective, 1, t)
			total, priors = m.sum(total, 1, x), priors+prior
		}
		mass := m.budget()
		m.addRow(total, mass, mass)
		m.Objective += float64(mass * exact.Log(mass/priors))
		m.unit += mass
	}
}

// plantUtility maximises Σ weight·log(x), under a budget on Σ price·x. Each x then takes its weight's share of the budget.
func plantUtility(m *model) {
	budget := m.budget()
	var spent affine
	var weights float64
	for range m.count() {
		x, t := m.addAmount(), m.addVariable(-inf, inf)
		weight, price := m.weight(), m.weight()
		m.addCone(exponential, x, constant(1), t)
		m.objective = m.sum(m.objective, -weight, t)
		spent, weights = m.sum(spent, price, x), weights+weight
		m.Objective -= float64(weight * exact.Log(weight/price))
	}
	m.addRow(spent, -inf, budget)
	m.Objective -= float64(weights * exact.Log(budget/weights))
	m.maximize, m.unit = true, weights
}

// plantDecay minimises Σ weight·exp(−x/life), under a budget on Σ x. Each term's slope is then the same, −λ.
func plantDecay(m *model) {
	var spent affine
	var lives, logs float64
	for range m.count() {
		x := m.addVariable(-inf, inf)
		weight, life := m.weight(), math.Ldexp(1, int(m.between(-3, 3)))
		m.objective = m.sum(m.objective, weight, m.addExp(m.times(-1/life, x)))
		spent, lives = m.sum(spent, 1, x), lives+life
		logs += float64(life * exact.Log(weight/life))
	}
	budget := m.between(-8, 8) * lives
	m.addRow(spent, -inf, budget)
	lambda := exact.Exp((logs - budget) / lives)
	m.Objective = lambda * lives
	m.unit = m.Objective
}

// plantLogSumExp minimises log Σ exp(x + offset), under a floor on Σ weight·x. That is a geometric program in
// logarithms: the least sum of terms, given a product of their powers. Each term is then in proportion to its weight.
func plantLogSumExp(m *model) {
	m.objective = m.addVariable(-inf, inf)
	var exponents []affine
	var product affine
	var weights, logs float64
	for range m.count() {
		x := m.addVariable(-inf, inf)
		weight, offset := m.weight(), m.between(-9, 9)
		exponents = append(exponents, affine{x.terms, offset})
		product, weights = m.sum(product, weight, x), weights+weight
		logs += float64(weight * (offset - exact.Log(weight)))
	}
	floor := m.between(-20, 20) * weights
	m.boundLogSumExp(m.objective, exponents...)
	m.addRow(product, floor, inf)
	m.Objective = (floor+logs)/weights + exact.Log(weights)
}

// plantLogistic fits the log odds of some groups, each with its counts of successes and failures. The loss is then
// that of each group's own frequency. All but the first have their odds relative to the first's.
func plantLogistic(m *model) {
	intercept := m.addVariable(-inf, inf)
	for group := range 1 + m.IntN(6) {
		odds := intercept
		if group > 0 {
			odds = m.sum(intercept, 1, m.addVariable(-inf, inf))
		}
		successes, failures := m.between(1, 9), m.between(1, 9)*math.Pow10(m.IntN(4))
		for _, outcome := range []struct{ count, sign float64 }{{successes, -1}, {failures, 1}} {
			loss := m.addVariable(-inf, inf)
			m.boundLogSumExp(loss, constant(0), m.times(outcome.sign, odds))
			m.objective = m.sum(m.objective, outcome.count, loss)
			m.Objective += float64(outcome.count * exact.Log((successes+failures)/outcome.count))
		}
	}
}
