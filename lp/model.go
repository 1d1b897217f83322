// Package lp solves linear and convex quadratic programs, and those with second-order and exponential cones.
//
// Fill in a [Model], build one with a [Builder], or read one with package lpio,
// and then call [Solve]. A [Solver] solves one model many times, with edits between.
// [Simplex] stands in for gonum's function of that name.
package lp

import (
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/saddle/saddle/internal/machine/layout"
	"github.com/saddle/saddle/internal/machine/memory"
	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/pdhg"
	"github.com/saddle/saddle/sparse"
)

// Model is the problem
//
//	minimise or maximise  Constant + Costᵀx + xᵀQx/2
//	subject to            RowLower ≤ Ax ≤ RowUpper,  Lower ≤ x ≤ Upper
//
// A missing bound is an infinity. Only Q, the cones and the names are optional.
type Model struct {
	Name     string
	Maximize bool

	Constant float64
	Cost     []float64
	// Q is symmetric, with both triangles stored. The objective must be convex
	// when minimising and concave when maximising.
	Q *sparse.CSR

	A                  *sparse.CSR
	RowLower, RowUpper []float64
	Lower, Upper       []float64

	// Cones confine groups of constraints or of variables. They must not overlap.
	Cones []Cone

	// VariableNames are those of A's columns, and ConstraintNames of its rows.
	VariableNames, ConstraintNames []string
}

// Validate returns an error if a length is wrong, a number is NaN, or a cost is
// infinite. Bounds that cross are no error: such a model is infeasible.
func (m *Model) Validate() error {
	if m == nil || m.A == nil {
		return errors.New("lp: the model has no matrix A")
	}
	return m.validate(m.A.Dims())
}

func (m *Model) validate(rows, cols int) error {
	if m.VariableNames != nil && len(m.VariableNames) != cols || m.ConstraintNames != nil && len(m.ConstraintNames) != rows {
		return fmt.Errorf("lp: %d constraint names and %d variable names for a %d×%d matrix", len(m.ConstraintNames), len(m.VariableNames), rows, cols)
	}
	for _, field := range []struct {
		name   string
		values []float64
		want   int
		owner  func(int) string
	}{
		{"Cost", m.Cost, cols, m.variable}, {"Lower", m.Lower, cols, m.variable}, {"Upper", m.Upper, cols, m.variable},
		{"RowLower", m.RowLower, rows, m.constraint}, {"RowUpper", m.RowUpper, rows, m.constraint},
	} {
		if len(field.values) != field.want {
			return fmt.Errorf("lp: %s has %d entries, want %d", field.name, len(field.values), field.want)
		}
		largest := math.Inf(1)
		if field.name == "Cost" {
			largest = math.MaxFloat64
		}
		for i, v := range field.values {
			if !(math.Abs(v) <= largest) {
				return fmt.Errorf("lp: %s of %s is %v", field.name, field.owner(i), v)
			}
		}
	}
	if math.IsNaN(m.Constant) || math.IsInf(m.Constant, 0) {
		return fmt.Errorf("lp: Constant is %v", m.Constant)
	}
	if m.Q != nil {
		if r, c := m.Q.Dims(); r != cols || c != cols {
			return fmt.Errorf("lp: Q is %d×%d, want %d×%[3]d", r, c, cols)
		}
	}
	return m.validateCones()
}

func (m *Model) variable(j int) string   { return "variable " + label(m.VariableNames, j) }
func (m *Model) constraint(i int) string { return "constraint " + label(m.ConstraintNames, i) }

func label(names []string, i int) string {
	if names == nil {
		return strconv.Itoa(i)
	}
	return strconv.Quote(names[i])
}

// crossedBounds describes the first bounds with nothing between them, if any.
func (m *Model) crossedBounds() (reason string, c *Conflict) {
	first := func(lower, upper []float64, owner func(int) string) []int {
		for i, l := range lower {
			if u := upper[i]; l > u || math.IsInf(l, 1) || math.IsInf(u, -1) {
				reason = fmt.Sprintf("%s has the lower bound %v and the upper bound %v", owner(i), l, u)
				return []int{i}
			}
		}
		return nil
	}
	if crossed := first(m.Lower, m.Upper, m.variable); crossed != nil {
		c = &Conflict{Variables: crossed, Irreducible: true}
	} else if crossed := first(m.RowLower, m.RowUpper, m.constraint); crossed != nil {
		c = &Conflict{Constraints: crossed, Irreducible: true}
	}
	return reason, c
}

// sense returns 1 when minimising and −1 when maximising.
func (m *Model) sense() float64 {
	if m.Maximize {
		return -1
	}
	return 1
}

// Problem returns the model as a saddle-point problem that shares its data. That
// problem minimises and has no constant, and its y is minus a minimisation's duals. A cone of
// variables becomes further rows, and a rotated one is turned into a plain one. The rows v of a dual exponential
// cone become (e·v₀, −v₂, −v₁), which lie in an exponential one.
func (m *Model) Problem() (pdhg.Problem, error) {
	if err := m.Validate(); err != nil {
		return pdhg.Problem{}, err
	}
	if crossed, _ := m.crossedBounds(); crossed != "" {
		return pdhg.Problem{}, fmt.Errorf("lp: the model is infeasible: %s", crossed)
	}
	p, err := m.program()
	if err != nil {
		return pdhg.Problem{}, err
	}
	spec := p.Spec()
	return pdhg.Problem{F: spec.F, G: spec.G, A: spec.A, Q: spec.Q}, nil
}

// linearPart returns the model as a minimisation, without Q.
func (m *Model) linearPart() (*program.Program, error) {
	p := &program.Program{Cost: m.Cost, A: m.A, RowLower: m.RowLower, RowUpper: m.RowUpper, Lower: m.Lower, Upper: m.Upper}
	if m.Maximize {
		p.Cost = program.Scaled(-1, m.Cost)
	}
	return p, m.addCones(p)
}

// program returns the model as a minimisation.
func (m *Model) program() (p *program.Program, err error) {
	p, err = m.linearPart()
	if err != nil || m.Q == nil || m.Q.NNZ() == 0 {
		return p, err
	}
	p.Q = m.Q
	if m.Maximize {
		p.Q, err = negated(m.Q)
	}
	return p, err
}

// negated returns −q, which shares the pattern.
func negated(q *sparse.CSR) (*sparse.CSR, error) {
	if err := memory.Check(8 * int64(q.NNZ())); err != nil {
		return nil, err
	}
	starts, columns, values := (*layout.CSR)(q).Arrays()
	n, _ := q.Dims()
	return sparse.NewCSR(n, n, starts, columns, program.Scaled(-1, values))
}
