package models

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/saddle/saddle/internal/machine/memory"
	"github.com/saddle/saddle/sparse"
)

// deal returns each sample's fold. They are shuffled and dealt in turn, one class after the other.
func (c *validating) deal(v Validation) []int {
	// A generator's own words stay the same between releases of Go, and its shuffles may not.
	source, n := rand.NewPCG(v.Seed, 0), len(c.Targets)
	keys, order, folds := make([]uint64, n), make([]int, n), make([]int, n)
	for i := range keys {
		if keys[i], order[i] = source.Uint64()>>1, i; c.classifies && c.Targets[i] > 0 {
			keys[i] |= 1 << 63
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(keys[a], keys[b]) })
	for turn, i := range order {
		folds[i] = turn % v.Folds
	}
	return folds
}

// part returns the chosen samples.
func (t Training) part(chosen func(i int) bool) (part Training, err error) {
	rows, cols := t.Features.Dims()
	starts := []int{0}
	for i := range rows {
		if js, _ := t.Features.Row(i); chosen(i) {
			starts, part.Targets = append(starts, starts[len(starts)-1]+len(js)), append(part.Targets, t.Targets[i])
		}
	}
	entries := starts[len(starts)-1]
	if err := memory.Check(16 * int64(entries)); err != nil {
		return part, fmt.Errorf("models: %w", err)
	}
	columns, values := make([]int, 0, entries), make([]float64, 0, entries)
	for i := range rows {
		if js, vs := t.Features.Row(i); chosen(i) {
			columns, values = append(columns, js...), append(values, vs...)
		}
	}
	part.Intercept = t.Intercept
	part.Features, err = sparse.NewCSR(len(part.Targets), cols, starts, columns, values)
	return part, err
}
