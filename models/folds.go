package models

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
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

// splits returns those of each sample's fold.
func splits(folds []int, count int) []Split {
	all := make([]Split, count)
	for i, fold := range folds {
		for k := range all {
			if k == fold {
				all[k].Test = append(all[k].Test, i)
			} else {
				all[k].Train = append(all[k].Train, i)
			}
		}
	}
	return all
}

// weightsOf returns the weight of each sample that is listed, and 0 for the rest.
func (t Training) weightsOf(listed []int, fold int, role string) ([]float64, error) {
	weights := make([]float64, len(t.Targets))
	for _, i := range listed {
		if i < 0 || i >= len(weights) {
			return nil, fmt.Errorf("models: fold %d has the sample %d, and there are %d", fold, i, len(weights))
		}
		weights[i] += t.weight(i)
	}
	if total(weights) == 0 {
		return nil, fmt.Errorf("models: fold %d has no weight to %s on", fold, role)
	}
	return weights, nil
}
