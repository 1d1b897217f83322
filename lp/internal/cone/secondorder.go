package cone

import (
	"math"

	"github.com/saddle/saddle/prox"
)

// SecondOrder reads 2·u·v ≥ ‖w‖² with u, v ≥ 0. Its sides are the first entry and the entry Second, and w is the rest. If
// Second is 0, it reads u ≥ ‖w‖.
//
// A modelling library writes ‖w‖² ≤ t as ‖(t − 1, 2w)‖ ≤ t + 1. If t is huge, the first two rows agree to many digits, and
// if it is tiny they hide it. Their sum and their difference do neither, and each has a unit of its own.
type SecondOrder struct {
	Second int
	// The sides are these factors times the sum and the difference of the plain cone's two rows.
	OfSum, OfDifference float64
}

// Dual implements [Shape].
func (c SecondOrder) Dual() Shape { return c }

// Polar implements [Shape].
func (SecondOrder) Polar() prox.Set { return prox.PolarCone }

func (c SecondOrder) isSide(k int) bool { return k == 0 || k == c.Second }

// reach returns the longest w that the sides allow. A negative side counts as 0.
func (c SecondOrder) reach(v []float64) float64 {
	if c.Second == 0 {
		return max(v[0], 0)
	}
	return math.Sqrt(2*max(v[0], 0)) * math.Sqrt(max(v[c.Second], 0))
}

// length returns ‖w‖.
func (c SecondOrder) length(v []float64) float64 {
	squares := 0.0
	for k, w := range v {
		if !c.isSide(k) {
			squares += float64(w * w)
		}
	}
	return math.Sqrt(squares)
}

// Miss implements [Shape].
func (c SecondOrder) Miss(v []float64) float64 { return max(c.missIn(v, 1, 1), 0) }

// missIn returns the multiple of their units that the sides must gain. It is negative inside the cone.
func (c SecondOrder) missIn(v []float64, unitU, unitV float64) float64 {
	length := c.length(v)
	if c.Second == 0 {
		return length/unitU - v[0]/unitU
	}
	return largerRoot(v[0]/unitU, v[c.Second]/unitV, float64(length/unitU*length/unitV/2))
}

// largerRoot returns the larger root t of (u + t)·(v + t) = product.
func largerRoot(u, v, product float64) float64 {
	root := math.Sqrt(float64((u-v)*(u-v)) + float64(4*product))
	if u+v > 0 {
		return 2 * (product - float64(u*v)) / (root + u + v)
	}
	return (root - u - v) / 2
}

// Shortfall implements [Shape]. Only the sides move.
func (c SecondOrder) Shortfall(v, units []float64) {
	miss := c.missIn(v, units[0], units[c.Second])
	clear(v)
	if !(miss <= 0) {
		v[0], v[c.Second] = miss*units[0], miss*units[c.Second]
	}
}

// Favour implements [Shape].
func (c SecondOrder) Favour(v, leeway []float64) {
	for k, size := range v {
		if c.isSide(k) {
			v[k] += leeway[k]
			continue
		}
		leeway[k] = min(leeway[k], math.Abs(size))
		v[k] -= math.Copysign(leeway[k], size)
	}
}

// Holds implements [Shape].
func (c SecondOrder) Holds(v []float64) bool {
	reach := c.reach(v)
	lastDigits := float64(epsilon * (2 + math.Sqrt(float64(len(v)))) * reach)
	return v[0] >= 0 && v[c.Second] >= 0 && c.length(v) <= reach+lastDigits && !c.leansOnRounding(v)
}

// leansOnRounding reports whether one entry of w takes up all of the reach, so that the others are in the cone only by
// rounding. That entry and the head are then the cone's true sides, which other rows have hidden.
func (c SecondOrder) leansOnRounding(v []float64) bool {
	const noise = 1e-12
	var largest, rest float64 // squares
	for k, w := range v {
		if square := float64(w * w); !c.isSide(k) {
			largest, rest = max(largest, square), rest+min(largest, square)
		}
	}
	reach := c.reach(v)
	return rest > 0 && float64(reach*reach)-largest <= noise*largest
}

// Signs implements [Shape]. With a side at 0 the cone is flat, and w must be 0.
func (c SecondOrder) Signs(signs []Sign, v, terms []float64) (curved bool) {
	curved = v[0] > flatSide*terms[0] && v[c.Second] > flatSide*terms[c.Second]
	for k := range signs {
		switch {
		case c.isSide(k):
			signs[k] = Nonnegative
		case curved:
			signs[k] = Free
		default:
			signs[k] = Zero
		}
	}
	return curved
}

// Tangent implements [Shape]. It is the gradient of the reach less the length.
func (c SecondOrder) Tangent(dst, v []float64) {
	clear(dst)
	reach, length := c.reach(v), c.length(v)
	if !(reach > 0 && length > 0) {
		return
	}
	for k, w := range v {
		if !c.isSide(k) {
			dst[k] = -w / length
		}
	}
	dst[0] += reach / (2 * v[0])
	dst[c.Second] += reach / (2 * v[c.Second])
}

// BoostPower implements [Shape]. The sides become α·u and v/α.
func (c SecondOrder) BoostPower(k int) float64 {
	switch {
	case c.Second == 0 || !c.isSide(k):
		return 0
	case k == 0:
		return 1
	}
	return -1
}

// Shear implements [Shape].
func (SecondOrder) Shear(float64) Shear { return Shear{} }

// Evening implements [Shape]. Near the central path, the multipliers of the sides are in the inverse ratio of the sides.
func (c SecondOrder) Evening(multipliers []float64) float64 {
	return math.Sqrt(multipliers[0] / multipliers[c.Second])
}

// CompleteSizes implements [Shape].
func (c SecondOrder) CompleteSizes(values, multipliers []float64) {
	ofValues, ofMultipliers := gather(values, c.part), gather(multipliers, c.part)
	completeSquare(&ofValues)
	completeSquare(&ofMultipliers)
	completeEachOther(&ofValues, &ofMultipliers)
	completeSquare(&ofValues)
	completeSquare(&ofMultipliers)
	ofValues.scatter(values, c.part)
	ofMultipliers.scatter(multipliers, c.part)
}

// part returns the index of a row among u, v and w. The one side of a plain norm is in the units of w.
func (c SecondOrder) part(k int) int {
	switch {
	case c.Second == 0 || !c.isSide(k):
		return 2
	case k == 0:
		return 0
	}
	return 1
}

// completeSquare fills in what follows from u·v = w².
func completeSquare(s *sizes) {
	switch u, v, w := s[0], s[1], s[2]; {
	case w == 0:
		s[2] = math.Sqrt(u) * math.Sqrt(v)
	case u == 0 && v > 0:
		s[0] = w / v * w
	case v == 0 && u > 0:
		s[1] = w / u * w
	}
}

// ToSides implements [Shape].
func (c SecondOrder) ToSides(y, tail []float64) {
	if c.Second == 0 {
		return
	}
	small, large := &y[0], &y[c.Second]
	sum, difference := *small+*large, *small-*large
	if len(tail) > 0 {
		sum, difference = sum+(tail[0]+tail[c.Second]), difference+(tail[0]-tail[c.Second])
	}
	if *small, *large = sum/(2*c.OfSum), difference/(2*c.OfDifference); len(tail) > 0 {
		return
	}
	if *small < *large { // both are at most 0
		small, large = large, small
	}
	// The smaller has only the digits that the larger leaves it. On the boundary, w tells it better.
	const rounding = 0x1p-48
	if length := c.length(y); *large < 0 {
		if boundary := float64(length / *large * length / 2); *small > boundary+float64(rounding**large) {
			*small = boundary
		}
	}
}

// FromSides implements [Shape].
func (c SecondOrder) FromSides(y, tail []float64) {
	if c.Second == 0 {
		return
	}
	sum, difference := float64(c.OfSum*y[0]), float64(c.OfDifference*y[c.Second])
	y[0], y[c.Second] = sum+difference, sum-difference
	if len(tail) > 0 {
		tail[0], tail[c.Second] = roundedOff(sum, difference), roundedOff(sum, -difference)
	}
}

// roundedOff returns what a + b loses to rounding, by Knuth's method.
func roundedOff(a, b float64) float64 {
	sum := a + b
	ofB := sum - a
	return (a - (sum - ofB)) + (b - ofB)
}
