package presolve

import "math"

// interval is the numbers from lo to hi, either of which may be infinite.
type interval struct{ lo, hi float64 }

var everything = interval{math.Inf(-1), math.Inf(1)}

func (v interval) times(factor float64) interval {
	if factor < 0 {
		v.lo, v.hi = v.hi, v.lo
	}
	return interval{float64(v.lo * factor), float64(v.hi * factor)}
}

func (v interval) over(divisor float64) interval {
	if divisor < 0 {
		v.lo, v.hi = v.hi, v.lo
	}
	return interval{v.lo / divisor, v.hi / divisor}
}

func (v interval) plus(w interval) interval  { return interval{v.lo + w.lo, v.hi + w.hi} }
func (v interval) minus(w interval) interval { return interval{v.lo - w.hi, v.hi - w.lo} }
func (v interval) less(t float64) interval   { return interval{v.lo - t, v.hi - t} }

func (v interval) clamp(t float64) float64 {
	if t < v.lo {
		return v.lo
	}
	if t > v.hi {
		return v.hi
	}
	return t
}

// within returns the part of v in w, or else the end of w that is nearest to v.
func (v interval) within(w interval) interval { return interval{w.clamp(v.lo), w.clamp(v.hi)} }

// size returns the larger finite end.
func (v interval) size() (size float64) {
	for _, end := range [...]float64{v.lo, v.hi} {
		if finite(end) {
			size = max(size, math.Abs(end))
		}
	}
	return size
}

func finite(t float64) bool { return math.Abs(t) <= math.MaxFloat64 }
