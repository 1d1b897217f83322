// Package exact has elementary functions that give the same bits on every
// machine. Those of package math round differently by architecture, so they
// must not steer an iteration. These are good to a few units in the last place.
package exact

import "math"

// terms is the length of each series, enough for float64 on its reduced range.
const terms = 20

// Log returns the natural logarithm of a positive, finite x.
func Log(x float64) float64 {
	mantissa, exponent := math.Frexp(x)
	if mantissa < math.Sqrt2/2 {
		mantissa, exponent = mantissa+mantissa, exponent-1
	}
	t := (mantissa - 1) / (mantissa + 1)
	series := 0.0 // of atanh(t)/t
	for k := terms; k >= 0; k-- {
		series = 1/float64(2*k+1) + float64(series*t*t)
	}
	return float64(2*t*series) + float64(float64(exponent)*math.Ln2)
}

// Exp returns eˣ, for |x| up to about 700.
func Exp(x float64) float64 {
	exponent := math.Round(x / math.Ln2)
	t := x - float64(exponent*math.Ln2)
	series := 1.0
	for k := terms; k > 0; k-- {
		series = 1 + series*t/float64(k)
	}
	return math.Ldexp(series, int(exponent))
}

// Cos returns the cosine of x, for |x| ≤ π.
func Cos(x float64) float64 {
	series := 1.0
	for k := terms; k > 0; k-- {
		series = 1 - series*x*x/float64(2*k*(2*k-1))
	}
	return series
}
