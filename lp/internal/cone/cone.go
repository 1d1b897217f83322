// Package cone has the geometry of each kind of cone, as PDHG, the judge and the search for rays need it. Each kind is one file.
// A vector here has an entry for each of one cone's rows.
package cone

import "github.com/saddle/saddle/prox"

// A Shape is one cone, in its own units. Each of its rows may have a unit of its own.
type Shape interface {
	// Dual returns the dual cone, which holds minus the multipliers.
	Dual() Shape
	// Polar returns the set onto which PDHG projects the multipliers.
	Polar() prox.Set
	// Miss returns how far v is from the cone, to within a factor of 2, if all rows have one unit.
	Miss(v []float64) float64

	// Shortfall replaces v by what must be added to it to reach the cone. No entry moves by more than some multiple of its
	// unit, and that multiple is the least that will do.
	Shortfall(v, units []float64)
	// Favour moves each entry of v by up to its leeway, in the way that helps v most to be in the cone. It cuts each leeway to what it has used.
	Favour(v, leeway []float64)
	// Holds reports whether v is in the cone, but for the last digits of that test.
	Holds(v []float64) bool

	// Signs sets the signs that the entries of a ray near v must have. Terms are the sizes of the terms of each entry.
	// It reports whether the cone is curved there. Otherwise it is flat, and the signs say all.
	Signs(signs []Sign, v, terms []float64) (curved bool)
	// Tangent sets dst to the inward normal of the curved boundary near v, or to 0 if v is too far off to tell.
	Tangent(dst, v []float64)

	// A boost by α is a linear map that leaves the cone as it is. It multiplies entry k by α to the power BoostPower(k),
	// and may then add a multiple of one entry to another. That is its Shear.
	BoostPower(k int) float64
	Shear(alpha float64) Shear
	// Evening returns the α that would bring the entries near one size, from multipliers that are strictly inside the dual cone.
	Evening(multipliers []float64) (alpha float64)

	// CompleteSizes fills in the sizes of the rows' values and of their multipliers, from those that are known. One that is not known is 0.
	CompleteSizes(values, multipliers []float64)
	// ToSides turns the multipliers of a program's rows into those of the shape's, in place. FromSides undoes that.
	// It puts what it rounds off in the tail, which ToSides adds back. An empty tail is none.
	ToSides(y, tail []float64)
	FromSides(y, tail []float64)
}

// A Shear adds Multiple times the entry From to the entry To. Its zero value does nothing.
type Shear struct {
	From, To int
	Multiple float64
}

// Apply shears v in place.
func (s Shear) Apply(v []float64) {
	if s.Multiple != 0 {
		v[s.To] += float64(s.Multiple * v[s.From])
	}
}

// Transpose returns the shear that takes multipliers the other way.
func (s Shear) Transpose() Shear { return Shear{s.To, s.From, s.Multiple} }

// Inverse returns the shear that undoes this one.
func (s Shear) Inverse() Shear { return Shear{s.From, s.To, -s.Multiple} }

// A Sign is what an entry of a ray must be.
type Sign uint8

// The signs.
const (
	Free Sign = iota
	Nonnegative
	Nonpositive
	Zero
)

// Miss returns an entry if it does not have the sign, and else 0.
func (s Sign) Miss(v float64) float64 {
	if s == Zero || s == Nonnegative && v < 0 || s == Nonpositive && v > 0 {
		return v
	}
	return 0
}

const (
	// epsilon is the spacing of floating-point numbers, relative to their size.
	epsilon = 0x1p-52
	// flatSide is an entry, relative to the sizes of its terms, that is taken for 0.
	flatSide = 1e-7
)

// sizes are those of the parts of a cone that have different units. One that is not known is 0.
type sizes [3]float64

// gather returns the largest size in each part.
func gather(rows []float64, part func(row int) int) (s sizes) {
	for k, size := range rows {
		s[part(k)] = max(s[part(k)], size)
	}
	return s
}

// scatter gives each row the size of its part.
func (s *sizes) scatter(rows []float64, part func(row int) int) {
	for k := range rows {
		rows[k] = s[part(k)]
	}
}

// completeEachOther fills in what follows from each value times its multiplier being of one size.
func completeEachOther(values, multipliers *sizes) {
	product := 0.0
	for k := range values {
		product = max(product, values[k]*multipliers[k])
	}
	for k := range values {
		if values[k] == 0 && multipliers[k] > 0 {
			values[k] = product / multipliers[k]
		} else if multipliers[k] == 0 && values[k] > 0 {
			multipliers[k] = product / values[k]
		}
	}
}
