package judge

import (
	"math"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/engine/halpern"
	"github.com/saddle/saddle/lp/internal/program"
)

// A violation is measured against its own limit or cost plus a floor, because that
// limit may be 0. The floor is 1 for a row, and the objective's unit for a cost. It
// is lower in a model whose numbers are all so small that 1 would hide them, and it
// gains what rounding alone can do to the sum.
type floors struct {
	rows, columns core.Measure
	gap           float64
	due           int // the iteration from which a refresh is worth its cost

	model   *program.Program
	p       *core.Problem
	scaling halpern.Scaling
	unit    float64
	pieces  *pieces
}

// rounding is the error that is forgiven in a sum, relative to the sizes of its terms.
const rounding = 1e-14

// headroom is the most that a floor may be, relative to the size of its piece.
const headroom = 10

func newFloors(m *program.Program, s *halpern.Solver) *floors {
	p, unit := s.Problem(), m.ObjectiveUnit()
	return &floors{rows: p.Y.NewMeasure(1), columns: p.X.NewMeasure(unit), gap: unit, model: m, p: p, scaling: s.Scaling, unit: unit}
}

// refresh sets the floors for a point, and returns the part of its dual
// objective that is only rounding, and how far the rest is in doubt.
func (f *floors) refresh(z *core.Point, tol float64) (noise, doubt float64) {
	p := f.p
	if f.pieces == nil {
		f.pieces = newPieces(f.model, p, f.scaling)
	}
	primal, dual := f.pieces.sizes(z)

	p.Y.Terms(f.rows.Floor, z.X)
	for i, terms := range f.rows.Floor {
		doubt += float64(rounding * math.Abs(z.Y[i]) * terms)
	}
	p.GradientTerms(f.columns.Floor, z.X, z.Y, f.columns.Excess)
	noise = f.noise(z, f.columns.Floor)
	set := func(floors []float64, most float64, sizes, factors []float64, piece []uint32) {
		for k, terms := range floors {
			floors[k] = lowered(most, sizes[piece[k]]/factors[k]) + float64(rounding/tol*terms)
		}
	}
	set(f.rows.Floor, 1, primal, f.scaling.Rows, f.pieces.ofRow)
	set(f.columns.Floor, f.unit, dual, f.scaling.Columns, f.pieces.ofColumn)

	objective := 0.0
	for k := range primal {
		objective += float64(primal[k] * dual[k])
	}
	f.gap = lowered(f.unit, objective)
	return noise, doubt
}

// noise sums what reduced costs that are zero but for rounding add to the dual
// objective. Against a bound of 1e10 that is enough to hold the gap open for ever.
func (f *floors) noise(z *core.Point, terms []float64) (total float64) {
	h := &f.p.X.Family
	for j, x := range z.X {
		cost := h.Left(j)
		reduced := (cost + float64(x*h.Curvature(j))) + z.Gradient[j]
		if bound := boundAgainst(h, j, reduced); math.Abs(reduced) <= rounding*(terms[j]+math.Abs(cost)) && !math.IsInf(bound, 0) {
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

// pieces are the parts of a model that share no row and no column. Within one,
// equilibration makes all values comparable, and all duals.
type pieces struct {
	ofRow, ofColumn []uint32 // in working order
	scaling         halpern.Scaling
	// The least size of each piece's values and of its duals: that of its smallest
	// limit and cost, once equilibrated, or 0 if it has none.
	leastPrimal, leastDual []float64
	primal, dual           []float64
}

func newPieces(m *program.Program, p *core.Problem, scaling halpern.Scaling) *pieces {
	rows, cols := m.A.Dims()
	labels, count := m.Pieces()
	c := &pieces{ofRow: make([]uint32, rows), ofColumn: make([]uint32, cols), scaling: scaling}
	c.leastPrimal, c.leastDual, c.primal, c.dual = make([]float64, count), make([]float64, count), make([]float64, count), make([]float64, count)
	lower := func(least *float64, factor float64, values ...float64) {
		for _, v := range values {
			if size := factor * math.Abs(v); size > 0 && size <= math.MaxFloat64 && (*least == 0 || size < *least) {
				*least = size
			}
		}
	}
	for k, i := range p.Y.Order {
		c.ofRow[k] = labels[cols+int(i)]
		lower(&c.leastPrimal[c.ofRow[k]], scaling.Rows[k], m.RowLower[i], m.RowUpper[i])
	}
	for k, j := range p.X.Order {
		c.ofColumn[k] = labels[j]
		lower(&c.leastPrimal[c.ofColumn[k]], 1/scaling.Columns[k], m.Lower[j], m.Upper[j])
		lower(&c.leastDual[c.ofColumn[k]], scaling.Columns[k], m.Cost[j])
	}
	return c
}

// sizes returns the largest equilibrated value and dual of each piece.
func (c *pieces) sizes(z *core.Point) (primal, dual []float64) {
	largest := func(sizes, least, values, factors []float64, piece []uint32) {
		copy(sizes, least)
		for k, v := range values {
			if size := &sizes[piece[k]]; *size > 0 && math.Abs(v) > *size*factors[k] {
				*size = math.Abs(v) / factors[k]
			}
		}
	}
	largest(c.primal, c.leastPrimal, z.X, c.scaling.Columns, c.ofColumn)
	largest(c.dual, c.leastDual, z.Y, c.scaling.Rows, c.ofRow)
	return c.primal, c.dual
}
