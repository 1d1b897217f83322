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

// ToSides returns the multipliers of the sides, given those of the program.
func (s *Sides) ToSides(y []float64) []float64 {
	y = slices.Clone(y)
	for _, c := range s.Cones {
		c.ToSides(y)
	}
	return y
}

// errors measures a point of the program, whose multipliers are in their cones.
func (s *Sides) errors(given program.Point, source Source) Errors {
	j, z := s.judge, s.judge.room()
	copy(z.X, given.X)
	copy(z.Y, s.ToSides(given.Y))
	for _, l := range s.Links {
		z.Y[l.Row] = 0
	}
	s.Problem.Multiply(z)
	r := j.floors.refresh(z, j.Tol)
	for _, c := range s.Cones {
		s.level(c, z.Activity)
	}
	e := j.forgive(z, j.inspector.KKT(z), r, source)
	e.norms = 0 // they belong to the rows as given
	return e
}

// level replaces a cone's activities by its apex, less the way that its sides must go to bring it into the cone. Both go
// the same multiple of what they are held against, so that is the error of each.
func (s *Sides) level(c program.SidedCone, activity []float64) {
	own, apex, floors := c.Of(activity), c.Of(s.RowLower), s.judge.floors.rows.Floor
	for k := range own {
		own[k] -= apex[k]
	}
	unitU, unitV := floors[c.First]+math.Abs(s.RowLower[c.First]), floors[c.Second]+math.Abs(s.RowLower[c.Second])
	u, v, length := activity[c.First]/unitU, activity[c.Second]/unitV, c.Length(activity)
	miss := length/unitU - u
	if c.Second != c.First {
		miss = largerRoot(u, v, float64(length/unitU*length/unitV/2))
	}
	copy(own, apex)
	if !(miss <= 0) {
		activity[c.First], activity[c.Second] = s.RowLower[c.First]-float64(miss*unitU), s.RowLower[c.Second]-float64(miss*unitV)
	}
}

// largerRoot returns the larger root t of (u + t)·(v + t) = product.
func largerRoot(u, v, product float64) float64 {
	root := math.Sqrt(float64((u-v)*(u-v)) + float64(4*product))
	if u+v > 0 {
		return 2 * (product - float64(u*v)) / (root + u + v)
	}
	return (root - u - v) / 2
}

// proves reports whether a ray, in the terms of the sides, holds to rounding. Best is the best point in the same terms, or empty.
func (s *Sides) proves(ray, best program.Point) bool {
	j := s.judge
	j.bestX, j.bestY = best.X, best.Y
	if ray.Y != nil {
		return s.inDualCones(ray.Y) && j.farkasHolds(ray.Y) && j.holdsExactly(farkasCertificate, j.hidesFeasiblePoint, ray.Y)
	}
	c, wrong := improvingCertificate(s.withOpenCones(), ray.X)
	if wrong >= 0 || !c.proves() || c.inexact || !s.staysInCones(ray.X, c.misses) || s.Directions != nil && j.hidesLimit(&c, ray.X) {
		return false
	}
	doubt := 0.0
	for i, y := range best.Y {
		doubt += math.Abs(y * c.misses[i])
	}
	return c.objective > rayMargin*doubt
}

// inDualCones reports whether −y is in each cone, but for the last digits of w.
func (s *Sides) inDualCones(y []float64) bool {
	duals := program.Scaled(-1, y)
	return !slices.ContainsFunc(s.Cones, func(c program.SidedCone) bool {
		return !inside(c, duals) || leansOnRounding(c, duals)
	})
}

// inside reports whether a vector of rows is in a cone, but for the last digits of its length.
func inside(c program.SidedCone, v []float64) bool {
	reach := c.Reach(v)
	return v[c.First] >= 0 && v[c.Second] >= 0 && c.Length(v) <= reach+lastDigits(float64(c.Size), reach)
}

// leansOnRounding reports whether one entry of w takes up all of a cone's reach, so that the others are in it only by
// rounding. That entry and the head are then the cone's true sides, which other rows have hidden.
func leansOnRounding(c program.SidedCone, v []float64) bool {
	var largest, rest float64 // squares
	for k, w := range c.Of(v) {
		if square := float64(w * w); !c.IsSide(c.First + k) {
			largest, rest = max(largest, square), rest+min(largest, square)
		}
	}
	reach := c.Reach(v)
	return rest > 0 && float64(reach*reach)-largest <= rayNoise*largest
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
	exact, moved := make([]float64, len(misses)), make([]float64, len(misses))
	for _, c := range s.Cones {
		for i := c.First; i < c.First+c.Size; i++ {
			row := rowProduct(s.A, i, x)
			exact[i], misses[i] = row.Value(), lastDigits(row.count, row.terms)
			if moved[i] = max(math.Abs(exact[i])-misses[i], 0); c.IsSide(i) {
				moved[i] = exact[i] + misses[i]
			} else {
				misses[i] = min(misses[i], math.Abs(exact[i]))
			}
		}
		if !inside(c, moved) || leansOnRounding(c, moved) {
			return false
		}
		if inside(c, exact) {
			clear(c.Of(misses))
		}
	}
	return true
}
