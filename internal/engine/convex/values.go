package convex

import (
	"math"
	"slices"

	"github.com/saddle/saddle/internal/machine/pages"
)

// Values holds one value for each coordinate, or one for all. They are never changed, and so may be shared.
type Values []float64

var (
	zero, one   = Values{0}, Values{1}
	below, over = Values{math.Inf(-1)}, Values{math.Inf(1)}
)

// At returns the value of coordinate i.
func (v Values) At(i int) float64 {
	if len(v) == 1 {
		return v[0]
	}
	return v[i]
}

// Within returns the values of n coordinates, from the first on.
func (v Values) Within(first, n int) Values {
	if len(v) == 1 {
		return v
	}
	return v[first:][:n]
}

// Compact returns one value if all are alike.
func (v Values) Compact() Values {
	if len(v) > 1 && v.are(v[0]) {
		return Values{v[0]}
	}
	return v
}

func (v Values) are(want float64) bool {
	return !slices.ContainsFunc(v, func(e float64) bool { return e != want })
}

// Map returns f of each value.
func (v Values) Map(f func(float64) float64) Values {
	mapped := pages.Make[float64](len(v))
	for i, e := range v {
		mapped[i] = f(e)
	}
	return mapped
}

func (v Values) zip(w Values, f func(a, b float64) float64) Values {
	zipped := pages.Make[float64](max(len(v), len(w)))
	for i := range zipped {
		zipped[i] = f(v.At(i), w.At(i))
	}
	return Values(zipped).Compact()
}

// plus returns the sums. An infinity in v stays as it is, since w is always finite.
func (v Values) plus(w Values) Values {
	switch {
	case w.are(0), len(v) == 1 && math.IsInf(v[0], 0):
		return v
	case v.are(0):
		return w
	}
	return v.zip(w, func(a, b float64) float64 { return a + b })
}

func (v Values) minus(w Values) Values {
	if len(v) == 1 && math.IsInf(v[0], 0) {
		return v
	}
	return v.plus(w.times(-1))
}

func (v Values) times(factor float64) Values {
	if factor == 1 {
		return v
	}
	return v.Map(func(e float64) float64 { return factor * e })
}

// dot returns the inner product over n coordinates.
func (v Values) dot(w Values, n int) (sum float64) {
	if v.are(0) || w.are(0) {
		return 0
	}
	for i := range n {
		sum += float64(v.At(i) * w.At(i))
	}
	return sum
}

// rms returns the root of the mean square of the finite values, or 0 if there are none.
func (v Values) rms() float64 {
	sum, count := 0.0, 0
	for _, e := range v {
		if finite(e) {
			sum, count = sum+float64(e*e), count+1
		}
	}
	return math.Sqrt(sum / float64(max(count, 1)))
}

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }
