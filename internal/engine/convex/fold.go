package convex

import "math"

// A term whose operator only picks and scales coordinates needs no dual: it can be folded into an f that has only bounds and a slope.

// Through returns the piece as a function of x, where entry i of its argument is factors[i]·x[columns[i]], or 0 if that
// factor is. No column may come twice. It reports false unless the result is a piece too.
func (p Piece) Through(columns []int, factors []float64, n int) (_ Piece, ok bool) {
	if p.Kind != Quadratic && (p.Kind != Shrink || p.Q[0] > 0) {
		return p, false
	}
	all := New(p.Kind, n)
	all.Constant = p.Constant
	var c scalar
	for i, factor := range factors {
		if factor != 0 {
			continue
		}
		c.load(&p, i)
		u := -p.Shift.At(i)
		if u < c.lo || u > c.hi {
			return p, false
		}
		all.Constant += c.value(u) + float64(p.Tilt.At(i)*u)
	}
	// spread gives each column the value of its row, and any other column that of the zero function.
	spread := func(elsewhere float64, value func(i int, factor float64) float64) Values {
		values := make(Values, n)
		for j := range values {
			values[j] = elsewhere
		}
		for i, factor := range factors {
			if factor != 0 {
				values[columns[i]] = value(i, factor)
			}
		}
		return values.Compact()
	}
	all.Shift = spread(0, func(i int, factor float64) float64 { return p.Shift.At(i) / factor })
	all.Tilt = spread(0, func(i int, factor float64) float64 { return p.Tilt.At(i) * factor })
	if p.Kind == Shrink {
		all.A = spread(0, func(i int, factor float64) float64 { return min(p.A.At(i)*factor, p.B.At(i)*factor) })
		all.B = spread(0, func(i int, factor float64) float64 { return max(p.A.At(i)*factor, p.B.At(i)*factor) })
	} else {
		all.Q = spread(0, func(i int, factor float64) float64 { return p.Q.At(i) * factor * factor })
		all.Lower = spread(-inf, func(i int, factor float64) float64 { return min(p.Lower.At(i)/factor, p.Upper.At(i)/factor) })
		all.Upper = spread(inf, func(i int, factor float64) float64 { return max(p.Lower.At(i)/factor, p.Upper.At(i)/factor) })
	}
	return all, !all.overflowed()
}

// Affine reports whether the piece has only bounds and a slope.
func (p *Piece) Affine() bool { return p.Kind == Quadratic && p.Q.are(0) }

// Plus returns the sum of a piece and an affine one. It reports false unless that is a piece too, and is finite somewhere.
func (p Piece) Plus(affine Piece) (_ Piece, ok bool) {
	uniform := len(affine.Lower) == 1 && len(affine.Upper) == 1
	if p.Kind != Quadratic && (p.Kind != Shrink && p.Kind != Barrier || !uniform) {
		return p, false
	}
	if !affine.Tilt.are(0) {
		p.Constant += affine.Tilt.dot(p.Shift.minus(affine.Shift), p.Len)
	}
	p.Tilt, p.Constant = p.Tilt.plus(affine.Tilt), p.Constant+affine.Constant
	p.Lower, p.Upper = p.Lower.zip(affine.Lower, math.Max), p.Upper.zip(affine.Upper, math.Min)
	if p.Kind == Quadratic && len(p.Lower)+len(p.Upper) == 2 {
		return p, p.Lower[0] <= p.Upper[0]
	}
	var c scalar
	for i := range p.Len {
		if c.load(&p, i); c.lo > c.hi || p.Kind == Barrier && c.a > 0 && c.lo == 0 && c.hi == 0 {
			return p, false
		}
	}
	return p, true
}

// Start sets t to a point near which the piece is least, if its data show one, and otherwise near 0.
func (p *Piece) Start(t []float64) {
	for i := range t {
		t[i] = p.Shift.At(i)
		if tilt := p.Tilt.At(i); p.Kind == Barrier && tilt*p.B[0] > 0 {
			t[i] += p.A.At(i) / tilt
		}
		t[i] = min(max(t[i], p.Lower.At(i)), p.Upper.At(i))
	}
}
