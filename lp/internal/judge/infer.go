package judge

import (
	"math"
	"slices"

	"github.com/saddle/saddle/lp/internal/program"
)

// A cone ties the units of components that share no row. The t of ‖w‖² ≤ t may meet no limit at all, and then takes its
// size from w. In the same way a variable that costs nothing takes the size of its reduced cost from the cost of t.

// infer gives sizes to the components that have none, where a cone leads to them from some that have.
func (c *components) infer(cones []program.SidedCone) {
	var values, multipliers []float64
	for round, changed := 0, true; changed && round < longestChain; round++ {
		changed = false
		for _, cone := range cones {
			values, multipliers = values[:0], multipliers[:0]
			for i := cone.First; i < cone.First+cone.Size; i++ {
				component, factor := c.ofRow[i], c.scaling.Rows[i]
				values, multipliers = append(values, c.primal[component]/factor), append(multipliers, c.dual[component]*factor)
			}
			if slices.Contains(values, 0) || slices.Contains(multipliers, 0) {
				cone.Sided.CompleteSizes(values, multipliers)
				changed = c.adopt(cone.First, values, multipliers) || changed
			}
		}
	}
}

// adopt gives sizes to the components that have none, of some rows from first on. It reports whether there were any.
func (c *components) adopt(first int, values, multipliers []float64) (changed bool) {
	fill := func(size *float64, with float64) {
		if *size == 0 && with > 0 && with <= math.MaxFloat64 {
			*size, changed = with, true
		}
	}
	for k := range values {
		component, factor := c.ofRow[first+k], c.scaling.Rows[first+k]
		fill(&c.primal[component], values[k]*factor)
		fill(&c.dual[component], multipliers[k]/factor)
	}
	return changed
}
