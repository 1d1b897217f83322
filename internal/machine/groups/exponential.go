package groups

import (
	"math"

	"github.com/saddle/saddle/internal/machine/exact"
)

// The exponential cone is the closure of v₀ ≥ v₁·exp(v₂/v₁), with v₁ > 0. Its curved boundary is made of the rays through
// (exp(ρ), 1, ρ). The outward normal there is (−exp(−ρ), 1 − ρ, 1), and the rays through those make up the polar cone's.

// A Triple is a point in the space of that cone.
type Triple [3]float64

func (v Triple) dot(w Triple) float64 {
	return float64(v[0]*w[0]) + float64(v[1]*w[1]) + float64(v[2]*w[2])
}

// onto returns the projection of v onto the ray through w.
func (v Triple) onto(w Triple) Triple {
	length := max(v.dot(w), 0) / w.dot(w)
	return Triple{length * w[0], length * w[1], length * w[2]}
}

// Split returns the projections of v onto the exponential cone and onto its polar. They are orthogonal, and add up to v.
func (v Triple) Split() (inCone, inPolar Triple) {
	switch {
	case v[1] <= 0 && v[2] <= 0: // the nearest points are on the flat faces
		return Triple{max(v[0], 0), 0, v[2]}, Triple{min(v[0], 0), v[1], 0}
	case v[0] > 0 && v[1] > 0 && v[2] <= v[1]*exact.LogRatio(v[0], v[1]):
		return v, Triple{}
	case v[0] < 0 && v[2] > 0 && v[1] <= v[2]*(1+exact.LogRatio(-v[0], v[2])):
		return Triple{}, v
	}
	ray, normal := boundaryAt(v.nearestRay())
	return v.onto(ray), v.onto(normal)
}

// decay returns exp(−|ρ|).
func decay(rho float64) float64 {
	const underflow = 700
	if !(math.Abs(rho) < underflow) {
		return 0
	}
	return exact.Exp(-math.Abs(rho))
}

// widestRho keeps the square of ρ finite.
const widestRho = 1e100

// boundaryAt returns the cone's ray at ρ, and the outward normal there. Each is scaled so that it cannot overflow.
func boundaryAt(rho float64) (ray, normal Triple) {
	rho = min(max(rho, -widestRho), widestRho)
	small := decay(rho)
	if rho > 0 {
		return Triple{1, small, rho * small}, Triple{-small, 1 - rho, 1}
	}
	return Triple{small, 1, rho}, Triple{-1, (1 - rho) * small, small}
}

// nearestRay returns the ρ of a point that is in neither cone, and is nearest to their curved boundaries.
//
// As Friberg shows, v₁ and v₂ fix how much of the ray and of the normal make up v at any ρ. Both amounts are positive on an
// interval. There the v₀ that they imply rises with ρ, and Newton's method finds where it is the true one.
func (v Triple) nearestRay() float64 {
	const mostSteps, settled = 200, 1e-9 // the step after one of that size is below rounding
	low, high := -widestRho, widestRho
	if v[2] > 0 {
		low = min(max(1-v[1]/v[2], low), high)
	}
	if v[1] > 0 {
		high = min(max(v[2]/v[1], low), high)
	}
	rho := min(max(0, low), high)
	for range mostSteps {
		excess, slope := v.excessAt(rho)
		if excess > 0 {
			high = rho
		} else {
			low = rho
		}
		next, reach := rho-excess/slope, 1+math.Abs(rho)
		switch step := math.Abs(next - rho); {
		case slope > 0 && step <= settled || high-low <= 0x1p-52*reach:
			return min(max(next, low), high)
		case !(next > low && next < high && step <= reach):
			next = min(max((low+high)/2, rho-reach), rho+reach)
		}
		rho = next
	}
	return rho
}

// excessAt returns how far the v₀ that ρ implies is above the true one, and the slope of that. Both are
// multiplied by (ρ² − ρ + 1)·exp(−|ρ|), which clears the fractions and cannot overflow.
func (v Triple) excessAt(rho float64) (excess, slope float64) {
	ofRay, ofNormal := float64((rho-1)*v[2])+v[1], v[2]-float64(rho*v[1])
	head, headSlope := float64((float64(rho*(rho-1))+1)*v[0]), float64((rho+rho-1)*v[0])
	small := decay(rho)
	if rho > 0 {
		excess = ofRay - float64(small*(head+float64(small*ofNormal)))
		slope = v[2] + float64(small*(head-headSlope+float64(small*(ofNormal+ofNormal+v[1]))))
		return excess, slope
	}
	excess = float64(small*(float64(small*ofRay)-head)) - ofNormal
	slope = v[1] + float64(small*(float64(small*(ofRay+ofRay+v[2]))-head-headSlope))
	return excess, slope
}

// An exponential is a group that lies in that cone, or in its polar.
type exponential struct {
	index [3]uint32
	polar bool
}

func (g *exponential) of(v []float64) Triple {
	return Triple{v[g.index[0]], v[g.index[1]], v[g.index[2]]}
}

// split returns the projections of v onto the group's set, and onto the polar of that.
func (g *exponential) split(v Triple) (own, other Triple) {
	if own, other = v.Split(); g.polar {
		return other, own
	}
	return own, other
}

// normal returns the projection of v onto the normal cone of the group's set at a point. It reports whether the point is in the set.
func (g *exponential) normal(v, at Triple) (normal Triple, inside bool) {
	near := onBoundary * math.Sqrt(at.dot(at))
	if _, outside := g.split(at); !(outside.dot(outside) <= near*near) {
		return Triple{}, false
	}
	// From a |ρ| of axisRho on, the cone's ray or the polar's is the first axis, but for rounding. Each of those has its own normal.
	const axisRho = 36
	onAxis := max(math.Abs(at[1]), math.Abs(at[2])) <= 0x1p-52*math.Abs(at[0])
	var outward Triple
	switch {
	case at == Triple{}:
		_, normal = g.split(v)
		return normal, true
	case g.polar && onAxis && v[1] > 0:
		outward, _ = boundaryAt(min(v[2]/v[1], -axisRho))
	case !g.polar && onAxis && v[2] > 0:
		_, outward = boundaryAt(max(1-v[1]/v[2], axisRho))
	case g.polar && at[2] > 0:
		outward, _ = boundaryAt(1 - at[1]/at[2])
	case g.polar && at[0] < 0:
		outward = Triple{0, 0, -1}
	case g.polar: // an edge, whose normals are the cone's flat face
		return Triple{max(v[0], 0), 0, min(v[2], 0)}, true
	case at[1] > 0:
		_, outward = boundaryAt(at[2] / at[1])
	case at[0] > 0:
		outward = Triple{0, -1, 0}
	default: // an edge, whose normals are the polar's flat face
		return Triple{min(v[0], 0), min(v[1], 0), 0}, true
	}
	if at.dot(outward) < -near*math.Sqrt(outward.dot(outward)) {
		return Triple{}, true
	}
	return v.onto(outward), true
}
