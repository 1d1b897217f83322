package interior

import (
	"math"

	"github.com/saddle/saddle/internal/machine/exact"
)

// The multipliers z = (a, z₁, −b) of an exponential cone lie in its dual, where a, b and the room ψ = b·log(a/b) + b + z₁
// are positive. The barrier there is f = −log ψ − log a − log b. On the central path the slacks are s = −μ·∇f.

// vector is a point in the space of one exponential cone.
type vector [3]float64

func (v vector) dot(w vector) float64 {
	return float64(v[0]*w[0]) + float64(v[1]*w[1]) + float64(v[2]*w[2])
}

func (v vector) times(factor float64) vector {
	return vector{float64(factor * v[0]), float64(factor * v[1]), float64(factor * v[2])}
}

// plus returns v + factor·w.
func (v vector) plus(factor float64, w vector) vector {
	return vector{v[0] + float64(factor*w[0]), v[1] + float64(factor*w[1]), v[2] + float64(factor*w[2])}
}

func (v vector) cross(w vector) vector {
	return vector{float64(v[1]*w[2]) - float64(v[2]*w[1]), float64(v[2]*w[0]) - float64(v[0]*w[2]), float64(v[0]*w[1]) - float64(v[1]*w[0])}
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
	f.a, f.b = z[0], -z[2]
	f.perA, f.perB = 1/f.a, 1/f.b
	f.log = exact.Log(f.a * f.perB)
	f.room = float64(f.b*(f.log+1)) + z[1]
	f.perRoom = 1 / f.room
	f.curve = float64(f.b * f.perRoom)
	f.bend = math.Sqrt(f.curve + 0.5)
	f.perBend = 1 / f.bend
}

// ofMultiplier returns Lᵀz.
func (f *frame) ofMultiplier(z vector) vector {
	first, last := float64(z[0]*f.perA), float64(z[2]*f.perB)
	return vector{(float64(f.b*first) + z[1] - float64(f.log*z[2])) * f.perRoom, f.bend * (first + last), (first - last) * (1 / math.Sqrt2)}
}

// ofSlack returns L⁻¹s.
func (f *frame) ofSlack(s vector) vector {
	first, last := float64(f.a*s[0])-float64(f.b*s[1]), float64(f.b*(s[2]+float64(f.log*s[1])))
	return vector{f.room * s[1], (first + last) * f.perBend / 2, (first - last) * (1 / math.Sqrt2)}
}

// slack undoes ofSlack.
func (f *frame) slack(v vector) vector {
	middle, bent, straight := float64(v[0]*f.perRoom), float64(f.bend*v[1]), float64(v[2]*(1/math.Sqrt2))
	return vector{(float64(f.b*middle) + bent + straight) * f.perA, middle, float64((bent-straight)*f.perB) - float64(f.log*middle)}
}

// third returns ∇³f[u, v]. All three are in the frame.
func (f *frame) third(u, v vector) vector {
	bentU, bentV := u[1]*f.perBend, v[1]*f.perBend
	bents := float64(bentU * bentV)
	withRoom := float64(u[0]*bentV) + float64(v[0]*bentU)
	withStraight := float64(u[2]*bentV) + float64(v[2]*bentU)
	mixed := (f.curve + 1) * (1 / math.Sqrt2)
	return vector{
		-float64(2*u[0]*v[0]) - float64(f.curve*bents),
		-(float64(f.curve*(withRoom+float64(bents/2))) + float64(mixed*withStraight)) * f.perBend,
		-float64(mixed*bents) - float64(math.Sqrt2*u[2]*v[2]),
	}
}

// shadow returns the multiplier at which −∇f is s, in the frame. It is given log(s₀/s₁).
func (f *frame) shadow(s vector, log float64) vector {
	perScale := 1 / s[1]
	power := float64(s[2] * perScale)
	p := omegaLessOne(log - power)
	b := perScale / p
	// Its a and b are these multiples of the frame's. The first coordinate is written so that no large terms cancel.
	first, last := float64((1+p)/(p*s[0])*f.perA), float64(b*f.perB)
	excess := float64(f.b*first) - float64(b*(1-power-p-f.log))
	return vector{(perScale + excess) * f.perRoom, f.bend * (first - last), (first + last) * (1 / math.Sqrt2)}
}

// omegaLessOne returns the p with p + log(1 + p) = r, for a positive r. That is Wright's ω(1 + r) − 1.
func omegaLessOne(r float64) (p float64) {
	const exactSeries, fairSeries = 0.02, 3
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
		p += miss * (1 + p) / (2 + p - miss/(4+p+p))
	}
	return p
}

// longestWithin returns nearly the longest t, up to most, for which v + t·d is in the exponential cone. It is given log(v₀/v₁).
func longestWithin(v, d vector, log, most float64) float64 {
	const nearly, mostSteps = 0.9995, 20
	for k := range 2 {
		if -most*d[k] >= v[k] {
			most = -nearly * v[k] / d[k]
		}
	}
	// The room at t is room + t·drift + scale·log(ratio), where the ratio is how far v₀/v₁ has changed. It is concave in t.
	room, drift := float64(v[1]*log)-v[2], float64(d[1]*log)-d[2]
	for step := 0; step < mostSteps; step++ {
		bound, scale := v[0]+float64(most*d[0]), v[1]+float64(most*d[1])
		now, before := float64(bound*v[1]), float64(scale*v[0])
		if step == 0 && room+float64(most*drift)+scale*(now-before)/now > 0 {
			return most // as the logarithm is at least 1 − 1/ratio
		}
		change := exact.Log(now / before)
		left := room + float64(most*drift) + float64(scale*change)
		if left >= 0 {
			return most
		}
		// Newton's steps stay beyond the boundary, so each goes a little further.
		slope := drift + float64(d[1]*(change-1)) + scale*d[0]/bound
		most = nearly * (most - left/slope)
	}
	return 0
}
