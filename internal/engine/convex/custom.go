package convex

import "math"

// A Proxer is a function that is known by its prox, as in package prox.
type Proxer interface {
	Prox(dst, v []float64, step float64)
}

// A valuer is a [Proxer] that also has values.
type valuer interface {
	Value(t []float64) float64
}

// Custom is outer·ψ(inner·u), where ψ is the user's function or its conjugate.
type Custom struct {
	function     Proxer
	conjugated   bool
	outer, inner float64
}

// NewOwn returns the piece of the user's function.
func NewOwn(function Proxer, n int) Piece {
	p := New(Own, n)
	p.Parts, p.Custom = n, Custom{function: function, outer: 1, inner: 1}
	return p
}

func (c Custom) conjugate() Custom {
	c.conjugated, c.inner = !c.conjugated, 1/(c.outer*c.inner)
	return c
}

// prox replaces u by its prox, and leaves the user's own result in raw. A conjugate's follows by Moreau's identity.
func (c Custom) prox(u []float64, step float64, raw []float64) {
	step *= c.outer * c.inner * c.inner
	if !c.conjugated {
		scale(u, c.inner)
		c.function.Prox(raw, u, step)
		copy(u, raw)
		scale(u, 1/c.inner)
		return
	}
	scale(u, c.inner/step)
	c.function.Prox(raw, u, 1/step)
	for i := range u {
		u[i] = step / c.inner * (u[i] - raw[i])
	}
}

// values returns φ at u and at near, for which the user's prox has returned raw. They are NaN if the user gives no values. Where
// φ(u) is infinite, and for a conjugate, the second stands for both. It uses u up.
func (c Custom) values(u, near, raw []float64) (atU, atNear float64) {
	f, ok := c.function.(valuer)
	switch {
	case !ok:
		return math.NaN(), math.NaN()
	case c.conjugated:
		atNear = float64(c.outer * (float64(c.inner*Values(near).dot(raw, len(raw))) - f.Value(raw)))
		return atNear, atNear
	}
	scale(u, c.inner)
	if atU, atNear = float64(c.outer*f.Value(u)), float64(c.outer*f.Value(raw)); !finite(atU) {
		atU = atNear
	}
	return atU, atNear
}
