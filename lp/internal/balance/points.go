package balance

import (
	"slices"

	"github.com/saddle/saddle/lp/internal/program"
)

// Presolve returns the balanced program's point that a given one stands for.
func (b *Balanced) Presolve(z program.Point) program.Point {
	z.Y = program.ToSides(b.cones, z)
	for _, l := range b.links {
		z.Y[l.Row] = 0
	}
	for i, factor := range b.coneFactors() {
		z.Y[i] /= factor
	}
	for k, c := range b.cones {
		b.shearOf(k).Inverse().Transpose().Apply(c.Of(z.Y))
	}
	y := b.exchanged(z.Y)
	b.rotate(y)
	return program.Point{X: z.X, Y: y}
}

// rotate takes a vector of rows from the sides to the plain cones, or back.
func (b *Balanced) rotate(rows []float64) {
	for _, c := range b.Cones {
		if c.Kind == program.Rotated {
			program.Rotate(c.Of(rows))
		}
	}
}

// Postsolve returns the given program's point.
func (b *Balanced) Postsolve(z program.Point) program.Point { return b.postsolve(z, false) }

// PostsolveRay returns the given program's ray.
func (b *Balanced) PostsolveRay(ray program.Point) program.Point { return b.postsolve(ray, true) }

func (b *Balanced) postsolve(z program.Point, ray bool) (given program.Point) {
	if z.X != nil {
		given.X = slices.Clone(z.X)
	}
	if z.Y != nil {
		sides := slices.Clone(z.Y)
		b.rotate(sides)
		given.Y = b.exchanged(sides)
		for k, c := range b.cones {
			b.shearOf(k).Transpose().Apply(c.Of(given.Y))
		}
		for i, factor := range b.coneFactors() {
			given.Y[i] *= factor
		}
		given.Y, given.Tail = program.FromSides(b.cones, given.Y)
	}
	b.given.Relink(b.links, given, ray)
	return given
}

// PostsolveObjective returns its argument, as the objective is the same.
func (b *Balanced) PostsolveObjective(objective float64) float64 { return objective }
