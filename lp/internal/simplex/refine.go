package simplex

import (
	"math"

	"github.com/saddle/saddle/internal/machine/exact"
	"github.com/saddle/saddle/lp/internal/lu"
)

// refineValues corrects the basic entries of x, which should solve Ax − s = 0. The residuals are summed
// in twice the precision. Each value is then as near as a float64 can be, so one that should be an integer is.
func (s *Solver) refineValues(x []float64) {
	for range mostRefinements {
		for i := range int32(s.m) {
			if r := residual(s.rows.At(i), x, 0); r != 0 {
				s.exact.Add(i, r)
			}
		}
		s.factors.FTRAN(s.exact)
		var change correction
		for _, k := range s.exact.Index {
			change.apply(&x[s.basis[k]], s.exact.Values[k])
		}
		s.exact.Clear()
		s.meter.Add(2 * len(s.rows.Entries))
		if change.settled() {
			return
		}
	}
}

// refineDuals corrects y, whose product with each basic column should be as wanted.
func (s *Solver) refineDuals(y []float64, wanted func(j int32) float64) {
	for range mostRefinements {
		for k, j := range s.basis {
			if r := residual(s.columns.At(j), y, wanted(j)); r != 0 {
				s.exact.Add(int32(k), r)
			}
		}
		s.factors.BTRAN(s.exact)
		var change correction
		for _, i := range s.exact.Index {
			if logical := int32(s.n) + i; !s.basic(logical) {
				change.apply(&y[i], s.exact.Values[i])
			}
		}
		s.exact.Clear()
		s.meter.Add(len(s.rows.Entries))
		if change.settled() {
			return
		}
	}
}

func residual(line []lu.Entry, v []float64, want float64) float64 {
	var sum exact.Sum
	sum.AddProduct(-1, want)
	for _, e := range line {
		if v[e.Index] != 0 { // most are 0, which spares the call
			sum.AddProduct(e.Value, v[e.Index])
		}
	}
	return sum.Value()
}

// correction is one round of iterative refinement.
type correction struct{ largest, largestValue float64 }

// apply takes by off v. The result is 0 if it is only the error of the correction.
func (c *correction) apply(v *float64, by float64) {
	const errorOfCorrection, nothing = 1e-6, 1e-24
	*v -= by
	if math.Abs(*v) <= max(errorOfCorrection*math.Abs(by), nothing) {
		*v = 0
	}
	c.largest, c.largestValue = max(c.largest, math.Abs(by)), max(c.largestValue, math.Abs(*v))
}

// settled reports whether another round would change nothing: each gains as many digits as the first solve had.
func (c *correction) settled() bool { return c.largest <= 1e-11*max(c.largestValue, 1) }
