package convex

import (
	"math"
	"slices"

	"github.com/saddle/saddle/internal/machine/simd"
)

// A Pair is a point of a piece h, and a slope that is to be a subgradient there. Both cover the whole piece.
type Pair struct {
	Point, Slope []float64
	// Factor multiplies each slope.
	Factor float64
	// Weights, one for each group, weigh the squares of misses.
	Weights Values
}

// A Tally says how far a pair is from that. The point is first moved into the domain of h, and the slope into that of h*.
type Tally struct {
	// Value is h at the point, without its constant.
	Value float64
	// Gap is that of the Fenchel-Young inequality, h(point) + h*(slope) − ⟨point, slope⟩.
	Gap float64
	// Terms sums the sizes of the terms in that inner product, less the shift and the tilt. The gap has their rounding.
	Terms float64
	// PointMiss and SlopeMiss are how far each was moved.
	PointMiss, SlopeMiss Miss
	// Cross is the inner product of the slope with the point's miss.
	Cross float64
	// Shrinkage is the least part of the slope that must be taken away to bring it into the domain, if 0 lies there. It is at most 1.
	Shrinkage float64
}

// A Miss holds the sum of some weighted squares, and the largest.
type Miss struct{ Sum, Worst float64 }

func (m *Miss) add(weight, square float64) {
	weighted := float64(weight * square)
	if m.Sum += weighted; weighted > m.Worst {
		m.Worst = weighted
	}
}

// Join adds another tally.
func (t *Tally) Join(other Tally) {
	t.Value, t.Gap, t.Cross = t.Value+other.Value, t.Gap+other.Gap, t.Cross+other.Cross
	t.Terms += other.Terms
	t.PointMiss = Miss{t.PointMiss.Sum + other.PointMiss.Sum, max(t.PointMiss.Worst, other.PointMiss.Worst)}
	t.SlopeMiss = Miss{t.SlopeMiss.Sum + other.SlopeMiss.Sum, max(t.SlopeMiss.Worst, other.SlopeMiss.Worst)}
	t.Shrinkage = max(t.Shrinkage, other.Shrinkage)
}

// Measure returns the tally of the groups from lo up to hi. It is not for an Own piece.
func (p *Piece) Measure(z Pair, lo, hi int) Tally {
	switch {
	case p.Kind == Quadratic:
		return p.measureQuadratic(z, lo, hi)
	case p.plainKink():
		return p.measureKink(z, lo, hi)
	case p.Separable():
		return p.measureScalars(z, lo, hi)
	case p.Set == Ball:
		return p.measureBalls(z, lo, hi)
	}
	return p.measurePolytope(z)
}

func (p *Piece) measureScalars(z Pair, lo, hi int) (t Tally) {
	var c scalar
	for i := lo; i < hi; i++ {
		c.load(p, i)
		tilt, weight, slope := p.Tilt.At(i), z.Weights.At(i), float64(z.Factor*z.Slope[i])
		least, greatest := c.slopes()
		givenU, givenS := z.Point[i]-p.Shift.At(i), slope-tilt
		u, s := simd.Clamp(givenU, c.lo, c.hi), simd.Clamp(givenS, least, greatest)
		value := c.value(u)
		t.Value += value + float64(tilt*u)
		t.Gap += c.gap(u, value, s)
		t.Terms += math.Abs(u * s)
		t.Cross += float64((givenU - u) * slope)
		t.PointMiss.add(weight, (givenU-u)*(givenU-u))
		t.SlopeMiss.add(weight, (givenS-s)*(givenS-s))
		t.shrink(givenS-s, slope)
	}
	return t
}

func (t *Tally) shrink(miss, slope float64) {
	if t.Shrinkage < 1 && miss != 0 {
		t.Shrinkage = max(t.Shrinkage, min(math.Abs(miss/slope), 1))
	}
}

func (p *Piece) measureBalls(z Pair, lo, hi int) (t Tally) {
	groups, radius, tilted := p.Groups(), p.Q[0], !p.Tilt.are(0)
	for g := lo; g < hi; g++ {
		var uu, ss, us, tiltU float64
		for i := g; i < p.Len; i += groups {
			u, s := z.Point[i]-p.Shift.At(i), float64(z.Factor*z.Slope[i])-p.Tilt.At(i)
			uu, ss, us, tiltU = uu+float64(u*u), ss+float64(s*s), us+float64(u*s), tiltU+float64(p.Tilt.At(i)*u)
		}
		// One of the two must lie in the ball, and the other's length is a term of the gap.
		inner, outer, miss := math.Sqrt(ss), math.Sqrt(uu), &t.SlopeMiss
		if p.Kind == Inside {
			inner, outer, miss = outer, inner, &t.PointMiss
		}
		kept := 1.0
		if inner > (1+nearBoundary)*radius {
			kept = radius / inner
			miss.add(z.Weights.At(g), (inner-radius)*(inner-radius))
		}
		t.Gap += float64(radius*outer) - float64(kept*us)
		t.Terms += float64(radius * outer)
		switch {
		case p.Kind == Inside:
			t.Value += float64(kept * tiltU)
			t.Cross += float64((1 - kept) * (us + tiltU))
			continue
		case kept < 1 && tilted:
			t.Shrinkage = 1
		case kept < 1:
			t.Shrinkage = max(t.Shrinkage, 1-kept)
		}
		t.Value += float64(radius*outer) + tiltU
	}
	return t
}

// centred returns the point less the shift, and the slope less the tilt.
func (p *Piece) centred(z Pair) (u, s []float64) {
	u, s = make([]float64, p.Len), make([]float64, p.Len)
	for i := range u {
		u[i], s[i] = z.Point[i]-p.Shift.At(i), float64(z.Factor*z.Slope[i])-p.Tilt.At(i)
	}
	return u, s
}

func (p *Piece) measurePolytope(z Pair) (t Tally) {
	u, s := p.centred(z)
	inner, outer, miss, radius := s, u, &t.SlopeMiss, p.Q[0]
	if p.Kind == Inside {
		inner, outer, miss = u, s, &t.PointMiss
	}
	given := slices.Clone(inner)
	p.Set.project(inner, radius)
	for i := range inner {
		if off := given[i] - inner[i]; math.Abs(off) > nearBoundary*radius {
			miss.add(z.Weights[0], off*off)
			if p.Kind == Inside {
				t.Cross += float64(off * float64(z.Factor*z.Slope[i]))
			}
		}
	}
	support := float64(radius * p.Set.support(outer))
	t.Gap, t.Value = support-Values(u).dot(s, p.Len), p.Tilt.dot(u, p.Len)
	if t.Terms = norm(u) * norm(s); p.Kind == Support {
		t.Value += support
	}
	if t.SlopeMiss.Sum > 0 {
		if t.Shrinkage = 1; p.Set == Diamond && p.Tilt.are(0) {
			t.Shrinkage -= radius / sumOfSizes(given)
		}
	}
	return t
}

// MeasureOwn returns the tally of an Own piece. That has only the exact pair that its last prox has found, and for which the user's
// prox has returned raw. The misses are the distances from that pair. If the value is not known, the tally has a guess at its size.
func (p *Piece) MeasureOwn(z, exact Pair, raw []float64) (t Tally, known bool) {
	for i := range p.Len {
		point, slope := z.Point[i]-exact.Point[i], z.Slope[i]-exact.Slope[i]
		t.PointMiss.add(z.Weights[0], point*point)
		t.SlopeMiss.add(z.Weights[0], slope*slope)
	}
	u, _ := p.centred(z)
	near, slope := p.centred(exact)
	tilt := p.Tilt.dot(u, p.Len)
	value, atNear := p.Custom.values(u, near, raw)
	// A function can be far steeper between the two points than its slope at one of them shows.
	t.Value, t.Gap, t.Shrinkage = tilt+value, math.Abs(value-atNear), 1
	if known = !math.IsNaN(t.Value); !known {
		t.Value, t.Gap = math.Abs(tilt)+math.Abs(Values(near).dot(slope, p.Len)), 0
	}
	return t, known
}
