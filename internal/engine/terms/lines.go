package terms

import (
	"math"

	"github.com/saddle/saddle/internal/engine/convex"
)

// The length of x or of a dual can hide a row or a column whose terms are all far smaller than the rest. So the judge also holds
// each to the sizes of its own terms.

// worstRow returns the greatest miss of a constraint's row, beside its own terms.
func (j *judge) worstRow(z *point) float64 {
	weights, sizes := make([]convex.Values, len(j.terms)), j.latest().sizes
	for k, t := range j.terms {
		own := t.RowSizes(z.x)
		if own == nil {
			weights[k] = convex.Values{0} // a row whose terms are unknown is not tested
			continue
		}
		j.y.leveller(k)(own, math.Max)
		typical := math.Sqrt(j.floored(sizes, k).x / float64(t.Rows))
		for i, size := range own {
			own[i] = j.lineWeight(size, typical/math.Sqrt(j.gauge.steps.rows[k].At(i)))
		}
		weights[k] = own
	}
	return j.gauge.worstRowMiss(z, weights)
}

// worstColumn returns the greatest dual residual of a column, beside its own terms.
func (j *judge) worstColumn(z *point) float64 {
	own, sizes := make([]float64, j.x.n), j.latest().sizes
	for k, t := range j.terms {
		terms := t.ColumnSizes(z.y[t.first:][:t.Rows])
		for i := range own {
			if terms == nil {
				own[i] += j.force(sizes, k, i)
			} else {
				own[i] += terms[i]
			}
		}
	}
	j.x.leveller(0)(own, math.Max)
	for i, size := range own {
		own[i] = j.lineWeight(size, j.forces(sizes, i))
	}
	return j.gauge.worstMiss(z, own)
}

// lineWeight returns the inverse square of what a row or column is held against, given the size of its terms and a typical one. One whose
// terms have all but vanished may miss by about as much as they are.
func (j *judge) lineWeight(size, typical float64) float64 {
	vanished := min(finestResidual*typical, 2*size)
	return min(1/square(max(size, vanished/max(j.tol, finestTol))), math.MaxFloat64)
}

// columnWeights returns the inverse square of the size that each entry of Σ Aᵢᵀyᵢ can have. Unlike the steps, those do not depend on
// the terms' weights, of which a bad one can hide a column's residual.
func (j *judge) columnWeights(sizes []reach) convex.Values {
	weights := make(convex.Values, len(j.gauge.steps.columns))
	for i := range weights {
		weights[i] = min(1/square(j.forces(sizes, i)), math.MaxFloat64)
	}
	return weights
}

// forces bounds entry i of Σ Aᵢᵀyᵢ, from the lengths of the duals.
func (j *judge) forces(sizes []reach, i int) (sum float64) {
	for k := range j.terms {
		sum += j.force(sizes, k, i)
	}
	return sum
}

// force is one term's part of that.
func (j *judge) force(sizes []reach, k, i int) float64 {
	return float64(math.Sqrt(j.gauge.steps.loads[k].At(i)) * math.Sqrt(j.floored(sizes, k).y))
}
