package rewrite

import (
	"math"
	"slices"

	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/lp/internal/oracle"
	"github.com/saddle/saddle/pdhg"
)

// A Kind is a source of models whose answers are known.
type Kind string

// The kinds.
const (
	// Small, Degenerate and Curve are the oracle's plain and degenerate draws, and its free fits.
	Small      Kind = "small"
	Degenerate Kind = "degenerate"
	Curve      Kind = "curve"
	// Quadratic and Conic are planted. Two in five of the latter have no optimum.
	Quadratic Kind = "quadratic"
	Conic     Kind = "conic"
	// Regression has a planted residual. Its features may include timestamps, one-hot groups and 60 others.
	Regression Kind = "regression"
	// Budget is a sum of reciprocals under a budget, or a return under a cap on its risk.
	Budget Kind = "budget"
	// Exponential is planted as Conic is, with exponential cones and their duals.
	Exponential Kind = "exponential"
	// Logarithms is a relative entropy, or a sum of logarithms under a budget.
	Logarithms Kind = "logarithms"
	// Growth is a sum of exponentials, the logarithm of one as in a geometric program, or a logistic loss.
	Growth Kind = "growth"
)

// Kinds lists them all.
var Kinds = []Kind{Small, Degenerate, Curve, Quadratic, Conic, Regression, Budget, Exponential, Logarithms, Growth}

var sources = map[Kind]func(m *model, seed uint64){
	Small:       fromOracle(oracle.Plain),
	Degenerate:  fromOracle(oracle.Degenerate),
	Curve:       fromOracle(oracle.FreeFit),
	Quadratic:   plantQuadratic,
	Conic:       fromPlanted(oracle.PlantCones),
	Regression:  plantRegression,
	Budget:      plantBudget,
	Exponential: fromPlanted(oracle.PlantExponentials),
	Logarithms:  oneOf(plantEntropy, plantUtility),
	Growth:      oneOf(plantDecay, plantLogSumExp, plantLogistic),
}

func fromOracle(twist oracle.Twist) func(*model, uint64) {
	return func(m *model, seed uint64) {
		c := oracle.Draw(seed, twist)
		m.Answer, m.fragile = c.Answer, twist == oracle.FreeFit
		m.take(c.Model, c.Root)
		if m.fragile {
			m.condition = slices.Max(m.rows[0].terms)
		}
	}
}

func fromPlanted(plant func(seed uint64, status pdhg.Status) (*lp.Model, float64)) func(*model, uint64) {
	return func(m *model, seed uint64) {
		m.Status = []pdhg.Status{lp.Optimal, lp.Optimal, lp.Optimal, lp.Infeasible, lp.Unbounded}[seed%5]
		planted, optimum := plant(seed, m.Status)
		m.Objective = optimum
		m.take(planted, nil)
	}
}

// oneOf returns a source that takes some others in turn.
func oneOf(plants ...func(*model)) func(*model, uint64) {
	return func(m *model, seed uint64) { plants[seed%uint64(len(plants))](m) }
}

// whole returns an affine of n small whole numbers, of which about one in oneIn is not 0.
func (m *model) whole(n, oneIn int) affine {
	terms := make([]float64, n)
	for j := range terms {
		if m.IntN(oneIn) == 0 {
			terms[j] = m.between(-5, 5)
		}
	}
	return affine{terms: terms}
}

func (a affine) of(x affine) float64 {
	total := a.constant
	for j, v := range a.terms {
		total += float64(v * x.at(j))
	}
	return total
}

// holding returns limits about a value, with a multiplier that they allow there.
func (m *model) holding(value float64) (lower, upper, multiplier float64) {
	switch m.IntN(6) {
	case 0:
		return value, inf, m.between(0, 4)
	case 1:
		return value - m.between(0, 5), value, m.between(-4, 0)
	case 2:
		return value - m.between(1, 5), value + m.between(1, 5), 0
	case 3:
		return -inf, value, m.between(-4, 0)
	case 4:
		return min(0, value), inf, 0
	}
	return -inf, inf, 0
}

// plantQuadratic chooses a point and its multipliers, and then the costs that make them optimal. Q is often singular.
func plantQuadratic(m *model, _ uint64) {
	n := 2 + m.IntN(20)
	x := m.whole(n, 1)
	for j := range n {
		lower, upper, multiplier := m.holding(x.at(j))
		m.objective = m.sum(m.objective, multiplier, m.addVariable(lower, upper))
	}
	for range m.IntN(n + 1) {
		a := m.whole(n, 2)
		lower, upper, multiplier := m.holding(a.of(x))
		m.addRow(a, lower, upper)
		m.objective = m.sum(m.objective, multiplier, a)
	}
	for range 1 + m.IntN(n+2) {
		a := m.whole(n, 2)
		m.squares, m.objective = append(m.squares, a), m.sum(m.objective, -a.of(x), a)
		m.Objective += a.of(x) * a.of(x) / 2
	}
	m.Objective += m.objective.of(x)
}

// A loss is a measure of a regression's residuals.
type loss int

const (
	squared loss = iota
	norm
	absolute
	largest
	losses
)

// plantRegression chooses residuals, and then features to which the slope of the loss at those is orthogonal.
func plantRegression(m *model, _ uint64) {
	loss, groups, features := loss(m.IntN(int(losses))), 1, 1+m.IntN(4)
	if m.IntN(3) == 0 {
		groups = 2 + m.IntN(4)
	}
	if m.IntN(12) == 0 {
		features = 61
	}
	residuals, slopes := m.plantResiduals(loss, groups+features/2+1+m.IntN(8))
	design := m.plantDesign(slopes, groups, features)
	coefficients := m.whole(groups+features, 1)
	for range coefficients.terms {
		m.addVariable(-inf, inf)
	}
	errors := make([]affine, len(design))
	for i, a := range design {
		errors[i] = affine{a.terms, residuals[i] - a.of(coefficients)}
	}
	m.addLoss(loss, errors, residuals)
	if m.fragile = m.coin(); m.fragile {
		// The first feature becomes a time. Each group's intercept takes up the offset.
		offset := []float64{2020, 20_240_101, 1.7e9}[m.IntN(3)]
		m.condition = offset
		for g := range groups {
			m.substitute(g, m.sum(variable(g), offset, variable(groups)))
		}
	}
}

// plantResiduals returns pairs of opposite residuals, and the slope of the loss at each. The last slope is −1.
func (m *model) plantResiduals(l loss, pairs int) (residuals, slopes []float64) {
	for k := range pairs {
		size := m.between(1, 6)
		if l == largest || k == pairs-1 {
			size = 1
		}
		residuals = append(residuals, size, -size)
		if l == absolute {
			size = 1
		}
		slopes = append(slopes, size, -size)
	}
	return residuals, slopes
}

// plantDesign returns rows that sum to 0 when weighed by the slopes. Each has an intercept for its group, and then the features.
func (m *model) plantDesign(slopes []float64, groups, features int) (design []affine) {
	var total affine
	for i, slope := range slopes {
		a := m.whole(groups+features, 1)
		if i == len(slopes)-1 {
			a = m.times(1, total)
		}
		clear(a.terms[:groups])
		a.terms[i/2%groups] = 1
		design, total = append(design, a), m.sum(total, slope, a)
	}
	return design
}

// addLoss sets the objective, and its optimum at the given residuals. Each error is a row of its own, as people write it.
func (m *model) addLoss(l loss, errors []affine, residuals []float64) {
	var squares, sizes float64
	for _, r := range residuals {
		squares, sizes = squares+r*r, sizes+math.Abs(r)
	}
	m.Objective = [losses]float64{squares / 2, math.Sqrt(squares), sizes, 1}[l]
	var bound affine
	if l == norm || l == largest {
		bound = m.addVariable(-inf, inf)
		m.objective = bound
	}
	for _, e := range errors {
		switch l {
		case squared:
			named := m.addVariable(-inf, inf)
			m.squares = append(m.squares, named)
			m.addRow(m.sum(e, -1, named), 0, 0)
		case absolute:
			bound = m.addVariable(0, inf)
			m.objective = m.sum(m.objective, 1, bound)
			fallthrough
		case largest:
			m.addRow(m.sum(bound, 1, e), 0, inf)
			m.addRow(m.sum(bound, -1, e), 0, inf)
		}
	}
	if l == norm {
		m.addCone(plain, append([]affine{bound}, errors...)...)
	}
}

// plantBudget makes a model whose optimum follows from the Cauchy-Schwarz inequality, in everyday units.
func plantBudget(m *model, _ uint64) {
	n, reciprocals := 1+m.IntN([]int{4, 30}[m.IntN(2)]), m.coin()
	budget := m.between(1, 9) * math.Pow10(int(m.between(-3, 4)))
	var amounts []affine
	var total affine
	var roots, squares float64
	for range n {
		x, weight := m.addVariable([]float64{0, -inf}[m.IntN(2)], inf), m.between(1, 99)/16
		amounts, total = append(amounts, x), m.sum(total, 1, x)
		roots, squares = roots+math.Sqrt(weight), squares+weight*weight
		if reciprocals {
			t := m.addVariable(-inf, inf)
			m.addCone(rotated, t, m.times(0.5, x), constant(1))
			m.objective = m.sum(m.objective, weight, t)
		} else {
			m.objective = m.sum(m.objective, -weight, x)
		}
	}
	if reciprocals {
		m.addRow(total, -inf, budget)
		m.Objective = roots * roots / budget
	} else {
		m.addCone(plain, append([]affine{constant(budget)}, amounts...)...)
		m.Objective = -budget * math.Sqrt(squares)
	}
	m.unit = math.Abs(m.Objective)
}
