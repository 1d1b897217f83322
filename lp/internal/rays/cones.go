package rays

import (
	"math"
	"slices"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/engine/effort"
	"github.com/saddle/saddle/lp/internal/cone"
	"github.com/saddle/saddle/lp/internal/judge"
	"github.com/saddle/saddle/lp/internal/program"
)

// A cone program's ray is refined in the terms of its cones' sides. Near a ray, a cone acts as its tangent plane. So the
// polisher gets one more product, which is the room that the ray has in each cone, and is linearised anew for each step.

// tryConic is [Refiner.Try] for a ray of a cone program that has been aimed.
func (r *Refiner) tryConic(kind Kind, nearness float64, meter *effort.Meter) bool {
	own := &r.y
	if kind == Improving {
		own = &r.x
	} else {
		own.Groups.Project(own.V)
	}
	largest := 0.0
	for k, v := range own.V {
		largest = max(largest, math.Abs(v)/own.Unit[k])
	}
	meter.Add(2 * r.judge.Entries())
	if meter.Stopped() || r.conicMiss(kind) > nearness*largest {
		return false
	}
	if r.sided[kind] == nil {
		r.sided[kind] = newSided(r.judge, r.judge.Sides, kind)
	}
	ray := own.Export(own.V)
	if kind == Farkas {
		ray = r.judge.Sides.Multipliers(program.Point{Y: ray})
	}
	return r.sided[kind].refine(ray, meter)
}

// confirmConic is [Confirm] for a cone program. It goes straight to the sides, which the plain rows would round.
func confirmConic(j *judge.Judge, ray program.Point, meter *effort.Meter) bool {
	return slices.ContainsFunc([]*judge.Sides{j.Inlined, j.Sides}, func(s *judge.Sides) bool {
		switch {
		case s == nil:
			return false
		case ray.Y != nil:
			return newSided(j, s, Farkas).refine(s.Multipliers(ray), meter)
		}
		return newSided(j, s, Improving).refine(ray.X, meter)
	})
}

// conicMiss returns the largest in the ray's product, once equilibrated.
func (r *Refiner) conicMiss(kind Kind) (largest float64) {
	own, other := &r.y, &r.x
	miss := func(f *core.Family, j int, pull float64) float64 { return judge.PrimalDirection(f, j, -pull) }
	if kind == Improving {
		own, other, miss = other, own, judge.DualDirection
	}
	other.MulVec(other.V, own.V)
	if kind == Improving {
		other.Groups.Project(other.V)
	}
	for k, v := range other.V {
		largest = max(largest, math.Abs(miss(&other.Family, k, v))*other.Unit[k])
	}
	return largest
}

// sided refines the rays of one kind.
type sided struct {
	*polisher
	judge *judge.Judge
	sides *judge.Sides
	kind  Kind
	x, y  core.RaySide
	// Each row of a cone has a sign, and tangent holds the plane of each cone that is curved at the ray.
	signs                 []cone.Sign
	curved                []bool
	tangent, rows, before []float64
}

func newSided(j *judge.Judge, sides *judge.Sides, kind Kind) *sided {
	s := &sided{judge: j, sides: sides, kind: kind, curved: make([]bool, len(j.Cones))}
	s.x, s.y = raySides(&sides.View)
	s.signs, s.tangent, s.rows = make([]cone.Sign, s.y.Len()), s.y.Vector(), s.y.Vector()
	linear, inCone := rowMiss(kind, &s.y), j.InCone()
	byRow := func(i int, v float64) float64 {
		if !inCone[i] {
			return linear(i, v)
		}
		return s.sign() * s.signs[i].Miss(s.sign()*v)
	}
	cones := &product{signed: newSigned(&s.y, func(_ int, room float64) float64 { return min(room, 0) }), linearise: s.linearise}
	cones.forward, cones.forwardTerms, cones.backward = s.along(false), s.along(true), s.across
	s.polisher = conditions(&sides.View, kind, &s.x, &s.y, byRow, cones)
	return s
}

// sign is that with which the ray's rows lie in the cones.
func (s *sided) sign() float64 {
	if s.kind == Farkas {
		return -1
	}
	return 1
}

// toRows sets rows to what a ray puts in the cones, or to the sizes of the terms of that.
func (s *sided) toRows(rows, ray []float64, terms bool) {
	switch {
	case s.kind == Improving && terms:
		s.y.Terms(rows, ray)
	case s.kind == Improving:
		s.y.MulVec(rows, ray)
	default:
		for i, y := range ray {
			if rows[i] = -y; terms {
				rows[i] = math.Abs(y)
			}
		}
	}
}

// shape returns the cone in which the ray's rows lie, once they have that sign.
func (s *sided) shape(c program.SidedCone) cone.Shape {
	if s.kind == Farkas {
		return c.Sided.Dual()
	}
	return c.Sided
}

// classify finds the cones that are curved at the ray, and the signs of their rows.
func (s *sided) classify() {
	values, terms := s.rows, s.tangent
	s.toRows(values, s.ray.at, false)
	s.toRows(terms, s.ray.at, true)
	for k, c := range s.sides.Cones {
		s.curved[k] = s.shape(c).Signs(s.signs[c.First:][:c.Size], c.Of(values), c.Of(terms))
	}
}

// linearise sets each cone's tangent at the ray.
func (s *sided) linearise() {
	s.toRows(s.rows, s.ray.at, false)
	clear(s.tangent)
	for k, c := range s.sides.Cones {
		if s.curved[k] {
			s.shape(c).Tangent(c.Of(s.tangent), c.Of(s.rows))
		}
	}
}

// along returns the product of a ray with the tangents, or the sizes of its terms. Each cone's is on its first row.
func (s *sided) along(terms bool) func(dst, ray []float64) {
	return func(dst, ray []float64) {
		s.toRows(s.rows, ray, terms)
		clear(dst)
		for _, c := range s.sides.Cones {
			for i := c.First; i < c.First+c.Size; i++ {
				term := float64(s.tangent[i] * s.rows[i])
				if terms {
					term = math.Abs(term)
				}
				dst[c.First] += term
			}
		}
	}
}

// across is the transpose of that product.
func (s *sided) across(dst, byCone []float64) {
	clear(s.rows)
	for _, c := range s.sides.Cones {
		for i := c.First; i < c.First+c.Size; i++ {
			s.rows[i] = s.sign() * s.tangent[i] * byCone[c.First]
		}
	}
	if s.kind == Farkas {
		copy(dst, s.rows)
	} else {
		s.x.MulVec(dst, s.rows)
	}
}

// refine reports whether a direction can be brought to a ray that the judge accepts. Each step is measured against the
// entry that takes it, so one that is only noise falls steeply, and is then dropped.
func (s *sided) refine(direction []float64, meter *effort.Meter) bool {
	s.meter = meter
	ray := s.ray.at
	copy(ray, direction)
	last := math.Inf(1) // the misses that the last round has left
	for range conicRounds {
		s.classify()
		for i := 0; s.kind == Farkas && i < len(ray); i++ {
			ray[i] -= s.ray.miss(i, ray[i])
		}
		s.before = append(s.before[:0], ray...)
		s.linearise()
		s.weighByTerms()
		s.polish(conicPolish, refined)
		dropped := false
		for k, before := range s.before {
			if math.Abs(ray[k]) < collapsed*math.Abs(before) {
				ray[k], dropped = 0, true
			}
		}
		offer := program.Point{X: ray}
		if s.kind == Farkas {
			offer = program.Point{Y: ray}
		}
		if s.judge.RayOfSides(s.sides, offer) {
			return true
		}
		idle := !dropped && s.misses > nearlyRefined && !(s.misses < last/conicGain)
		if idle || s.stopped(conicJudging) || !slices.ContainsFunc(ray, func(v float64) bool { return v != 0 }) {
			break
		}
		last = s.misses
	}
	return false
}
