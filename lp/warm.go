package lp

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/saddle/saddle/lp/internal/program"
)

// start returns the saddle-point iterate and the basis that a solution stands for.
func (m *Model) start(from *Solution) (s start, err error) {
	if from == nil {
		return s, nil
	}
	if from.Values == nil && len(m.Cost) > 0 {
		return s, fmt.Errorf("the warm start holds no point: its status is %v", from.Status)
	}
	var matched int
	if s.X, matched, err = match(m.VariableNames, len(m.Cost), from.VariableNames, from.Values); err != nil {
		return s, fmt.Errorf("the warm start's variables: %w", err)
	}
	if matched == 0 && len(s.X) > 0 {
		return s, errors.New("the warm start shares no variable name with the model")
	}
	if from.Duals != nil {
		if s.Y, _, err = match(m.ConstraintNames, len(m.RowLower), from.ConstraintNames, from.Duals); err != nil {
			return s, fmt.Errorf("the warm start's constraints: %w", err)
		}
		s.Y = program.Scaled(-m.sense(), s.Y)
	}
	// A basis that does not fit is no error: the point will do. A new constraint starts as basic.
	columns, _, columnErr := match(m.VariableNames, len(m.Cost), from.VariableNames, from.VariableBasis)
	rows, _, rowErr := match(m.ConstraintNames, len(m.RowLower), from.ConstraintNames, from.ConstraintBasis)
	if from.VariableBasis != nil && columnErr == nil && rowErr == nil {
		s.places = convert[program.Place](slices.Concat(columns, rows))
		for k := len(columns); k < len(s.places); k++ {
			s.places[k] = cmp.Or(s.places[k], program.Basic)
		}
	}
	return s, nil
}

// match returns n values: by name if both sides have names, with zero for a new
// one, and otherwise by position.
func match[T any](names []string, n int, oldNames []string, old []T) (values []T, matched int, err error) {
	if names == nil || oldNames == nil || slices.Equal(names, oldNames) {
		if len(old) != n {
			return nil, 0, fmt.Errorf("%d values for %d, and no names to match them by", len(old), n)
		}
		return old, n, nil
	}
	if len(oldNames) != len(old) {
		return nil, 0, fmt.Errorf("%d names for %d values", len(oldNames), len(old))
	}
	byName := make(map[string]T, len(old))
	for i, name := range oldNames {
		byName[name] = old[i]
	}
	values = make([]T, n)
	for i, name := range names {
		if v, ok := byName[name]; ok && name != "" {
			values[i] = v
			matched++
		}
	}
	return values, matched, nil
}
