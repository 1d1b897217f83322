package lp

import (
	"errors"
	"fmt"
	"slices"

	"github.com/saddle/saddle/lp/internal/program"
)

// start returns the saddle-point iterate that a solution stands for.
func (m *Model) start(from *Solution) (x, y []float64, err error) {
	if from == nil {
		return nil, nil, nil
	}
	if from.Values == nil && len(m.Cost) > 0 {
		return nil, nil, fmt.Errorf("the warm start holds no point: its status is %v", from.Status)
	}
	x, matched, err := match(m.VariableNames, len(m.Cost), from.VariableNames, from.Values)
	if err != nil {
		return nil, nil, fmt.Errorf("the warm start's variables: %w", err)
	}
	if matched == 0 && len(x) > 0 {
		return nil, nil, errors.New("the warm start shares no variable name with the model")
	}
	if from.Duals == nil {
		return x, nil, nil
	}
	y, _, err = match(m.ConstraintNames, len(m.RowLower), from.ConstraintNames, from.Duals)
	if err != nil {
		return nil, nil, fmt.Errorf("the warm start's constraints: %w", err)
	}
	return x, program.Scaled(-m.sense(), y), nil
}

// match returns n values: by name if both sides have names, with zero for a new
// one, and otherwise by position.
func match(names []string, n int, oldNames []string, old []float64) (values []float64, matched int, err error) {
	if names == nil || oldNames == nil || slices.Equal(names, oldNames) {
		if len(old) != n {
			return nil, 0, fmt.Errorf("%d values for %d, and no names to match them by", len(old), n)
		}
		return old, n, nil
	}
	if len(oldNames) != len(old) {
		return nil, 0, fmt.Errorf("%d names for %d values", len(oldNames), len(old))
	}
	byName := make(map[string]float64, len(old))
	for i, name := range oldNames {
		byName[name] = old[i]
	}
	values = make([]float64, n)
	for i, name := range names {
		if v, ok := byName[name]; ok && name != "" {
			values[i] = v
			matched++
		}
	}
	return values, matched, nil
}
