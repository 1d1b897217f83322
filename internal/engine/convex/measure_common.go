package convex

import "math"

// These are [Piece.measureScalars] for the commonest pieces, in a third of its time. Which coordinates lie on a bound or a kink is
// unpredictable, so they avoid branching on that.

// A stretch reads the values of some coordinates with no branch. The mask of a constant is 0.
type stretch struct {
	values []float64
	mask   int
}

func (v Values) stretch(lo, hi int) stretch {
	if len(v) == 1 {
		return stretch{values: v}
	}
	return stretch{v[lo:hi], -1}
}

func (s stretch) at(i int) float64 { return s.values[i&s.mask] }

func (p *Piece) measureQuadratic(z Pair, lo, hi int) (t Tally) {
	shifts, tilts, qs := p.Shift.stretch(lo, hi), p.Tilt.stretch(lo, hi), p.Q.stretch(lo, hi)
	lower, upper, weights := p.Lower.stretch(lo, hi), p.Upper.stretch(lo, hi), z.Weights.stretch(lo, hi)
	var value, gap, terms float64
	points := z.Point[lo:hi]
	for i, slope := range z.Slope[lo:hi][:len(points)] {
		slope = float64(z.Factor * slope)
		shift, tilt, q := shifts.at(i), tilts.at(i), qs.at(i)
		least, greatest, u, s := lower.at(i)-shift, upper.at(i)-shift, points[i]-shift, slope-tilt
		if u < least || u > greatest {
			miss := u - min(max(u, least), greatest)
			t.PointMiss.add(weights.at(i), miss*miss)
			t.Cross, u = t.Cross+float64(miss*slope), u-miss
		}
		value, terms = value+float64(u*(float64(q*u/2)+tilt)), terms+math.Abs(u*s)
		if q > 0 {
			best := min(max(s/q, least), greatest)
			gap += float64((u - best) * (float64(q*(u+best)/2) - s))
			continue
		}
		// Each part of the slope pairs with a bound, or else is a miss.
		up := float64((s + math.Abs(s)) / 2)
		down, miss := s-up, 0.0
		if greatest < inf {
			gap += float64(up * (greatest - u))
		} else {
			miss += up
		}
		if least > -inf {
			gap += float64(down * (least - u))
		} else {
			miss += down
		}
		t.SlopeMiss.add(weights.at(i), miss*miss)
		t.shrink(miss, slope)
	}
	t.Value, t.Gap, t.Terms = value, gap, terms
	return t
}

// plainKink reports whether the piece has only two finite slopes, which all its coordinates share.
func (p *Piece) plainKink() bool {
	return p.Kind == Shrink && p.Q[0] == 0 && len(p.A)+len(p.B) == 2 && finite(p.A[0]) && finite(p.B[0]) && !p.bounded()
}

func (p *Piece) measureKink(z Pair, lo, hi int) (t Tally) {
	shifts, tilts, weights := p.Shift.stretch(lo, hi), p.Tilt.stretch(lo, hi), z.Weights.stretch(lo, hi)
	var value, gap, terms float64
	a, b, points := p.A[0], p.B[0], z.Point[lo:hi]
	for i, slope := range z.Slope[lo:hi][:len(points)] {
		slope = float64(z.Factor * slope)
		u, s := points[i]-shifts.at(i), slope-tilts.at(i)
		if s < a || s > b {
			miss := s - min(max(s, a), b)
			t.SlopeMiss.add(weights.at(i), miss*miss)
			t.shrink(miss, slope)
			s -= miss
		}
		kink := max(float64(a*u), float64(b*u))
		value, gap, terms = value+kink+float64(tilts.at(i)*u), gap+(kink-float64(s*u)), terms+math.Abs(u*s)
	}
	t.Value, t.Gap, t.Terms = value, gap, terms
	return t
}
