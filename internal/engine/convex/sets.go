package convex

import (
	"math"
	"slices"

	"github.com/saddle/saddle/internal/machine/simd"
)

// A Set is one of a family that has a member for each radius r.
type Set int

// The sets. Only a Ball can have several groups.
const (
	Ball    Set = iota // ‖u‖₂ ≤ r
	Simplex            // u ≥ 0, and its sum is r
	Diamond            // ‖u‖₁ ≤ r
)

// nearBoundary is the relative distance within which a point counts as on the boundary of a set.
const nearBoundary = 1e-12

// Prox replaces u by its prox, for the φ of a whole piece. An Own piece leaves the result of the user's prox in room.
func (p *Piece) Prox(u []float64, step float64, room []float64) {
	switch p.Kind {
	case Own:
		p.Custom.prox(u, step, room)
	case Inside:
		p.Set.project(u, p.Q[0])
	default:
		p.Set.takeProjection(u, step*p.Q[0])
	}
}

func (s Set) project(u []float64, radius float64) {
	switch s {
	case Ball:
		if length := norm(u); length > radius {
			scale(u, radius/length)
		}
	case Simplex:
		peak, depth := waterLevel(u, radius, false)
		for i, v := range u {
			u[i] = max(v-peak+depth, 0)
		}
	case Diamond:
		if peak, depth := waterLevel(u, radius, true); depth < peak {
			for i, v := range u {
				u[i] = math.Copysign(max(math.Abs(v)-peak+depth, 0), v)
			}
		}
	}
}

// takeProjection subtracts from u its projection, in a way that keeps ties and zeros exact.
func (s Set) takeProjection(u []float64, radius float64) {
	if s == Ball {
		scale(u, 1-radius/max(norm(u), radius, math.SmallestNonzeroFloat64))
		return
	}
	peak, depth := waterLevel(u, radius, s == Diamond)
	lo, hi := -inf, peak-depth
	if s == Diamond {
		hi = max(hi, 0)
		lo = -hi
	}
	for i, v := range u {
		u[i] = simd.Clamp(v, lo, hi)
	}
}

// waterLevel returns the greatest entry, or size of one, and the depth below that above which the entries sum to
// a volume. It is Michelot's method. Depths are measured from the peak, so that a huge one cannot hide the volume.
func waterLevel(u []float64, volume float64, sizes bool) (peak, depth float64) {
	height := func(v float64) float64 {
		if sizes {
			return math.Abs(v)
		}
		return v
	}
	peak = -inf
	for _, v := range u {
		peak = max(peak, height(v))
	}
	for depth = volume; ; {
		sum, count := volume, 0
		for _, v := range u {
			if below := peak - height(v); below <= depth {
				sum, count = sum+below, count+1
			}
		}
		next := sum / float64(count)
		if !(next < depth) {
			return peak, depth
		}
		depth = next
	}
}

// support returns the greatest inner product of u with a point of the set of radius 1.
func (s Set) support(u []float64) float64 {
	switch s {
	case Ball:
		return norm(u)
	case Simplex:
		return slices.Max(u)
	}
	return max(slices.Max(u), -slices.Min(u))
}

// nearestNormal replaces v by its projection onto the normal cone at u, of a simplex or a diamond.
func (s Set) nearestNormal(v, u []float64, radius float64) {
	if s == Diamond && sumOfSizes(u) < (1-nearBoundary)*radius {
		clear(v)
		return
	}
	// A normal has one height wherever u is not 0, and no greater one elsewhere.
	height := func(i int) float64 {
		switch {
		case s == Simplex:
			return v[i]
		case u[i] == 0:
			return math.Abs(v[i])
		}
		return float64(math.Copysign(1, u[i]) * v[i])
	}
	level := -inf
	for {
		sum, count := 0.0, 0
		for i := range v {
			if h := height(i); u[i] != 0 || h >= level {
				sum, count = sum+h, count+1
			}
		}
		next := sum / float64(count)
		if !(next > level) {
			break
		}
		level = next
	}
	lo := -inf
	if s == Diamond {
		level = max(level, 0)
		lo = -level
	}
	for i := range v {
		if v[i] = simd.Clamp(v[i], lo, level); u[i] != 0 {
			v[i] = math.Copysign(1, u[i]) * level
		}
	}
}

// nearestInFace replaces v by its projection onto the face of a simplex or a diamond on which the inner product with u is
// greatest. Entries of u tie if they are within some rounding of each other.
func (s Set) nearestInFace(v, u []float64, radius, rounding float64) {
	peak := s.support(u)
	if s == Diamond && peak == 0 {
		s.project(v, radius)
		return
	}
	sign := func(i int) float64 {
		if s == Simplex {
			return 1
		}
		return math.Copysign(1, u[i])
	}
	for i := range v {
		if v[i] *= sign(i); float64(sign(i)*u[i]) < peak-rounding {
			v[i] = -inf
		}
	}
	Simplex.project(v, radius)
	for i := range v {
		v[i] *= sign(i)
	}
}

func norm(u []float64) float64 { return math.Sqrt(Values(u).dot(u, len(u))) }

func sumOfSizes(u []float64) (sum float64) {
	for _, v := range u {
		sum += math.Abs(v)
	}
	return sum
}

func scale(u []float64, factor float64) {
	for i := range u {
		u[i] *= factor
	}
}
