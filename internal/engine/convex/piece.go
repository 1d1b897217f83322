// Package convex describes the functions in a sum of terms. Each is made of pieces from one family, which holds the
// conjugate, the multiples and the shifts of each of its members.
package convex

import (
	"math"

	"github.com/saddle/saddle/internal/machine/exact"
)

// A Piece is a function of Len neighbouring coordinates. With u = t − Shift, and φ as its Kind says, it is
//
//	φ(u) + ⟨Tilt, u⟩ + Constant,  on Lower ≤ t ≤ Upper
//
// Only a Quadratic piece has bounds, until another term is folded into f.
type Piece struct {
	Kind         Kind
	Len          int
	Shift, Tilt  Values
	Q, A, B      Values
	Lower, Upper Values
	Constant     float64

	// For Inside and Support, u is so many equal Parts, one after another. A group has one entry from each.
	Set   Set
	Parts int
	// Custom is the φ of an Own piece.
	Custom Custom
}

// A Kind is a form of φ. Those before Inside are sums over the coordinates.
type Kind int

// The kinds. Q is the same for all coordinates, except in a Quadratic piece.
const (
	// Quadratic is Q·u²/2.
	Quadratic Kind = iota
	// Shrink is the greatest v·u − Q·v²/2 over A ≤ v ≤ B. It has the slopes A and B, and a kink between them which Q rounds off.
	Shrink
	// Barrier is −A·log(B·u/A) − A on B·u ≥ 0, where B is 1 or −1. It is 0 there if A is.
	Barrier
	// Softplus is Q·log(1 + exp(A·u)).
	Softplus
	// Entropy is Q·(p·log p + (1 − p)·log(1 − p)), where p = u/(Q·A).
	Entropy
	// Inside is 0 where each group lies in the Set of radius Q.
	Inside
	// Support sums, over the groups, the greatest inner product with a point of that set.
	Support
	// Own is a function of the user's.
	Own
)

// New returns the piece of a kind whose coefficients are all 0, and which has no bounds.
func New(kind Kind, n int) Piece {
	return Piece{Kind: kind, Len: n, Shift: zero, Tilt: zero, Q: zero, A: zero, B: zero, Lower: below, Upper: over, Parts: 1}
}

// Separable reports whether the piece is a sum over its coordinates.
func (p *Piece) Separable() bool { return p.Kind < Inside }

// Groups returns the number of groups, each of which must have one step. A separable piece has one for each coordinate.
func (p *Piece) Groups() int { return p.Len / p.Parts }

// Whole reports whether the piece's prox needs all its coordinates at once.
func (p *Piece) Whole() bool { return !p.Separable() && p.Groups() == 1 }

func (p *Piece) bounded() bool { return !p.Lower.are(below[0]) || !p.Upper.are(over[0]) }

// BoundedBelow reports whether the piece is known to be so, which puts 0 in the domain of its conjugate.
func (p *Piece) BoundedBelow() bool {
	if !p.Separable() {
		return p.Kind == Inside || p.Kind == Support && p.Set != Simplex && p.Tilt.are(0)
	}
	var c scalar
	for i := range max(len(p.Tilt), len(p.Q), len(p.A), len(p.B), len(p.Lower), len(p.Upper)) {
		c.load(p, i)
		if lo, hi := c.slopes(); lo > -p.Tilt.At(i) || hi < -p.Tilt.At(i) {
			return false
		}
	}
	return true
}

// Resists reports whether moving coordinate i far either way raises the piece above its tangent with some slope, or
// above a level one. It takes that on trust for a piece that is not separable.
func (p *Piece) Resists(i int, slope float64) bool {
	if !p.Separable() {
		return true
	}
	var c scalar
	c.load(p, i)
	lo, hi := c.slopes()
	lo, hi = lo+p.Tilt.At(i), hi+p.Tilt.At(i)
	return lo < slope && slope < hi || lo < 0 && 0 < hi
}

// Asymptote returns the way, 1 or −1, in which coordinate i of a Softplus piece nears the asymptote whose slope is closer to a
// given one. It also returns the distance between those slopes.
func (p *Piece) Asymptote(i int, slope float64) (way, distance float64) {
	var c scalar
	c.load(p, i)
	lo, hi := c.width()
	s := slope - p.Tilt.At(i)
	if s-lo < hi-s {
		return -1, s - lo
	}
	return 1, hi - s
}

// Shifted returns the piece as a function of t − by.
func (p Piece) Shifted(by Values) Piece {
	p.Shift, p.Lower, p.Upper = p.Shift.plus(by), p.Lower.plus(by), p.Upper.plus(by)
	return p
}

// Scaled returns the piece times a positive factor.
func (p Piece) Scaled(factor float64) Piece {
	p.Tilt, p.Constant = p.Tilt.times(factor), factor*p.Constant
	switch p.Kind {
	case Quadratic, Softplus, Support:
		p.Q = p.Q.times(factor)
	case Shrink:
		p.Q, p.A, p.B = p.Q.times(1/factor), p.A.times(factor), p.B.times(factor)
	case Barrier:
		p.A = p.A.times(factor)
		p.Constant -= float64(p.A.dot(one, p.Len) * exact.Log(factor))
	case Entropy:
		p.Q, p.A = p.Q.times(factor), p.A.times(1/factor)
	case Own:
		p.Custom.outer *= factor
	}
	return p
}

// Conjugate returns the piece's convex conjugate.
func (p Piece) Conjugate() Piece {
	c := p.Dual()
	c.Constant = p.Shift.dot(p.Tilt, p.Len) - p.Constant
	if p.Kind == Barrier {
		c.Constant += p.A.Map(func(a float64) float64 { return a - xLogX(a) }).dot(one, p.Len)
	}
	return c
}

// Dual is [Piece.Conjugate] without the constant, which no step needs.
func (p Piece) Dual() Piece {
	c := p
	c.Shift, c.Tilt, c.Lower, c.Upper, c.Constant = p.Tilt, p.Shift, below, over, 0
	switch p.Kind {
	case Quadratic:
		if !p.bounded() && p.Q[0] > 0 {
			c.Q = Values{1 / p.Q[0]}
		} else {
			c.Kind, c.A, c.B = Shrink, p.Lower.minus(p.Shift), p.Upper.minus(p.Shift)
		}
	case Shrink:
		c.Kind, c.Lower, c.Upper, c.A, c.B = Quadratic, p.A.plus(p.Tilt), p.B.plus(p.Tilt), zero, zero
	case Barrier:
		c.B = p.B.times(-1)
	case Softplus:
		c.Kind = Entropy
	case Entropy:
		c.Kind = Softplus
	case Inside:
		c.Kind = Support
	case Support:
		c.Kind = Inside
	case Own:
		c.Custom = p.Custom.conjugate()
	}
	return c
}

// Size returns a guess at the size of an entry of the piece's argument, from its data. It is 0 if those give none.
func (p *Piece) Size() float64 {
	if size := p.Shift.rms(); size > 0 {
		return size
	}
	switch p.Kind {
	case Quadratic:
		return max(p.Lower.rms(), p.Upper.rms())
	case Barrier:
		if slope := p.Tilt.rms(); slope > 0 {
			return p.A.rms() / slope
		}
	case Softplus:
		return 1 / p.A.rms()
	case Entropy:
		return p.Q[0] * p.A.rms()
	case Inside:
		return p.Q[0] / math.Sqrt(float64(p.Parts))
	}
	return 0
}

// Slope returns a like guess for a subgradient, at an argument of some size.
func (p *Piece) Slope(size float64) float64 {
	slope := 0.0
	switch p.Kind {
	case Quadratic:
		slope = float64(p.Q.rms() * size)
	case Shrink:
		if slope = max(p.A.rms(), p.B.rms()); p.Q[0] > 0 && (slope == 0 || size < p.Q[0]*slope) {
			slope = size / p.Q[0]
		}
	case Barrier:
		slope = p.A.rms() / size
	case Softplus:
		slope = float64(p.Q[0] * p.A.rms())
	case Entropy:
		slope = 1 / p.A.rms()
	case Support:
		slope = p.Q[0] / math.Sqrt(float64(p.Parts))
	}
	return max(slope, p.Tilt.rms())
}
