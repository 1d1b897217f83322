package core

import (
	"math"

	"github.com/saddle/saddle/internal/simd"
)

// KKT holds the absolute residuals of a point of an LP or QP.
type KKT struct {
	PrimalViolation, DualViolation float64 // Euclidean norms
	Primal, Dual                   float64 // objectives
	// The parts of the gap that are due to each side's violations.
	PrimalShare, DualShare float64
}

// Inspector measures the points of a problem whose f is costs and bounds, and
// whose g is row limits.
type Inspector struct {
	p       *Problem
	rows    simd.RowResiduals
	columns simd.ColumnResiduals
}

// NewInspector returns an Inspector, or nil if p is no LP or QP.
func NewInspector(p *Problem) *Inspector {
	if p.X.Custom != nil || p.Y.Custom != nil || !simd.SameBits(p.X.Family.A, p.X.Family.B) || !p.Y.Family.IsSupport() {
		return nil
	}
	return &Inspector{p: p}
}

// KKT measures z, which must lie in the domains of f and g.
func (in *Inspector) KKT(z *Point) KKT {
	p := in.p
	in.rows = simd.RowResiduals{Y: z.Y, Activity: z.Activity}
	p.Y.Each(&in.rows)
	rows := p.Y.Sums()
	in.columns = simd.ColumnResiduals{X: z.X, Gradient: z.Gradient}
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
		PrimalShare: rows[2], DualShare: columns[2],
	}
}
