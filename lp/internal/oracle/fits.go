package oracle

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"
)

// A calendar is a kind of time, with the highest degree whose powers a float64 holds exactly.
type calendar struct {
	first, spread, step float64
	degree              int
}

var calendars = []calendar{
	{1990, 30, 1, 4},       // years
	{19_000, 1000, 7, 3},   // weeks, in days since 1970
	{20_240_101, 10, 1, 2}, // dates
	{1.7e9, 1e6, 1, 1},     // seconds since 1970
	{1.7e9, 1e6, 60, 1},    // minutes, in the same
	{1.7e12, 1e9, 1000, 1}, // seconds, in milliseconds
}

// drawFit returns the fit of a polynomial to a few readings, whose columns are the powers of their times. It passes
// through them exactly, or has the least absolute error, or the least squares.
func drawFit(seed uint64, twist Twist) *draft {
	d := &draft{Rand: rand.New(rand.NewPCG(seed, 3))}
	c := calendars[d.IntN(len(calendars))]
	terms := 2 + d.IntN(c.degree)
	points, errorsEach := terms+d.IntN(4), d.IntN(3) // none, one that is squared, or one of each sign
	cols := terms + errorsEach*points
	d.a, d.q = mat.NewDense(points, cols, nil), mat.NewDense(cols, cols, nil)
	d.Cost = make([]float64, cols)
	for range terms {
		lower, upper := math.Inf(-1), math.Inf(1)
		switch twist {
		case SignedFit:
			lower, upper = d.interval(0, "0*<")
		case BoundedFit:
			upper = d.power(9, 18)
			lower = -upper
		}
		d.Lower, d.Upper = append(d.Lower, lower), append(d.Upper, upper)
	}
	for range errorsEach * points {
		d.Lower, d.Upper = append(d.Lower, []float64{1: math.Inf(-1), 2: 0}[errorsEach]), append(d.Upper, math.Inf(1))
	}

	first, noisy := c.first+d.between(0, int(c.spread)), errorsEach > 0 || d.IntN(4) == 0
	shape := make([]float64, terms)
	for p := range shape {
		shape[p] = d.between(-4, 4) / 2
	}
	for i := range points {
		reading, power, local := 20.0, 1.0, 1.0
		for p, coefficient := range shape {
			d.a.Set(i, p, power)
			reading += coefficient * local
			power, local = power*(first+c.step*float64(i)), local*float64(i)
		}
		if noisy {
			reading += d.between(-4, 4) / 2
		}
		d.RowLower, d.RowUpper = append(d.RowLower, reading), append(d.RowUpper, reading)
		for e := range errorsEach {
			j := terms + errorsEach*i + e
			d.a.Set(i, j, float64(1-2*e))
			if errorsEach == 1 {
				d.q.Set(j, j, 2)
			} else {
				d.Cost[j] = 1
			}
		}
	}
	if errorsEach == 0 {
		d.Cost[terms-1] = 1
	}
	return d
}
