package lp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/saddle/saddle/internal/engine/run"
	"github.com/saddle/saddle/lp/internal/driver"
	"github.com/saddle/saddle/lp/internal/program"
)

// A Solver solves one model many times, with edits between. Each solve starts from the last point and basis, so that
// a small edit costs a few pivots, or for a QP a few guesses at its active set. For that it lets [Auto] spend more on
// a finish than [Solve] does.
//
// While the matrices stay as they are, it also keeps their scaling and factors. New values on the same pattern keep the ordering.
// It is for one goroutine at a time, and needs no closing.
type Solver struct {
	model    Model
	settings Settings
	kept     driver.Kept
	// start and basis are those of the last solve that had a point, and follow the edits.
	start program.Point
	basis []program.BasisStatus
	// draft is nil until the matrix is first edited.
	draft *draft
}

// NewSolver returns a solver with its own copy of the model's costs, bounds and limits. The
// matrices and names are shared, and must not change. No edit changes the caller's. The settings may be nil.
func NewSolver(model *Model, settings *Settings) (*Solver, error) {
	s := &Solver{settings: *cmp.Or(settings, &Settings{})}
	if err := model.Validate(); err != nil {
		return nil, err
	}
	if err := s.settings.checkFor(model); err != nil {
		return nil, err
	}
	s.model = *model
	for _, v := range []*[]float64{&s.model.Cost, &s.model.Lower, &s.model.Upper, &s.model.RowLower, &s.model.RowUpper} {
		*v = slices.Clone(*v)
	}
	return s, nil
}

// SetCost changes a variable's cost. Like SetBounds and SetLimits, it panics if the index is out of
// range, and leaves a bad number for Solve to report.
func (s *Solver) SetCost(variable int, cost float64) { s.model.Cost[variable] = cost }

// SetConstant changes the objective's.
func (s *Solver) SetConstant(constant float64) { s.model.Constant = constant }

// SetBounds changes a variable's bounds.
func (s *Solver) SetBounds(variable int, lower, upper float64) {
	s.model.Lower[variable], s.model.Upper[variable] = lower, upper
}

// SetLimits changes a constraint's limits.
func (s *Solver) SetLimits(constraint int, lower, upper float64) {
	s.model.RowLower[constraint], s.model.RowUpper[constraint] = lower, upper
}

// Solve is [Solve] on the model as it now stands. The limits in the settings apply to each call.
func (s *Solver) Solve(ctx context.Context) (*Solution, error) {
	if err := cmp.Or(s.takeWarmStart(), s.applyDraft()); err != nil {
		return nil, err
	}
	found, err := solve(ctx, &s.model, &s.settings, driver.Options{Start: s.start, Basis: s.basis, Kept: &s.kept, Conflict: true})
	if _, faulty := errors.AsType[*run.Fault](err); faulty {
		s.kept.Forget(true) // it may be half changed
	}
	if err != nil || found.Values == nil || found.Ray != nil {
		return found, err
	}
	s.start, s.basis = program.Point{X: slices.Clone(found.Values), Y: program.Scaled(-s.model.sense(), found.Duals)}, nil
	if found.Finish == Vertex {
		s.basis = convert[program.BasisStatus](slices.Concat(found.VariableBasis, found.ConstraintBasis))
	}
	return found, nil
}

// takeWarmStart matches the settings' warm start to the model, before any edit changes its shape.
func (s *Solver) takeWarmStart() error {
	if s.settings.WarmStart == nil {
		return nil
	}
	start, basis, err := s.model.start(s.settings.WarmStart)
	if err != nil {
		return fmt.Errorf("lp: %w", err)
	}
	s.start, s.basis = program.Point{X: slices.Clone(start.X), Y: start.Y}, basis
	s.settings.WarmStart = nil
	return nil
}
