// Package oracle solves small LPs and convex QPs in rational arithmetic, and draws
// random ones. It shares nothing with the solver, and serves tests.
package oracle

import (
	"math"
	"math/big"

	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/pdhg"
)

// Answer is the truth about a model. Only an optimal one has an objective.
type Answer struct {
	Status    pdhg.Status
	Objective float64
}

// Solve returns the exact status of a model, and its optimum to rounding.
func Solve(m *lp.Model) Answer {
	p := standardise(m)
	z := complement(p.conditions(true))
	switch {
	case z != nil:
		return Answer{lp.Optimal, p.objective(m, z)}
	case complement(p.conditions(false)) != nil:
		return Answer{Status: lp.Unbounded}
	}
	return Answer{Status: lp.Infeasible}
}

// standard is min cᵀz + zᵀQz/2 subject to Gz ≥ h and z ≥ 0.
type standard struct {
	parts []part
	c, h  []*big.Rat
	q, g  [][]*big.Rat
}

// A part is a variable of the standard form: the positive or the negative part of
// one of the model's.
type part struct {
	variable int
	sign     float64
}

func exactly(v float64) *big.Rat { return new(big.Rat).SetFloat64(v) }

func standardise(m *lp.Model) *standard {
	p := &standard{}
	for j := range m.Cost {
		if p.parts = append(p.parts, part{j, 1}); m.Lower[j] < 0 {
			p.parts = append(p.parts, part{j, -1})
		}
	}
	row := func(factor float64, entry func(j int) float64) (entries []*big.Rat) {
		for _, z := range p.parts {
			entries = append(entries, exactly(factor*z.sign*entry(z.variable)))
		}
		return entries
	}
	between := func(lower, upper float64, entry func(j int) float64) {
		if !math.IsInf(lower, 0) {
			p.g, p.h = append(p.g, row(1, entry)), append(p.h, exactly(lower))
		}
		if !math.IsInf(upper, 0) {
			p.g, p.h = append(p.g, row(-1, entry)), append(p.h, exactly(-upper))
		}
	}
	for i := range m.RowLower {
		between(m.RowLower[i], m.RowUpper[i], func(j int) float64 { return m.A.At(i, j) })
	}
	for k, lower := range m.Lower {
		if lower == 0 {
			lower = math.Inf(-1) // z ≥ 0 says it
		}
		between(lower, m.Upper[k], func(j int) float64 { return map[bool]float64{true: 1}[j == k] })
	}
	sense := map[bool]float64{false: 1, true: -1}[m.Maximize]
	p.c = row(sense, func(j int) float64 { return m.Cost[j] })
	for _, z := range p.parts {
		p.q = append(p.q, row(sense*z.sign, func(j int) float64 {
			if m.Q == nil {
				return 0
			}
			return m.Q.At(z.variable, j)
		}))
	}
	return p
}

// conditions returns the optimality conditions as a tableau [M | q]: find z ≥ 0 with
// w = Mz + q ≥ 0 and zᵀw = 0. Without the objective they ask only for a feasible point.
func (p *standard) conditions(objective bool) [][]*big.Rat {
	n, size := len(p.c), len(p.c)+len(p.h)
	t := make([][]*big.Rat, size)
	for r := range t {
		for range size + 1 {
			t[r] = append(t[r], new(big.Rat))
		}
	}
	for j := range n {
		for i, g := range p.g {
			t[n+i][j].Set(g[j])
			t[j][n+i].Neg(g[j])
		}
		if objective {
			t[j][size].Set(p.c[j])
			for k, q := range p.q[j] {
				t[j][k].Set(q)
			}
		}
	}
	for i, h := range p.h {
		t[n+i][size].Neg(h)
	}
	return t
}

func (p *standard) objective(m *lp.Model, z []*big.Rat) float64 {
	total := new(big.Rat)
	for j, c := range p.c {
		slope := new(big.Rat).Add(c, c)
		for k, q := range p.q[j] {
			slope.Add(slope, new(big.Rat).Mul(q, z[k]))
		}
		total.Add(total, slope.Mul(slope, z[j]))
	}
	twice, _ := total.Float64()
	if m.Maximize {
		twice = -twice
	}
	return m.Constant + twice/2
}
