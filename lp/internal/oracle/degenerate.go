package oracle

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/saddle/saddle/lp"
)

// drawDegenerate returns an LP of some tens of rows with a planted optimum. Most rows hold there and most variables
// rest on a bound, yet most duals and reduced costs are 0, so a simplex method meets long runs of ties.
func drawDegenerate(seed uint64) Case {
	d := &draft{Rand: rand.New(rand.NewPCG(seed, 4))}
	rows, cols := 20+d.IntN(60), 20+d.IntN(60)
	rarely := func(lo, hi, oneIn int) float64 {
		if d.IntN(oneIn) > 0 {
			return 0
		}
		return d.between(lo, hi)
	}
	d.a, d.q = mat.NewDense(rows, cols, nil), mat.NewDense(cols, cols, nil)
	d.a.Apply(func(int, int, float64) float64 { return rarely(-2, 2, 5) }, d.a)
	x, y := mat.NewVecDense(cols, nil), mat.NewVecDense(rows, nil)
	for j := range cols {
		x.SetVec(j, rarely(1, 3, 8))
	}
	for i := range rows {
		activity := mat.Dot(d.a.RowView(i), x)
		lower, upper := activity-rarely(1, 3, 8), math.Inf(1)
		if lower == activity {
			y.SetVec(i, rarely(1, 3, 6))
			if d.IntN(5) == 0 {
				upper = activity
			}
		}
		d.RowLower, d.RowUpper = append(d.RowLower, lower), append(d.RowUpper, upper)
	}
	optimum := 0.0
	for j := range cols {
		cost := mat.Dot(d.a.ColView(j), y)
		if x.AtVec(j) == 0 {
			cost += rarely(1, 3, 4)
		}
		d.Cost, d.Lower, d.Upper = append(d.Cost, cost), append(d.Lower, 0), append(d.Upper, math.Inf(1))
		optimum += cost * x.AtVec(j)
	}
	return Case{Model: d.model(), Answer: Answer{lp.Optimal, optimum}, Unit: 1}
}
