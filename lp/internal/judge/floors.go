package judge

import (
	"cmp"
	"math"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/lp/internal/program"
)

// A violation is measured against its own limit or cost plus a floor, because that
// limit may be 0. The floor is 1 for a row, and the objective's unit for a cost. It
// is lower in a model whose numbers are all so small that 1 would hide them, and it
// gains what rounding alone can do to the sum.
type floors struct {
	rows, columns core.Measure
	gap           float64
	// A refresh is worth its cost once the count of points has reached next.
	points, next int

	*model
	unit       float64
	rowSize    *float64 // see [floors.givenRowSize]
	components *components
	cones      []program.SidedCone // nil unless the model is the [Sides] of a cone program
}

func newFloors(m *model) *floors {
	p, unit := m.Problem, m.ObjectiveUnit()
	return &floors{rows: p.Y.NewMeasure(1), columns: p.X.NewMeasure(unit), gap: unit, model: m, unit: unit}
}

// due counts a point, and reports whether the count has grown by a fraction since the last refresh.
func (f *floors) due() bool {
	f.points++
	return f.points >= f.next
}

// roundingErrors are what rounding does to the measures of a point.
type roundingErrors struct {
	// The part of the dual objective that is only rounding, and how far the rest is in doubt.
	noise, doubt float64
	// curved is the further doubt that comes from xᵀQx.
	curved float64
	// The squares of the norms of the rounding in Ax, and in Aᵀy + Qx.
	rows, columns float64
	// hidden is the largest error along a direction in which the columns nearly cancel, and gain the most that a
	// step along one could take off the objective.
	hidden, gain float64
	// pulled is the largest |A|ᵀ|y| of any column, and sloped the largest |cost| + |Q||x|, once equilibrated.
	pulled, sloped float64
}

// removeFrom takes the noise out of the dual objective, and forgives the gap and its
// parts what the rounding of large terms leaves in doubt.
func (r roundingErrors) removeFrom(k core.KKT) core.KKT {
	k.Dual -= r.noise
	k.Dual += min(max(k.Primal-k.Dual, -r.doubt), r.doubt)
	k.PrimalGap, k.DualGap = max(k.PrimalGap-r.doubt, 0), max(k.DualGap-r.doubt, 0)
	return k
}

// refresh sets the floors for a point.
func (f *floors) refresh(z *core.Point, tol float64) (r roundingErrors) {
	p := f.Problem
	f.next = f.points + f.points/4
	if f.components == nil {
		f.components = newComponents(f.model)
	}
	primal, dual := f.components.sizes(z, f.cones)

	p.Y.Terms(f.rows.Floor, z.X)
	largest := 0.0
	for i, terms := range f.rows.Floor {
		if terms > largest && f.Directions == nil {
			largest = terms
		}
		r.doubt += float64(Rounding * math.Abs(z.Y[i]) * terms)
		r.rows += float64(Rounding * terms * Rounding * terms)
	}
	rowFloor := f.mostRowFloor(p.Ranks.Max(largest))
	p.GradientTerms(f.columns.Floor, z.X, z.Y, f.columns.Excess)
	for j, terms := range f.columns.Floor {
		r.curved += float64(Rounding * math.Abs(z.X[j]) * f.columns.Excess[j])
		r.columns += float64(Rounding * terms * Rounding * terms)
		if f.Q != nil {
			unit, curve := f.Scaling.Columns[j], f.columns.Excess[j]
			r.pulled, r.sloped = max(r.pulled, unit*(terms-curve)), max(r.sloped, unit*(curve+math.Abs(p.X.Family.Left(j))))
		}
	}
	r.noise = f.noise(z, f.columns.Floor)
	if f.Sided == nil { // otherwise the sides are tested along the directions, as the plain rows may have rounded those away
		r.hidden, r.gain = f.hidden(z, f.columns.Floor, tol)
	}
	f.capDuals(dual, r.sloped)
	set := func(floors []float64, most float64, sizes, factors []float64, component []uint32) {
		for k, terms := range floors {
			floors[k] = lowered(most, sizes[component[k]]/factors[k]) + float64(Rounding/tol*terms)
		}
	}
	tied := f.tieFloors(tol)
	set(f.rows.Floor, rowFloor, primal, f.Scaling.Rows, f.components.ofRow)
	for _, t := range tied {
		f.rows.Floor[t.row] = min(f.rows.Floor[t.row], t.floor)
	}
	set(f.columns.Floor, f.unit, dual, f.Scaling.Columns, f.components.ofColumn)

	objective := f.components.objective()
	if f.cones != nil || f.Directions != nil {
		objective *= doubtfulSize
	}
	f.gap = lowered(f.unit, objective)
	p.Ranks.Add(&r.noise, &r.doubt, &r.curved, &r.rows, &r.columns)
	return r
}

// gapFloor returns the floor of the gap. It is for an optimum of 0, so it shrinks where the two objectives agree that the optimum is
// something else. That matters in a cone program, whose components can overstate the objective's size without limit.
func (f *floors) gapFloor(k core.KKT) float64 {
	if size := math.Abs(k.Dual); f.cones != nil && math.Abs(k.Primal-k.Dual) < agreement*size {
		return min(f.gap, agreedHeadroom*size)
	}
	return f.gap
}

// capDuals keeps the sizes of a QP's duals within reach of its gradient. Those of dependent rows may have any size, as they have after
// a warm start from a model in larger units.
func (f *floors) capDuals(sizes []float64, sloped float64) {
	for k := 0; k < len(sizes) && sloped > 0 && f.Ranks == nil; k++ {
		sizes[k] = min(sizes[k], mostDualSize*sloped)
	}
}

// mostRowFloor returns the most that a row's floor may be, where the largest of their terms are as given.
func (f *floors) mostRowFloor(terms float64) float64 {
	if headroom*terms >= 1 {
		return 1
	}
	if f.rowSize == nil {
		f.rowSize = new(f.givenRowSize())
	}
	if *f.rowSize == 0 {
		return 1
	}
	return lowered(1, max(terms, *f.rowSize))
}

// givenRowSize returns the largest of the rows' limits, and of their terms at the variables' smallest bounds. It caps the floors in
// a model whose rows are all tiny, which equilibration can miss where Q is large. It is 0 if all those numbers are.
func (f *floors) givenRowSize() (largest float64) {
	p := f.Problem
	smallest := func(a, b float64) float64 {
		var sizes [2]float64
		for k, v := range [...]float64{a, b} {
			if !math.IsInf(v, 0) {
				sizes[k] = math.Abs(v)
			}
		}
		return cmp.Or(min(sizes[0], sizes[1]), max(sizes[0], sizes[1]))
	}
	for i := range p.Y.Len() {
		largest = max(largest, smallest(p.Y.Family.Left(i), p.Y.Family.Right(i)))
	}
	if largest = p.Ranks.Max(largest); headroom*largest >= 1 {
		return largest // it caps nothing
	}
	bounds, terms := f.columns.Floor, f.rows.Excess
	for j := range bounds {
		bounds[j] = smallest(p.X.Family.Lower(j), p.X.Family.Upper(j))
	}
	p.Y.Terms(terms, bounds)
	for _, size := range terms {
		largest = max(largest, size)
	}
	return p.Ranks.Max(largest)
}

// reducedCost returns column j's, and the bound that it pushes the variable towards.
func (f *floors) reducedCost(z *core.Point, j int) (reduced, bound float64) {
	h := &f.Problem.X.Family
	reduced = (h.Left(j) + float64(z.X[j]*h.Curvature(j))) + z.Gradient[j]
	return reduced, boundAgainst(h, j, reduced)
}

// noise sums what reduced costs that are zero but for rounding add to the dual
// objective. Against a bound of 1e10 that is enough to hold the gap open for ever.
func (f *floors) noise(z *core.Point, terms []float64) (total float64) {
	for j, x := range z.X {
		reduced, bound := f.reducedCost(z, j)
		if !math.IsInf(bound, 0) && math.Abs(reduced) <= Rounding*(terms[j]+math.Abs(f.Problem.X.Family.Left(j))) {
			total += float64(reduced * (bound - x))
		}
	}
	return total
}

// lowered returns the floor for something of the given size, where 0 is no size at all.
func lowered(floor, size float64) float64 {
	if size > 0 {
		return min(floor, headroom*size)
	}
	return floor
}
