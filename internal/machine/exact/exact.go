// Package exact has elementary functions that give the same bits on every
// machine. Those of package math round differently by architecture, so they
// must not steer an iteration. These are good to a few units in the last place.
package exact

import "math"

// terms is the length of the series of Exp and Cos, enough for float64 on their reduced ranges.
const terms = 20

var oddInverses = [...]float64{1, 1.0 / 3, 1.0 / 5, 1.0 / 7, 1.0 / 9, 1.0 / 11, 1.0 / 13, 1.0 / 15, 1.0 / 17, 1.0 / 19, 1.0 / 21, 1.0 / 23}

// Log returns the natural logarithm of a positive, finite x.
func Log(x float64) float64 {
	mantissa, exponent := math.Frexp(x)
	if mantissa < math.Sqrt2/2 {
		mantissa, exponent = mantissa+mantissa, exponent-1
	}
	return twiceAtanh((mantissa-1)/(mantissa+1)) + float64(float64(exponent)*math.Ln2)
}

// twiceAtanh returns log((1 + t)/(1 − t)), for |t| up to 0.172.
func twiceAtanh(t float64) float64 {
	// The series of atanh(t)/t is summed as two, of alternate terms, which can run side by side.
	square := float64(t * t)
	fourth := float64(square * square)
	var even, odd float64
	for k := len(oddInverses) - 2; k >= 0; k -= 2 {
		even, odd = oddInverses[k]+float64(even*fourth), oddInverses[k+1]+float64(odd*fourth)
	}
	series := even + float64(odd*square)
	return float64(2 * t * series)
}

// Log1p returns log(1 + x), with all its digits even if x is tiny.
func Log1p(x float64) float64 {
	if x < math.Sqrt2/2-1 || x > math.Sqrt2-1 {
		return Log(1 + x)
	}
	return twiceAtanh(x / (2 + x))
}

// LogRatio returns log(a/b) for positive, finite a and b, even if that ratio would overflow.
func LogRatio(a, b float64) float64 {
	if ratio := a / b; ratio > 1e-300 && ratio < 1e300 {
		return Log(ratio)
	}
	return Log(a) - Log(b)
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
