package core

import (
	"math"

	"github.com/saddle/saddle/internal/machine/simd"
)

// KKT holds the absolute residuals of a point of an LP or QP.
type KKT struct {
	PrimalViolation, DualViolation float64 // Euclidean norms
	Primal, Dual                   float64 // objectives
	// The parts of the gap that are due to each side's violations.
	PrimalGap, DualGap float64
}

// Inspector measures the points of a problem whose f is costs and bounds, and
// whose g is row limits.
type Inspector struct {
	p       *Problem
	rows    simd.RowResiduals
	columns simd.ColumnResiduals

	rowExcess    simd.RowExcess
	columnExcess simd.ColumnExcess
}

// NewInspector returns an Inspector, or nil if p is no LP or QP.
func NewInspector(p *Problem) *Inspector {
	if p.X.Custom != nil || p.Y.Custom != nil || !simd.SameBits(p.X.Family.A, p.X.Family.B) || !p.Y.Family.IsSupport() {
		return nil
	}
	return &Inspector{p: p}
}

// reach is the furthest that a bound counts in DualGap, relative to its variable. One
// that is further stands for no bound, and would blame the dual side for its size.
const reach = 1000

// KKT measures z, which must lie in the domains of f and g.
func (in *Inspector) KKT(z *Point) KKT {
	p := in.p
	in.rows = simd.RowResiduals{Y: z.Y, Activity: z.Activity}
	p.Y.Each(&in.rows)
	rows := p.Y.Sums()
	in.columns = simd.ColumnResiduals{X: z.X, Gradient: z.Gradient, Reach: reach}
	p.X.Each(&in.columns)
	columns := p.X.Sums()

	curvature := columns[4]
	if qx := p.Curvature(z.X); qx != nil {
		curvature += p.X.Dot(z.X, qx)
	}
	half := float64(curvature / 2)
	return KKT{
		PrimalViolation: math.Sqrt(rows[0]), DualViolation: math.Sqrt(columns[0]),
		Primal: columns[3] + half, Dual: columns[1] - rows[1] - half,
		PrimalGap: rows[2], DualGap: columns[2],
	}
}

// A Measure holds each row or reduced cost against itself. Its Excess is its violation
// over the size of its limit or cost plus its Floor.
type Measure struct{ Floor, Excess []float64 }

// NewMeasure returns a measure whose floors are all alike.
func (h *Half) NewMeasure(floor float64) Measure {
	m := Measure{Floor: h.Vector(), Excess: h.Vector()}
	for i := range m.Floor {
		m.Floor[i] = floor
	}
	return m
}

// Excess fills in the excesses of z, and returns the largest of each kind.
func (in *Inspector) Excess(z *Point, rows, columns *Measure) (row, column float64) {
	in.rowExcess = simd.RowExcess{Activity: z.Activity, Floor: rows.Floor, Excess: rows.Excess}
	in.p.Y.Each(&in.rowExcess)
	in.columnExcess = simd.ColumnExcess{X: z.X, Gradient: z.Gradient, Floor: columns.Floor, Excess: columns.Excess}
	in.p.X.Each(&in.columnExcess)
	return in.p.Y.Sums()[simd.Peak], in.p.X.Sums()[simd.Peak]
}

// GradientTerms sets dst to |A|ᵀ|y| + |Q||x|, the sizes of the terms that are summed in a
// reduced cost. The matrix must be stored.
func (p *Problem) GradientTerms(dst, x, y, scratch []float64) {
	p.X.Fold(simd.AbsSum, dst, y)
	p.CurvatureTerms(scratch, x)
	p.X.Combine(dst, 1, dst, 1, scratch)
}

// CurvatureTerms sets dst to |Q||x|, with the part of Q that is in f.
func (p *Problem) CurvatureTerms(dst, x []float64) {
	if clear(dst); p.Q != nil {
		p.Q.Fold(simd.AbsSum, dst, x)
	}
	for j, v := range x {
		dst[j] += math.Abs(v * simd.At(p.X.Family.Q, j))
	}
}

// WholeCurvature sets dst to Qx, with the part of Q that is in f.
func (p *Problem) WholeCurvature(dst, x []float64) {
	clear(dst)
	copy(dst, p.Curvature(x))
	for j, v := range x {
		dst[j] += float64(v * p.X.Family.Curvature(j))
	}
}
