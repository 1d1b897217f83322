package verify

import (
	"fmt"
	"math"

	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/sparse"
)

const (
	// sumError is what a sum is forgiven, relative to the sizes of its terms. It is twice
	// the solver's allowance, because this sum has its own rounding.
	sumError = 2e-14
	// rayMiss is the most that a ray may miss by, relative to the same.
	rayMiss = sumError
)

// termSizes returns |A||x|, or |A|ᵀ|x| if transposed.
func termSizes(a *sparse.CSR, x []float64, n int, transposed bool) []float64 {
	out := make([]float64, n)
	if a != nil {
		a.DoNonZero(func(i, j int, v float64) {
			if transposed {
				i, j = j, i
			}
			out[i] += math.Abs(v * x[j])
		})
	}
	return out
}

// WorstRow returns the largest violation of a row, relative to 1 + the limit that it violates.
func WorstRow(m *lp.Model, x []float64) (worst float64) {
	for i, activity := range times(m.A, x, len(m.RowLower)) {
		if below := m.RowLower[i] - activity; below > 0 {
			worst = max(worst, below/(1+math.Abs(m.RowLower[i])))
		} else if above := activity - m.RowUpper[i]; above > 0 {
			worst = max(worst, above/(1+math.Abs(m.RowUpper[i])))
		}
	}
	return worst
}

func eachRow(m *lp.Model, x []float64, tol float64) error {
	terms := termSizes(m.A, x, len(m.RowLower), false)
	for i, activity := range times(m.A, x, len(terms)) {
		for _, side := range [][2]float64{{m.RowLower[i], m.RowLower[i] - activity}, {m.RowUpper[i], activity - m.RowUpper[i]}} {
			if limit, violation := side[0], side[1]; violation > 0 {
				if err := within("violation", violation, tol*(1+math.Abs(limit))+sumError*terms[i]); err != nil {
					return fmt.Errorf("row %d: %w", i, err)
				}
			}
		}
	}
	return nil
}

func objectiveUnit(m *lp.Model) float64 {
	largest := 0.0
	for _, c := range m.Cost {
		largest = max(largest, math.Abs(c))
	}
	if m.Q != nil {
		m.Q.DoNonZero(func(_, _ int, v float64) { largest = max(largest, math.Abs(v)) })
	}
	if largest == 0 || largest > 1 {
		return 1
	}
	return largest
}

// unchecked returns the size of a slope that no bound holds, and otherwise 0.
func unchecked(slope, lower, upper float64) float64 {
	if slope > 0 && math.IsInf(lower, 0) || slope < 0 && math.IsInf(upper, 0) {
		return math.Abs(slope)
	}
	return 0
}

func eachCost(m *lp.Model, s *lp.Solution, tol float64) error {
	primal, dual, reduced := objectives(m, s)
	n, unit := len(reduced), objectiveUnit(m)
	pulls, curves := termSizes(m.A, s.Duals, n, true), termSizes(m.Q, s.Values, n, false)
	for j, r := range reduced {
		most := tol*(unit+math.Abs(m.Cost[j])) + sumError*(pulls[j]+curves[j])
		if err := within("violation", unchecked(sense(m)*r, m.Lower[j], m.Upper[j]), most); err != nil {
			return fmt.Errorf("reduced cost %d: %w", j, err)
		}
	}
	return within("gap", math.Abs(primal-dual), tol*(unit+math.Abs(primal)+math.Abs(dual))+gapRounding(m, s))
}

func eachColumnOfRay(m *lp.Model, ray []float64) error {
	if ray == nil {
		return nil
	}
	terms := termSizes(m.A, ray, len(m.Cost), true)
	for j, pull := range transposeTimes(m.A, ray) {
		if err := within("ray's violation", unchecked(-pull, m.Lower[j], m.Upper[j]), rayMiss*terms[j]); err != nil {
			return fmt.Errorf("column %d: %w", j, err)
		}
	}
	return nil
}

func eachRowOfRay(m *lp.Model, ray []float64) error {
	terms := termSizes(m.A, ray, len(m.RowLower), false)
	for i, d := range times(m.A, ray, len(terms)) {
		if d < 0 && !math.IsInf(m.RowLower[i], 0) || d > 0 && !math.IsInf(m.RowUpper[i], 0) {
			if err := within("ray's violation", math.Abs(d), rayMiss*terms[i]); err != nil {
				return fmt.Errorf("row %d: %w", i, err)
			}
		}
	}
	terms = termSizes(m.Q, ray, len(ray), false)
	for j, curve := range times(m.Q, ray, len(ray)) {
		if err := within("ray's curvature", math.Abs(curve), rayMiss*terms[j]); err != nil {
			return fmt.Errorf("column %d: %w", j, err)
		}
	}
	return nil
}
