package judge

import (
	"math"
	"slices"

	"github.com/saddle/saddle/lp/internal/form"
	"github.com/saddle/saddle/lp/internal/program"
)

// Sides is a cone program in its cones' own units: see [program.SidedCone]. Its points and rays face the tests of an LP's,
// in which each side is a row with a floor of its own. Its working order is the caller's.
type Sides struct {
	*form.Sided

	judge *Judge
	// open is the program with no limits on the rows of its cones, which is how an improving ray meets it.
	open *program.Program
	// units is room for those of one cone's rows.
	units []float64
}

func newSides(sided *form.Sided, c Config) *Sides {
	if sided == nil {
		return nil
	}
	s := &Sides{Sided: sided, judge: New(&sided.View, c)}
	if c.Each {
		s.judge.floors.cones = sided.Cones
	}
	return s
}

// Multipliers returns those of the sides, at a point of the program or along its ray. A link has none.
func (s *Sides) Multipliers(z program.Point) []float64 {
	y := program.ToSides(s.Cones, z)
	for _, l := range s.Links {
		y[l.Row] = 0
	}
	return y
}

// errors measures a point of the program, whose multipliers are in their cones.
func (s *Sides) errors(given program.Point, source Source) Errors {
	j, z := s.judge, s.judge.room()
	copy(z.X, given.X)
	copy(z.Y, s.Multipliers(given))
	s.Problem.Multiply(z)
	r := j.floors.refresh(z, j.Tol)
	for _, c := range s.Cones {
		s.level(c, z.Activity)
	}
	e := j.forgive(z, j.inspector.KKT(z), r, source)
	e.norms = 0 // they belong to the rows as given
	return e
}

// level replaces a cone's activities by its apex, less the way that they must go to bring it into the cone. Those that
// move go the same multiple of what they are held against, so that is the error of each.
func (s *Sides) level(c program.SidedCone, activity []float64) {
	own, apex := c.Of(activity), c.Of(s.RowLower)
	s.units = append(s.units[:0], c.Of(s.judge.floors.rows.Floor)...)
	for k := range own {
		own[k] -= apex[k]
		s.units[k] += math.Abs(apex[k])
	}
	c.Sided.Shortfall(own, s.units)
	for k, shortfall := range own {
		own[k] = apex[k] - shortfall
	}
}

// proves reports whether a ray, in the terms of the sides, holds to rounding. Best is the best point in the same terms, or empty.
func (s *Sides) proves(ray, best program.Point) bool {
	j := s.judge
	j.bestX, j.bestY = best.X, best.Y
	if ray.Y != nil {
		return s.inDualCones(ray.Y) && j.farkasHolds(ray.Y) && j.holdsExactly(ray)
	}
	c, wrong := improvingCertificate(s.withOpenCones(), ray.X)
	return wrong < 0 && s.staysInCones(ray.X, c.misses) && c.isExact(best.Y) && (s.Directions == nil || !j.hidesLimit(&c, ray.X))
}

// inDualCones reports whether −y is in the dual of each cone, but for its last digits.
func (s *Sides) inDualCones(y []float64) bool {
	duals := program.Scaled(-1, y)
	return !slices.ContainsFunc(s.Cones, func(c program.SidedCone) bool { return !c.Sided.Dual().Holds(c.Of(duals)) })
}

func (s *Sides) withOpenCones() *program.Program {
	if s.open == nil {
		s.open = new(*s.Program)
		s.open.RowLower, s.open.RowUpper = slices.Clone(s.RowLower), slices.Clone(s.RowUpper)
		for _, c := range s.Cones {
			for i := c.First; i < c.First+c.Size; i++ {
				s.open.RowLower[i], s.open.RowUpper[i] = math.Inf(-1), math.Inf(1)
			}
		}
	}
	return s.open
}

// staysInCones reports whether Ax is in each cone, once each row has moved by its own rounding. It notes how far they have had to.
func (s *Sides) staysInCones(x, misses []float64) bool {
	activities := make([]float64, len(misses))
	for _, c := range s.Cones {
		for i := c.First; i < c.First+c.Size; i++ {
			row := rowProduct(s.A, i, x)
			activities[i], misses[i] = row.Value(), lastDigits(row.count, row.terms)
		}
		own := c.Of(activities)
		if c.Sided.Holds(own) {
			clear(c.Of(misses))
			continue
		}
		if c.Sided.Favour(own, c.Of(misses)); !c.Sided.Holds(own) {
			return false
		}
	}
	return true
}
