package interior

import (
	"math"

	"github.com/saddle/saddle/internal/machine/exact"
)

// The multipliers z = (a, z₁, −b) of an exponential cone lie in its dual, where a, b and the room ψ = b·log(a/b) + b + z₁
// are positive. The barrier there is f = −log ψ − log a − log b. On the central path the slacks are s = −μ·∇f.

// vector is a point in the space of one exponential cone. It is no array, which the compiler would keep out of registers.
type vector struct{ x, y, z float64 }

// vectorOf returns the first three entries of v.
func vectorOf(v []float64) vector { return vector{v[0], v[1], v[2]} }

// store undoes vectorOf.
func (v vector) store(dst []float64) { dst[0], dst[1], dst[2] = v.x, v.y, v.z }

// largest returns the largest size of an entry, once each is multiplied by its weight.
func (v vector) largest(weights vector) float64 {
	return max(math.Abs(v.x)*weights.x, math.Abs(v.y)*weights.y, math.Abs(v.z)*weights.z)
}

func (v vector) dot(w vector) float64 {
	return float64(v.x*w.x) + float64(v.y*w.y) + float64(v.z*w.z)
}

func (v vector) times(factor float64) vector {
	return vector{float64(factor * v.x), float64(factor * v.y), float64(factor * v.z)}
}

// plus returns v + factor·w. An entry of v may be a product, which must not fuse with the sum.
//
//nolint:unconvert // as above
func (v vector) plus(factor float64, w vector) vector {
	return vector{float64(v.x) + float64(factor*w.x), float64(v.y) + float64(factor*w.y), float64(v.z) + float64(factor*w.z)}
}

func (v vector) cross(w vector) vector {
	return vector{float64(v.y*w.z) - float64(v.z*w.y), float64(v.z*w.x) - float64(v.x*w.z), float64(v.x*w.y) - float64(v.y*w.x)}
}

// A frame is coordinates in which the Hessian of f at one z is the identity. With ∇²f = LLᵀ, a multiplier's coordinates are Lᵀz, and
// a slack's are L⁻¹s. The Hessian's eigenvalues span 1/μ², but in the frame every step and every scaling is of ordinary size.
//
// The columns of L are ∇ψ/ψ, bend·(1/a, 0, 1/b) and (1/a, 0, −1/b)/√2.
type frame struct {
	a, b, perA, perB float64
	log              float64 // of a/b
	room, perRoom    float64
	// curve is b/ψ, and bend is √(curve + ½).
	curve, bend, perBend float64
}

// centre is both z and −∇f, in any frame.
var centre = vector{1, 0, math.Sqrt2}

func (f *frame) set(z vector) {
	f.a, f.b = z.x, -z.z
	f.perA, f.perB = 1/f.a, 1/f.b
	f.log = exact.Log(f.a * f.perB)
	f.room = float64(f.b*(f.log+1)) + z.y
	f.perRoom = 1 / f.room
	f.curve = float64(f.b * f.perRoom)
	f.bend = math.Sqrt(f.curve + 0.5)
	f.perBend = 1 / f.bend
}

// ofMultiplier returns Lᵀz.
func (f *frame) ofMultiplier(z vector) vector {
	first, last := float64(z.x*f.perA), float64(z.z*f.perB)
	return vector{(float64(f.b*first) + z.y - float64(f.log*z.z)) * f.perRoom, f.bend * (first + last), (first - last) * (1 / math.Sqrt2)}
}

// ofSlack returns L⁻¹s.
func (f *frame) ofSlack(s vector) vector {
	first, last := float64(f.a*s.x)-float64(f.b*s.y), float64(f.b*(s.z+float64(f.log*s.y)))
	return vector{f.room * s.y, (first + last) * f.perBend / 2, (first - last) * (1 / math.Sqrt2)}
}

// slack undoes ofSlack.
func (f *frame) slack(v vector) vector {
	middle, bent, straight := float64(v.x*f.perRoom), float64(f.bend*v.y), float64(v.z*(1/math.Sqrt2))
	return vector{(float64(f.b*middle) + bent + straight) * f.perA, middle, float64((bent-straight)*f.perB) - float64(f.log*middle)}
}

// third returns ∇³f[u, v]. All three are in the frame.
func (f *frame) third(u, v vector) vector {
	bentU, bentV := u.y*f.perBend, v.y*f.perBend
	bents := float64(bentU * bentV)
	withRoom := float64(u.x*bentV) + float64(v.x*bentU)
	withStraight := float64(u.z*bentV) + float64(v.z*bentU)
	mixed := (f.curve + 1) * (1 / math.Sqrt2)
	return vector{
		-float64(2*u.x*v.x) - float64(f.curve*bents),
		-(float64(f.curve*(withRoom+float64(bents/2))) + float64(mixed*withStraight)) * f.perBend,
		-float64(mixed*bents) - float64(math.Sqrt2*u.z*v.z),
	}
}

// shadow returns the multiplier at which −∇f is s, in the frame. It is given log(s₀/s₁).
func (f *frame) shadow(s vector, log float64) vector {
	perScale := 1 / s.y
	power := float64(s.z * perScale)
	p := omegaLessOne(log - power)
	b := perScale / p
	// Its a and b are these multiples of the frame's. The first coordinate is written so that no large terms cancel.
	first, last := float64((1+p)/(p*s.x)*f.perA), float64(b*f.perB)
	excess := float64(f.b*first) - float64(b*(1-power-p-f.log))
	return vector{(perScale + excess) * f.perRoom, f.bend * (first - last), (first + last) * (1 / math.Sqrt2)}
}

// omegaLessOne returns the p with p + log(1 + p) = r, for a positive r. That is Wright's ω(1 + r) − 1.
func omegaLessOne(r float64) (p float64) {
	const exactSeries, fairSeries = 0.02, 3
	const settled = 1e-5 // a step cubes the error
	if r < fairSeries {
		for _, coefficient := range [...]float64{-47.0 / 1474560, 13.0 / 61440, -1.0 / 3072, -1.0 / 192, 1.0 / 16, 1.0 / 2} {
			p = float64(r * (coefficient + p))
		}
	} else {
		log := exact.Log(1 + r)
		p = r - log + log/(1+r)
	}
	for k := 0; k < 2 && r > exactSeries; k++ { // by Halley's method
		miss := r - p - exact.Log1p(p)
		if p += miss * (1 + p) / (2 + p - miss/(4+p+p)); math.Abs(miss) < settled*r {
			break
		}
	}
	return p
}

// longestWithin returns nearly the longest t, up to most, for which v + t·d is in the exponential cone. It is given log(v₀/v₁).
func longestWithin(v, d vector, log, most float64) float64 {
	const nearly, mostSteps = 0.9995, 20
	if -most*d.x >= v.x {
		most = -nearly * v.x / d.x
	}
	if -most*d.y >= v.y {
		most = -nearly * v.y / d.y
	}
	// The room at t is room + t·drift + scale·log(ratio), where the ratio is how far v₀/v₁ has changed. It is concave in t.
	room, drift := float64(v.y*log)-v.z, float64(d.y*log)-d.z
	for step := range mostSteps {
		bound, scale := v.x+float64(most*d.x), v.y+float64(most*d.y)
		now, before := float64(bound*v.y), float64(scale*v.x)
		if step == 0 && float64((room+float64(most*drift))*now)+float64(scale*(now-before)) > 0 {
			return most // as the logarithm is at least 1 − 1/ratio
		}
		change := exact.Log(now / before)
		left := room + float64(most*drift) + float64(scale*change)
		if left >= 0 {
			return most
		}
		// Newton's steps stay beyond the boundary, so each goes a little further.
		slope := drift + float64(d.y*(change-1)) + scale*d.x/bound
		most = nearly * (most - left/slope)
	}
	return 0
}
