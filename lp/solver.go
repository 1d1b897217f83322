package lp

import (
	"cmp"
	"context"
	"slices"

	"github.com/saddle/saddle/lp/internal/driver"
)

// A Solver solves one model many times, with edits between. It packs the matrix once, and starts
// each solve from the last point and basis, so that a small edit costs a few pivots. For that it
// lets [Auto] spend more on a finish than [Solve] does.
//
// It is for one goroutine at a time, and needs no closing.
type Solver struct {
	model    Model
	settings Settings
	kept     driver.Kept
}

// NewSolver returns a solver with its own copy of the model's costs, bounds and limits. The
// matrices and names are shared, and must not change. The settings may be nil.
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

// SetCost changes a variable's cost. Like the other edits, it panics if the index is out of
// range, and leaves a bad number for Solve to report.
func (s *Solver) SetCost(variable int, cost float64) { s.model.Cost[variable] = cost }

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
	found, err := solve(ctx, &s.model, &s.settings, driver.Options{Kept: &s.kept, Conflict: true})
	if err == nil && found.Values != nil && found.Ray == nil {
		s.settings.WarmStart = &Solution{
			Values: slices.Clone(found.Values), Duals: slices.Clone(found.Duals),
			VariableBasis: slices.Clone(found.VariableBasis), ConstraintBasis: slices.Clone(found.ConstraintBasis),
		}
	}
	return found, err
}
