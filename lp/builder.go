package lp

import (
	"fmt"
	"math"
	"slices"

	"github.com/saddle/saddle/sparse"
)

// Builder assembles a [Model] in code. The zero value is ready to use.
type Builder struct {
	model Model
	a, q  triplets
}

type triplets struct {
	rows, cols []int
	values     []float64
}

func (t *triplets) add(i, j int, v float64) {
	t.rows, t.cols, t.values = append(t.rows, i), append(t.cols, j), append(t.values, v)
}

func (t *triplets) matrix(rows, cols int) (*sparse.CSR, error) {
	return sparse.FromTriplets(rows, cols, t.rows, t.cols, t.values)
}

// Maximize sets the model to maximise. It minimises otherwise.
func (b *Builder) Maximize() { b.model.Maximize = true }

// Quadratic adds coefficient·x[i]·x[j] to the objective. For a square, i and j are the same.
func (b *Builder) Quadratic(coefficient float64, i, j int) {
	b.q.add(i, j, coefficient)
	b.q.add(j, i, coefficient)
}

// Term is a coefficient times the variable with the given index.
type Term struct {
	Coefficient float64
	Variable    int
}

// Variable adds a variable, and returns its index in the model and its solutions.
func (b *Builder) Variable(name string, cost, lower, upper float64) int {
	m := &b.model
	m.VariableNames, m.Cost = append(m.VariableNames, name), append(m.Cost, cost)
	m.Lower, m.Upper = append(m.Lower, lower), append(m.Upper, upper)
	return len(m.Cost) - 1
}

// Constraint adds lower ≤ Σ terms ≤ upper, and returns its index in the model and
// its solutions. Terms in the same variable add up.
func (b *Builder) Constraint(name string, lower, upper float64, terms ...Term) int {
	m := &b.model
	row := len(m.RowLower)
	m.ConstraintNames = append(m.ConstraintNames, name)
	m.RowLower, m.RowUpper = append(m.RowLower, lower), append(m.RowUpper, upper)
	for _, t := range terms {
		b.a.add(row, t.Variable, t.Coefficient)
	}
	return row
}

// Affine is a constant plus some terms.
type Affine struct {
	Constant float64
	Terms    []Term
}

// Cone adds head ≥ ‖tail‖₂. Each of those becomes a constraint, with its number after the name, and Cone returns the
// index of the first.
func (b *Builder) Cone(name string, head Affine, tail ...Affine) int {
	return b.cone(name, Cone{}, slices.Concat([]Affine{head}, tail))
}

// RotatedCone is [Builder.Cone] for 2·u·v ≥ ‖tail‖₂², with u, v ≥ 0.
func (b *Builder) RotatedCone(name string, u, v Affine, tail ...Affine) int {
	return b.cone(name, Cone{Rotated: true}, slices.Concat([]Affine{u, v}, tail))
}

// ExponentialCone is [Builder.Cone] for u ≥ v·exp(w/v), with v > 0 or in the limit as v falls to 0. With v = 1 that
// says u ≥ exp(w), or w ≤ log(u). With u = 1 it says that w is at most the entropy −v·log(v).
func (b *Builder) ExponentialCone(name string, u, v, w Affine) int {
	return b.cone(name, Cone{Exponential: true}, []Affine{u, v, w})
}

// cone adds one of the same kind as c, on new constraints.
func (b *Builder) cone(name string, c Cone, members []Affine) int {
	c.First, c.Size = len(b.model.RowLower), len(members)
	b.model.Cones = append(b.model.Cones, c)
	for k, member := range members {
		own := ""
		if name != "" {
			own = fmt.Sprintf("%s[%d]", name, k)
		}
		b.Constraint(own, 0-member.Constant, math.Inf(1), member.Terms...)
	}
	return c.First
}

// Model returns a copy of what has been built so far.
func (b *Builder) Model() (*Model, error) {
	from := &b.model
	for _, names := range [][]string{from.VariableNames, from.ConstraintNames} {
		seen := make(map[string]bool, len(names))
		for _, name := range names {
			if seen[name] {
				return nil, fmt.Errorf("lp: the name %q is used twice", name)
			}
			seen[name] = name != ""
		}
	}
	var q *sparse.CSR
	a, err := b.a.matrix(len(from.RowLower), len(from.Cost))
	if err == nil && b.q.values != nil {
		q, err = b.q.matrix(len(from.Cost), len(from.Cost))
	}
	if err != nil {
		return nil, fmt.Errorf("lp: a term is not valid: %w", err)
	}
	m := &Model{
		Maximize: from.Maximize, A: a, Q: q, Cost: slices.Clone(from.Cost), Lower: slices.Clone(from.Lower), Upper: slices.Clone(from.Upper),
		RowLower: slices.Clone(from.RowLower), RowUpper: slices.Clone(from.RowUpper), Cones: slices.Clone(from.Cones),
		VariableNames: slices.Clone(from.VariableNames), ConstraintNames: slices.Clone(from.ConstraintNames),
	}
	if err := m.Validate(); err != nil {
		return nil, err
	}
	return m, nil
}
