package judge

import (
	"math"
	"slices"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/machine/ranks"
	"github.com/saddle/saddle/lp/internal/form"
	"github.com/saddle/saddle/lp/internal/program"
)

// components are the parts of a model that share no row and no column. Within one,
// equilibration makes all values comparable, and all duals.
type components struct {
	ofRow, ofColumn []uint32 // in working order, with any ghost columns last
	scaling         form.Scaling
	// The least size of each component's values and of its duals: that of its smallest
	// limit and cost, once equilibrated, or 0 if it has none.
	leastPrimal, leastDual []float64
	primal, dual           []float64

	// valueUnits are the columns' scaling. The unit of a column in a direction is infinite: its value may be huge, and yet cancel.
	valueUnits []float64

	ranks    *ranks.Group
	halo     *ranks.Halo
	repeated []bool // another rank counts the component
}

func newComponents(m *model) *components {
	p, scaling := m.Problem, m.Scaling
	rows, cols := p.Y.Len(), p.X.Len()
	var halo *ranks.Halo
	if p.Ranks != nil {
		halo = p.Y.Matrix.Halo
		cols += halo.Ghosts()
	}
	labels, count := m.Components()
	sizeless := uint32(count)
	count++
	c := &components{ofRow: make([]uint32, rows), ofColumn: make([]uint32, cols), scaling: scaling, ranks: p.Ranks, halo: halo}
	c.leastPrimal, c.leastDual, c.primal, c.dual = make([]float64, count), make([]float64, count), make([]float64, count), make([]float64, count)
	for k := range p.Y.Len() {
		i := p.Y.Order.At(k)
		if r := m.Relaxed; r != nil && math.IsInf(r.RowLower[i], 0) && math.IsInf(r.RowUpper[i], 0) {
			c.ofRow[k] = sizeless
			continue
		}
		c.ofRow[k] = labels[cols+i]
		least := &c.leastPrimal[c.ofRow[k]]
		*least = smaller(*least, smaller(scaling.Rows[k]*m.RowLower[i], scaling.Rows[k]*m.RowUpper[i]))
	}
	for k := range p.X.Len() {
		j := p.X.Order.At(k)
		c.ofColumn[k] = labels[j]
		primal, dual, inverse := &c.leastPrimal[labels[j]], &c.leastDual[labels[j]], 1/scaling.Columns[k]
		*primal = smaller(*primal, smaller(inverse*m.Lower[j], inverse*m.Upper[j]))
		*dual = smaller(*dual, scaling.Columns[k]*m.Cost[j])
	}
	for _, sizes := range [...][]float64{c.leastPrimal, c.leastDual} {
		for k, size := range sizes {
			if !(size <= math.MaxFloat64) {
				sizes[k] = 0
			}
		}
	}
	if c.valueUnits = scaling.Columns; m.Directions != nil {
		c.valueUnits = slices.Clone(c.valueUnits)
	}
	for _, direction := range m.Directions {
		for _, t := range direction {
			c.valueUnits[m.along.column(t.Column)] = math.Inf(1)
		}
	}
	if c.ranks != nil {
		copy(c.ofColumn[p.X.Len():], labels[p.X.Len():])
		c.joinRanks()
	}
	return c
}

// smaller returns the smaller size of two numbers, where 0 counts as the largest. Sizes rise with their bits, so that needs no branch.
func smaller(a, b float64) float64 {
	return math.Float64frombits(min(math.Float64bits(math.Abs(a))-1, math.Float64bits(math.Abs(b))-1) + 1)
}

// sizes returns the largest equilibrated value and dual of each component.
func (c *components) sizes(z *core.Point, cones []program.SidedCone) (primal, dual []float64) {
	copy(c.primal, c.leastPrimal)
	copy(c.dual, c.leastDual)
	if c.raise(z); cones != nil {
		c.infer(cones)
		c.raise(z)
	}
	return c.primal, c.dual
}

// raise brings the size of each component that has one up to its largest value, and dual.
func (c *components) raise(z *core.Point) {
	largest := func(sizes, values, factors []float64, component []uint32) {
		for k, v := range values {
			if size := &sizes[component[k]]; *size > 0 && math.Abs(v) > *size*factors[k] {
				*size = math.Abs(v) / factors[k]
			}
		}
		c.spread(sizes)
	}
	largest(c.primal, z.X, c.valueUnits, c.ofColumn)
	largest(c.dual, z.Y, c.scaling.Rows, c.ofRow)
}

// objective returns the size that the components' sizes give the objective.
func (c *components) objective() (total float64) {
	for k := range c.primal {
		if c.repeated == nil || !c.repeated[k] {
			total += float64(c.primal[k] * c.dual[k])
		}
	}
	return c.ranks.Sum(total)
}

// joinRanks finds the least sizes of the components that lie on several ranks, and has one rank count each.
func (c *components) joinRanks() {
	for _, least := range [...][]float64{c.leastPrimal, c.leastDual} {
		invert(least)
		c.spread(least)
		invert(least)
	}
	first, _ := c.ranks.Cuts(len(c.primal)).Of(c.ranks.Rank())
	for k := range c.primal {
		c.primal[k] = float64(first + k)
	}
	c.spread(c.primal)
	for k, leader := range c.primal {
		c.repeated = append(c.repeated, leader != float64(first+k))
	}
}

// invert makes the least size the largest. No size stays 0.
func invert(sizes []float64) {
	for k, size := range sizes {
		if size > 0 {
			sizes[k] = 1 / size
		}
	}
}

// spread gives the parts of a component on all ranks the largest of their values. A round crosses one
// border. A component that winds over more is left as several, for which the test is no looser than Tol says.
func (c *components) spread(values []float64) {
	if c.ranks == nil {
		return
	}
	const spareRounds = 30
	copies, own := make([]float64, len(c.ofColumn)), len(c.ofColumn)-c.halo.Ghosts()
	for round, changed := 0, true; changed && round < 2*c.ranks.Size()+spareRounds; round++ {
		for j, component := range c.ofColumn {
			copies[j] = values[component]
		}
		c.halo.Raise(copies[:own], copies[own:])
		changed = false
		for j, component := range c.ofColumn {
			if copies[j] > values[component] {
				values[component], changed = copies[j], true
			}
		}
		changed = c.ranks.Any(changed)
	}
}
