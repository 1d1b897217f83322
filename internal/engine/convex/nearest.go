package convex

import (
	"math"

	"github.com/saddle/saddle/internal/machine/simd"
)

// Nearest moves the groups of v from lo up to hi to the nearest subgradient at a point, which must lie in the domain. Both
// vectors cover the whole piece. It is not for an Own piece.
func (p *Piece) Nearest(v, at []float64, lo, hi int) {
	switch {
	case p.Separable():
		var c scalar
		for i := lo; i < hi; i++ {
			c.load(p, i)
			least, greatest := c.subgradients(at[i] - p.Shift.At(i))
			v[i] = simd.Clamp(v[i], least+p.Tilt.At(i), greatest+p.Tilt.At(i))
		}
	case p.Set == Ball:
		p.nearestOnBalls(v, at, lo, hi)
	default:
		u, s := p.centred(Pair{Point: at, Slope: v, Factor: 1})
		if p.Kind == Inside {
			p.Set.nearestNormal(s, u, p.Q[0])
		} else {
			p.Set.nearestInFace(s, u, p.Q[0], nearBoundary*Diamond.support(at))
		}
		for i := range v {
			v[i] = s[i] + p.Tilt.At(i)
		}
	}
}

// nearestOnBalls gives each group a multiple of u, or at the centre of a norm a multiple of v itself.
func (p *Piece) nearestOnBalls(v, at []float64, lo, hi int) {
	groups, radius := p.Groups(), p.Q[0]
	for g := lo; g < hi; g++ {
		var uu, ss, us, ofU, ofS float64
		for i := g; i < p.Len; i += groups {
			u, s := at[i]-p.Shift.At(i), v[i]-p.Tilt.At(i)
			uu, ss, us = uu+float64(u*u), ss+float64(s*s), us+float64(u*s)
		}
		switch {
		case p.Kind == Support && uu > 0:
			ofU = radius / math.Sqrt(uu)
		case p.Kind == Support:
			ofS = radius / max(math.Sqrt(ss), radius, math.SmallestNonzeroFloat64)
		case radius == 0:
			ofS = 1
		case uu >= (1-2*nearBoundary)*radius*radius && us > 0:
			ofU = us / uu
		}
		for i := g; i < p.Len; i += groups {
			tilt := p.Tilt.At(i)
			v[i] = float64(ofU*(at[i]-p.Shift.At(i))) + float64(ofS*(v[i]-tilt)) + tilt
		}
	}
}
