package metric

import "github.com/saddle/saddle/internal/machine/simd"

// inverse solves Pv = r. Eliminating v_y = σ(r_y + A·v_x) leaves
//
//	(I − τQ − τσAᵀA)·v_x = τ(r_x + σAᵀr_y)
//
// whose spectrum lies in [slack, 1]. Most matrices have few large singular values, which conjugate gradients exploit.
type inverse struct {
	// Kernels reach the team by pointer, so they live here to spare an allocation.
	affine    simd.Affine
	scaled    simd.Scaled
	schur     simd.Schur
	conjugate simd.Conjugate
}

const (
	// roundoff is the residual, beside the right-hand side, at which a solution is as good as a float64 can hold.
	roundoff = 4e-16
	// mostConjugateSteps bounds the work when τσ‖A‖² is next to 1.
	mostConjugateSteps = 100_000
)

// Solve sets v = P⁻¹r, to rounding. The squares of r must be in range. It allocates only at the first call.
func (m *Meter) Solve(vx, vy, rx, ry []float64) {
	clear(vx)
	m.y.Combine(vy, m.y.step, ry, 0, ry)
	m.inverse.iterate(m, vx, vy, rx, ry, roundoff)
}

// improve is Solve from the vx that is given, until the residual has fallen to a fraction.
func (c *inverse) improve(m *Meter, vx, vy, rx, ry []float64, fraction float64) {
	c.eliminate(m, vx, vy, ry)
	c.iterate(m, vx, vy, rx, ry, fraction)
}

func (c *inverse) eliminate(m *Meter, vx, vy, ry []float64) {
	c.affine = simd.Affine{Dst: vy, Right: ry, Step: m.y.step}
	m.y.Apply(&c.affine, vx, nil)
}

// iterate is improve for a vy that already follows from vx.
func (c *inverse) iterate(m *Meter, vx, vy, rx, ry []float64, fraction float64) {
	x, y, k := &m.x, &m.y, &c.conjugate
	if k.R == nil {
		k.R, k.W, k.P, k.S = x.Vector(), x.Vector(), x.Vector(), x.Vector()
	}
	c.affine = simd.Affine{Dst: k.R, Right: rx, Step: x.step}
	x.Apply(&c.affine, vy, m.p.Curvature(vx))
	x.Combine(k.R, 1, k.R, -1, vx)
	clear(k.P)
	clear(k.S)
	k.V, k.Alpha, k.Beta = vx, 1, 0
	c.scaled, c.schur = simd.Scaled{Dst: vy, Step: y.step}, simd.Schur{W: k.W, R: k.R, Step: x.step}

	squares := x.Dot(k.R, k.R)
	enough := fraction * fraction * squares
	for step := 0; step < mostConjugateSteps && !(squares <= enough && step > 0) && squares != 0; step++ {
		y.Apply(&c.scaled, k.R, nil)
		x.Apply(&c.schur, vy, m.p.Curvature(k.R))
		k.Alpha = squares / (x.Sums()[0] - k.Beta*squares/k.Alpha)
		x.Each(k)
		next := x.Sums()[0]
		if !finite(next) {
			break
		}
		k.Beta, squares = next/squares, next
	}
	c.eliminate(m, vx, vy, ry)
}
