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

// blur is what rounding does to the measures of a point.
type blur struct {
	// The part of the dual objective that is only rounding, and how far the rest is in doubt.
	noise, doubt float64
	// The squares of the norms of the rounding in Ax, and in Qx.
	rows, curves float64
}

// refresh sets the floors for a point.
func (f *floors) refresh(z *core.Point, tol float64) (b blur) {
	p := f.p
	if f.pieces == nil {
		f.pieces = newPieces(f.model, p, f.scaling)
	}
	primal, dual := f.pieces.sizes(z)

	p.Y.Terms(f.rows.Floor, z.X)
	for i, terms := range f.rows.Floor {
		b.doubt, b.rows = b.doubt+float64(rounding*math.Abs(z.Y[i])*terms), b.rows+float64(rounding*terms*rounding*terms)
	}
	p.GradientTerms(f.columns.Floor, z.X, z.Y, f.columns.Excess)
	for _, terms := range f.columns.Excess {
		b.curves += float64(rounding * terms * rounding * terms)
	}
	b.noise = f.noise(z, f.columns.Floor)
	set := func(floors []float64, most float64, sizes, factors []float64, piece []uint32) {
		for k, terms := range floors {
			floors[k] = lowered(most, sizes[piece[k]]/factors[k]) + float64(rounding/tol*terms)
		}
	}
	set(f.rows.Floor, 1, primal, f.scaling.Rows, f.pieces.ofRow)
	set(f.columns.Floor, f.unit, dual, f.scaling.Columns, f.pieces.ofColumn)

	f.gap = lowered(f.unit, f.pieces.objective())
	p.Ranks.Add(&b.noise, &b.doubt, &b.rows, &b.curves)
	return b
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
