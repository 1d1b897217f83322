package lp

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/saddle/saddle/lp/internal/program"
)

// start returns the saddle-point iterate and the basis that a solution stands for.
func (m *Model) start(from *Solution) (z program.Point, basis []program.BasisStatus, err error) {
	if from == nil {
		return z, nil, nil
	}
	if from.Values == nil && len(m.Cost) > 0 {
		return z, nil, fmt.Errorf("the warm start holds no point: its status is %v", from.Status)
	}
	var matched int
	if z.X, matched, err = match(m.VariableNames, len(m.Cost), from.VariableNames, from.Values); err != nil {
		return z, nil, fmt.Errorf("the warm start's variables: %w", err)
	}
	if matched == 0 && len(z.X) > 0 {
		return z, nil, errors.New("the warm start shares no variable name with the model")
	}
	if from.Duals != nil {
		if z.Y, _, err = match(m.ConstraintNames, len(m.RowLower), from.ConstraintNames, from.Duals); err != nil {
			return z, nil, fmt.Errorf("the warm start's constraints: %w", err)
		}
		z.Y = program.Scaled(-m.sense(), z.Y)
	}
	// A basis that does not fit is no error: the point will do. A new constraint starts as basic.
	columns, _, columnErr := match(m.VariableNames, len(m.Cost), from.VariableNames, from.VariableBasis)
	rows, _, rowErr := match(m.ConstraintNames, len(m.RowLower), from.ConstraintNames, from.ConstraintBasis)
	if from.VariableBasis != nil && columnErr == nil && rowErr == nil {
		basis = convert[program.BasisStatus](slices.Concat(columns, rows))
		for k := len(columns); k < len(basis); k++ {
			basis[k] = cmp.Or(basis[k], program.Basic)
		}
	}
	return z, basis, nil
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
