package program

import (
	"slices"

	"github.com/saddle/saddle/lp/internal/cone"
	"github.com/saddle/saddle/prox"
)

// A Cone confines Ax less the apex, on Size rows from First on. Its Kind says to what.
type Cone struct {
	First, Size int
	Kind        ConeKind
}

// A ConeKind is a shape of cone.
type ConeKind uint8

const (
	// SecondOrder asks that the first entry be no less than the length of the rest.
	SecondOrder ConeKind = iota
	// Rotated is a second-order cone too. It was given as 2·u·v ≥ ‖w‖², and [Unrotated] has its rows in those terms.
	Rotated
	// Exponential has three rows, and asks for v₀ ≥ v₁·exp(v₂/v₁).
	Exponential
)

// shapes are those of each kind's rows, as a program has them.
var shapes = [...]cone.Shape{SecondOrder: cone.SecondOrder{}, Rotated: cone.SecondOrder{}, Exponential: cone.Exponential{}}

// Shape returns the geometry of the cone's rows.
func (c Cone) Shape() cone.Shape { return shapes[c.Kind] }

// Of returns the cone's part of a vector of rows.
func (c Cone) Of(rows []float64) []float64 { return rows[c.First:][:c.Size:c.Size] }

// Miss returns how far a vector of the cone's own size is from the cone.
func (c Cone) Miss(v []float64) float64 { return c.Shape().Miss(v) }

// Polar returns the group in which the cone's multipliers lie.
func (c Cone) Polar() prox.Group {
	return prox.Group{Set: c.Shape().Polar(), First: c.First, Size: c.Size}
}

// Plain returns a copy of some cones for a program that has no [Unrotated] rows.
func Plain(cones []Cone) []Cone {
	cones = slices.Clone(cones)
	for k, c := range cones {
		if c.Kind == Rotated {
			cones[k].Kind = SecondOrder
		}
	}
	return cones
}

// InCone reports of each row whether it is in one.
func (m *Program) InCone() []bool {
	in := make([]bool, len(m.RowLower))
	for _, c := range m.Cones {
		for i := range c.Size {
			in[c.First+i] = true
		}
	}
	return in
}

// NoBasis has the methods for bases of a transform between cone programs, which have none.
type NoBasis struct{}

// PresolveBasis returns nil.
func (NoBasis) PresolveBasis([]BasisStatus) []BasisStatus { return nil }

// PostsolveBasis returns nil.
func (NoBasis) PostsolveBasis([]BasisStatus, Point) []BasisStatus { return nil }
