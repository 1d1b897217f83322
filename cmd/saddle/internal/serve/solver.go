package serve

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/sparse"
)

var errNoSolver = errors.New("no solver is open")

// An openSolver is kept between requests, which bring only what has changed.
type openSolver struct {
	*lp.Solver
	rows, cols int
}

func (s *server) open(_ context.Context, in *frame, given fields, _ *frame) (any, error) {
	s.solver = nil
	model, settings, err := s.task(in, given)
	if err != nil {
		return nil, err
	}
	solver, err := lp.NewSolver(model, settings)
	if err == nil {
		s.solver = &openSolver{solver, len(model.RowLower), len(model.Cost)}
	}
	return nil, err
}

// resolve gives the open solver the parts of the model that the request has, and solves.
func (s *server) resolve(ctx context.Context, in *frame, _ fields, out *frame) (any, error) {
	if s.solver == nil {
		return nil, errNoSolver
	}
	if err := cmp.Or(s.solver.setVectors(in), s.solver.setMatrices(in)); err != nil {
		return nil, err
	}
	found, err := s.solver.Solve(ctx)
	if err != nil {
		return nil, err
	}
	return out.setSolution(found), nil
}

// setVectors takes lower and upper ends in pairs.
func (o *openSolver) setVectors(in *frame) error {
	m := in.vectors()
	fit := func(count int, first, second []float64) bool {
		return len(first) == len(second) && (first == nil || len(first) == count)
	}
	if !fit(o.cols, m.Cost, m.Cost) || !fit(o.cols, m.Lower, m.Upper) || !fit(o.rows, m.RowLower, m.RowUpper) {
		return errors.New("the vectors do not fit the open solver")
	}
	for j, cost := range m.Cost {
		o.SetCost(j, cost)
	}
	for j, lower := range m.Lower {
		o.SetBounds(j, lower, m.Upper[j])
	}
	for i, lower := range m.RowLower {
		o.SetLimits(i, lower, m.RowUpper[i])
	}
	for _, constant := range in.floats["constant"] {
		o.SetConstant(constant)
	}
	return nil
}

func (o *openSolver) setMatrices(in *frame) error {
	var a, q *sparse.CSR
	var errA, errQ error
	if in.indexes["A.starts"] != nil {
		a, errA = in.matrix("A", o.rows, o.cols)
	}
	if in.indexes["Q.starts"] != nil {
		q, errQ = in.matrix("Q", o.cols, o.cols)
	}
	if err := cmp.Or(errA, errQ); err != nil {
		return err
	}
	return o.SetMatrices(a, q)
}

// edit changes the open solver's shape, or one coefficient. The request has indexes, and for all but a removal their values.
// A new variable or constraint gets its cost and its ends with the next solve.
func (s *server) edit(_ context.Context, in *frame, given fields, _ *frame) (_ any, err error) {
	o, indexes, values := s.solver, in.indexes["indexes"], in.floats["values"]
	if o == nil {
		return nil, errNoSolver
	}
	switch given.Edit {
	case "add_variable":
		entries := make([]lp.Entry, len(values))
		for k, v := range values {
			entries[k] = lp.Entry{Coefficient: v, Constraint: indexes[k]}
		}
		_, err = o.AddVariable(given.Name, 0, 0, 0, entries...)
		o.cols++
	case "add_constraint":
		terms := make([]lp.Term, len(values))
		for k, v := range values {
			terms[k] = lp.Term{Coefficient: v, Variable: indexes[k]}
		}
		_, err = o.AddConstraint(given.Name, 0, 0, terms...)
		o.rows++
	case "remove_variables":
		err = o.RemoveVariables(indexes...)
		o.cols -= len(indexes)
	case "remove_constraints":
		err = o.RemoveConstraints(indexes...)
		o.rows -= len(indexes)
	case "set_coefficient":
		err = o.SetCoefficient(indexes[0], indexes[1], values[0])
	default:
		err = fmt.Errorf("there is no edit %q", given.Edit)
	}
	if err != nil {
		s.solver = nil // the other side has made the edit
	}
	return nil, err
}
