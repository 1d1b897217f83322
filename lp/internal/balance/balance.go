// Package balance restates a cone program so that the members of each cone are of one size.
//
// A cone 2·u·v ≥ ‖w‖² stays as it is if u is multiplied by α and v divided by α. An interior point works on the sum and the
// difference of the sides, which lose the smaller side unless α makes the two alike. For ‖w‖² ≤ t that takes α near 1/‖w‖.
// In the same way u ≥ v·exp(w/v) stays as it is if u is multiplied by α, and w gains v·log α.
package balance

import (
	"math"
	"slices"

	"github.com/saddle/saddle/internal/machine/coo"
	"github.com/saddle/saddle/lp/internal/cone"
	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/sparse"
)

// Balanced is a cone program whose cones are in units of their own. It has the columns and the rows of the given program.
type Balanced struct {
	*program.Program
	program.NoBasis
	*sided
	// logs are the binary logarithms of the scaling, as the [fit] numbers them.
	logs []float64
}

// sided is the given program in the terms of its cones' sides, before any scaling.
type sided struct {
	given *program.Program
	links []program.Link
	cones []program.SidedCone
	// rows has the sides as rows.
	rows *program.Program
}

// New returns a program balanced by the sizes of its data. The error is for numbers that overflow.
func New(p *program.Program) (*Balanced, error) {
	s := &sided{given: p}
	inlined, err := p.Inline()
	if err != nil {
		return nil, err
	}
	if inlined != nil {
		p, s.links = inlined.Program, inlined.Links
	}
	if s.rows, s.cones, err = p.Sides(); err != nil {
		return nil, err
	}
	return s.scaled(s.newFit().solve())
}

// Refit returns the program balanced again, by the sizes that one of its own points shows.
func (b *Balanced) Refit(z program.Point) (*Balanced, error) {
	f := b.newFit()
	f.observePoint(b, z)
	return b.scaled(f.solve())
}

// scaled returns the program whose cones have the given scaling.
func (s *sided) scaled(logs []float64) (_ *Balanced, err error) {
	b := &Balanced{Program: new(*s.rows), sided: s, logs: logs}
	factors, places := b.coneFactors(), b.places()
	apexes := make([]float64, len(factors))
	for i, factor := range factors {
		apexes[i] = factor * s.rows.RowLower[i]
	}
	shears := make([]cone.Shear, len(factors)) // by the row that each adds to another
	for k, c := range s.cones {
		shear := b.shearOf(k)
		shear.Apply(c.Of(apexes))
		shears[c.First+shear.From] = shear
	}
	apexes = s.exchanged(apexes)
	b.RowLower, b.RowUpper = slices.Clone(apexes), slices.Clone(s.rows.RowUpper)
	mate := make([]int8, len(factors)) // the way from each side's row to the other's
	for _, c := range s.cones {
		if c.Second != c.First {
			c.Kind, mate[c.First], mate[c.First+1] = program.Rotated, 1, -1
			program.Rotate(c.Of(b.RowLower))
		}
		copy(c.Of(b.RowUpper), c.Of(b.RowLower))
		b.Cones = append(b.Cones, c.Cone)
	}
	var sides, plain coo.List
	add := func(i, j int, v float64) {
		sides.Add(i, j, v)
		if mate[i] == 0 {
			plain.Add(i, j, v)
			return
		}
		plain.Add(i, j, float64(mate[i])*v/math.Sqrt2)
		plain.Add(i+int(mate[i]), j, v/math.Sqrt2)
	}
	s.rows.A.DoNonZero(func(i, j int, v float64) {
		add(places[i], j, factors[i]*v)
		if shear := shears[i]; shear.Multiple != 0 {
			add(places[i+shear.To-shear.From], j, shear.Multiple*factors[i]*v)
		}
	})
	b.Unrotated = &program.Unrotated{Apexes: apexes}
	if b.Unrotated.A, err = b.matrix(&sides); err != nil {
		return nil, err
	}
	b.A, err = b.matrix(&plain)
	return b, err
}

func (b *Balanced) matrix(entries *coo.List) (*sparse.CSR, error) {
	a := coo.Compress(len(b.RowLower), entries.All)
	return sparse.NewCSR(len(b.RowLower), len(b.Cost), a.Starts, a.Columns, a.Values)
}

// places returns where each row goes. A cone's second side changes places with its second row, so the list is its own inverse.
func (s *sided) places() []int {
	places := make([]int, len(s.rows.RowLower))
	for i := range places {
		places[i] = i
	}
	for _, c := range s.cones {
		if c.Second != c.First {
			places[c.Second], places[c.First+1] = c.First+1, c.Second
		}
	}
	return places
}

// exchanged returns a vector of rows with each in its place. It undoes itself.
func (s *sided) exchanged(rows []float64) []float64 {
	moved := make([]float64, len(rows))
	for i, place := range s.places() {
		moved[place] = rows[i]
	}
	return moved
}

// factorsOf returns the two powers of two by which cone k is scaled and boosted.
func (b *Balanced) factorsOf(k int) (common, alpha float64) {
	return power(b.logs[b.rowLog(b.cones[k].First)]), power(b.logs[b.alphaLog(k)])
}

// shearOf returns what follows the scaling of cone k.
func (b *Balanced) shearOf(k int) cone.Shear {
	_, alpha := b.factorsOf(k)
	return b.cones[k].Sided.Shear(alpha)
}

// coneFactors returns the power of two that each row of a cone is multiplied by, and 1 for any other row.
func (b *Balanced) coneFactors() []float64 {
	factors := slices.Repeat([]float64{1}, len(b.rows.RowLower))
	for k, c := range b.cones {
		common, alpha := b.factorsOf(k)
		for i := range c.Size {
			factors[c.First+i] = common * raised(alpha, c.Sided.BoostPower(i))
		}
	}
	return factors
}

// raised returns a number to the power −1, 0 or 1.
func raised(number, power float64) float64 {
	return [...]float64{1 / number, 1, number}[int(power)+1]
}

// Scaling returns the scaling of the columns and then the rows. The rows of the cones need none.
func (b *Balanced) Scaling() []float64 {
	scaling := make([]float64, len(b.Cost)+len(b.RowLower))
	for k := range scaling {
		scaling[k] = power(b.logs[k])
	}
	for _, c := range b.cones {
		for i := range c.Size {
			scaling[b.rowLog(c.First+i)] = 1
		}
	}
	return scaling
}

// power returns 2 to a logarithm, once that has been rounded.
func power(log float64) float64 {
	const extreme = 150 // products of three must have finite squares
	return math.Ldexp(1, int(min(max(math.Round(log), -extreme), extreme)))
}
