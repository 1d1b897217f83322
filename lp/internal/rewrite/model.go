package rewrite

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/lp/internal/oracle"
	"github.com/saddle/saddle/sparse"
)

var inf = math.Inf(1)

// An affine is termsᵀx + constant. Terms that are missing from its end are 0.
type affine struct {
	terms    []float64
	constant float64
}

func constant(v float64) affine { return affine{constant: v} }

func variable(j int) affine { return affine{terms: append(make([]float64, j), 1)} }

func (a affine) at(j int) float64 {
	if j >= len(a.terms) {
		return 0
	}
	return a.terms[j]
}

func (a affine) isConstant() bool {
	return !slices.ContainsFunc(a.terms, func(v float64) bool { return v != 0 })
}

// A row holds an affine between two limits.
type row struct {
	affine
	lower, upper float64
}

type cone struct {
	members []affine
	shape   shape
}

// A shape is a kind of cone, as [lp.Cone] describes them.
type shape int

const (
	plain shape = iota
	rotated
	exponential
	dualExponential
)

func shapeOf(c lp.Cone) shape {
	switch {
	case c.Dual:
		return dualExponential
	case c.Exponential:
		return exponential
	case c.Rotated:
		return rotated
	}
	return plain
}

func (c cone) isExponential() bool { return c.shape == exponential || c.shape == dualExponential }

// A model is to minimise objective + curvature·Σ squares²/2. It is held as a person would write it, so that it is easy
// to rewrite. No affine's terms are ever changed in place.
type model struct {
	*rand.Rand
	oracle.Answer
	// unit is the factor by which the objective has been multiplied.
	unit float64
	// condition is roughly how far the terms of a row cancel.
	condition float64

	objective    affine
	squares      []affine
	curvature    float64
	lower, upper []float64
	rows         []row
	cones        []cone

	// These say how the model is to be handed over.
	maximize, noisy, untidy bool
	// fragile says that rounding any number could change the answer, and rounded that one has been.
	fragile, rounded bool
}

func newModel(seed uint64) *model {
	return &model{Rand: rand.New(rand.NewPCG(seed, 7)), unit: 1, condition: 1, curvature: 1, Answer: oracle.Answer{Status: lp.Optimal}}
}

func (m *model) clone() *model {
	c := *m
	c.squares, c.lower, c.upper, c.rows, c.cones = slices.Clone(m.squares), slices.Clone(m.lower), slices.Clone(m.upper), slices.Clone(m.rows), slices.Clone(m.cones)
	for k := range c.cones {
		c.cones[k].members = slices.Clone(c.cones[k].members)
	}
	return &c
}

// between returns a whole number from lo to hi.
func (m *model) between(lo, hi int) float64 { return float64(lo + m.IntN(hi-lo+1)) }

func (m *model) coin() bool { return m.IntN(2) == 0 }

// addVariable returns a new one, as an affine.
func (m *model) addVariable(lower, upper float64) affine {
	m.lower, m.upper = append(m.lower, lower), append(m.upper, upper)
	return variable(len(m.lower) - 1)
}

func (m *model) addRow(a affine, lower, upper float64) { m.rows = append(m.rows, row{a, lower, upper}) }

func (m *model) addCone(s shape, members ...affine) {
	m.cones = append(m.cones, cone{members, s})
}

// addSquare returns a new variable that is at least the sum of the squares of some affines.
func (m *model) addSquare(of ...affine) affine {
	t := m.addVariable(-inf, inf)
	m.addCone(rotated, append([]affine{t, constant(0.5)}, of...)...)
	return t
}

// each replaces every affine of the model.
func (m *model) each(replace func(affine) affine) {
	m.objective = replace(m.objective)
	for k := range m.squares {
		m.squares[k] = replace(m.squares[k])
	}
	for i := range m.rows {
		m.rows[i].affine = replace(m.rows[i].affine)
	}
	for _, c := range m.cones {
		for k := range c.members {
			c.members[k] = replace(c.members[k])
		}
	}
}

// plus returns a + factor·b, and notes if that is rounded.
func (m *model) plus(a, factor, b float64) float64 {
	product := float64(factor * b)
	sum := a + product
	if !math.IsInf(sum, 0) && (math.FMA(factor, b, -product) != 0 || sum-a != product || sum-product != a) {
		m.rounded = true
	}
	return sum
}

// sum is [model.plus] for affines.
func (m *model) sum(a affine, factor float64, b affine) affine {
	sum := affine{make([]float64, max(len(a.terms), len(b.terms))), m.plus(a.constant, factor, b.constant)}
	for j := range sum.terms {
		sum.terms[j] = m.plus(a.at(j), factor, b.at(j))
	}
	return sum
}

func (m *model) times(factor float64, a affine) affine { return m.sum(affine{}, factor, a) }

// substitute writes an affine in place of variable j. That must have no bounds, or the caller must move them.
func (m *model) substitute(j int, with affine) {
	m.each(func(a affine) affine {
		factor := a.at(j)
		if factor == 0 {
			return a
		}
		rest := affine{slices.Clone(a.terms), a.constant}
		rest.terms[j] = 0
		return m.sum(rest, factor, with)
	})
}

// take reads a model whose Q is rootᵀ·root, or if there is no root a multiple of the identity on some variables.
func (m *model) take(given *lp.Model, root [][]float64) {
	sense := map[bool]float64{false: 1, true: -1}[given.Maximize]
	m.maximize, m.Objective = given.Maximize, sense*m.Objective
	m.objective = m.times(sense, affine{given.Cost, given.Constant})
	m.lower, m.upper = slices.Clone(given.Lower), slices.Clone(given.Upper)
	for _, terms := range root {
		m.squares = append(m.squares, affine{terms: terms})
	}
	if given.Q != nil && root == nil {
		given.Q.DoNonZero(func(j, _ int, q float64) { m.squares, m.curvature = append(m.squares, variable(j)), sense*q })
	}
	rows, inCone := make([]affine, len(given.RowLower)), make([]bool, len(given.RowLower))
	for i := range rows {
		rows[i].terms = make([]float64, len(given.Cost))
	}
	given.A.DoNonZero(func(i, j int, v float64) { rows[i].terms[j] += v })
	for _, c := range given.Cones {
		members := make([]affine, c.Size)
		for k := range members {
			if i := c.First + k; c.Variables {
				members[k] = variable(i)
			} else {
				members[k], inCone[i] = affine{rows[i].terms, -given.RowLower[i]}, true
			}
		}
		m.addCone(shapeOf(c), members...)
	}
	for i, a := range rows {
		if !inCone[i] {
			m.addRow(a, given.RowLower[i], given.RowUpper[i])
		}
	}
}

// written returns the model as a solver takes it.
func (m *model) written() *lp.Model {
	n, sense := len(m.lower), map[bool]float64{false: 1, true: -1}[m.maximize]
	out := &lp.Model{Maximize: m.maximize, Lower: m.lower, Upper: m.upper, Cost: make([]float64, n)}
	linear, q := m.expand()
	linear = m.times(sense, linear)
	copy(out.Cost, linear.terms)
	out.Constant = linear.constant
	if len(m.squares) > 0 {
		for j := range q {
			q[j] = m.times(sense, q[j])
		}
		out.Q = m.matrix(m.withNoise(q))
	}
	rows, taken := slices.Clone(m.rows), make([]bool, n)
	for _, c := range m.cones {
		own := lp.Cone{First: len(rows), Size: len(c.members), Rotated: c.shape == rotated, Exponential: c.isExponential(), Dual: c.shape == dualExponential}
		if first := m.variablesOf(c, taken); first >= 0 {
			own.First, own.Variables = first, true
		}
		for k := 0; k < own.Size && !own.Variables; k++ {
			rows = append(rows, row{c.members[k], 0, inf})
		}
		out.Cones = append(out.Cones, own)
	}
	var lines []affine
	for _, r := range rows {
		lines = append(lines, r.affine)
		out.RowLower, out.RowUpper = append(out.RowLower, m.plus(r.lower, -1, r.constant)), append(out.RowUpper, m.plus(r.upper, -1, r.constant))
	}
	out.A = m.matrix(lines)
	return out
}

// expand multiplies the squares out. It returns the objective's affine part, and the rows of Q.
func (m *model) expand() (linear affine, q []affine) {
	linear, q = m.objective, make([]affine, len(m.lower))
	for _, s := range m.squares {
		linear = m.sum(linear, m.plus(0, m.curvature, s.constant), affine{s.terms, s.constant / 2})
		for j, v := range s.terms {
			if v != 0 {
				q[j] = m.sum(q[j], v, affine{terms: s.terms})
			}
		}
	}
	for j := range q {
		q[j] = m.times(m.curvature, q[j])
	}
	return linear, q
}

// withNoise adds entries of the size of rounding that have no mirror image, if the model is to be noisy.
func (m *model) withNoise(q []affine) []affine {
	for i := 0; i < len(q) && m.noisy; i++ {
		j := m.IntN(len(q))
		terms := append(slices.Clone(q[i].terms), make([]float64, len(q)-len(q[i].terms))...)
		terms[j] += 1e-17 * m.between(-9, 9) * math.Sqrt(math.Abs(q[i].at(i)*q[j].at(j)))
		q[i].terms = terms
	}
	return q
}

// variablesOf returns the first of a cone's members, if they are neighbouring free variables that no other cone has
// taken. Otherwise it returns −1.
func (m *model) variablesOf(c cone, taken []bool) (first int) {
	first = slices.Index(c.members[0].terms, 1)
	for k, member := range c.members {
		j := first + k
		if first < 0 || member.at(j) != 1 || member.constant != 0 || taken[j] || !m.free(j) ||
			!(affine{terms: member.terms[:j]}).isConstant() || !(affine{terms: member.terms[j+1:]}).isConstant() {
			return -1
		}
	}
	for k := range c.members {
		taken[first+k] = true
	}
	return first
}

func (m *model) free(j int) bool { return m.lower[j] == -inf && m.upper[j] == inf }

// matrix returns the one with these rows. If it is to be untidy they run backwards, with stored zeros and entries in halves.
func (m *model) matrix(rows []affine) *sparse.CSR {
	starts, columns, values := []int{0}, []int{}, []float64{}
	for _, a := range rows {
		first := len(columns)
		for j, v := range a.terms {
			switch messed := m.untidy && m.IntN(4) == 0; {
			case messed && v != 0:
				columns, values = append(columns, j, j), append(values, v/2, v/2)
			case messed || v != 0:
				columns, values = append(columns, j), append(values, v)
			}
		}
		if m.untidy {
			slices.Reverse(columns[first:])
			slices.Reverse(values[first:])
		}
		starts = append(starts, len(columns))
	}
	a, err := sparse.NewCSR(len(rows), len(m.lower), starts, columns, values)
	if err != nil {
		panic(err)
	}
	return a
}
