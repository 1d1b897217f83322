package kkt

import (
	"math"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/lp/internal/program"
)

// Units say how large each value and each multiplier is expected to be. An LDLᵀ does not depend on scaling, so the matrix is
// never scaled. Only its regularisation and the norms are.
type Units struct {
	// Value is the unit of each variable and activity, and Objective over it that of their multipliers.
	Value     []float64
	Objective float64
	// Weight is the ratio of the two: the diagonal entry of a column that is 1 once scaled.
	Weight []float64

	// Equation is the inverse of the unit of each equation of the KKT system.
	Equation []float64

	n int
}

// NewUnits takes over the factors that equilibrate n columns and then the rows.
func NewUnits(scaling []float64, n int) *Units {
	for k, factor := range scaling {
		scaling[k] = program.PowerOfTwo(math.Sqrt2 * factor) // so that scaling rounds nothing
		if k >= n {
			scaling[k] = 1 / scaling[k]
		}
	}
	u := &Units{Value: scaling, Objective: 1, Weight: make([]float64, len(scaling)), n: n, Equation: make([]float64, len(scaling))}
	u.Rescale(1, 1)
	return u
}

// Rescale multiplies the unit of every value, and that of every multiplier.
func (u *Units) Rescale(values, multipliers float64) {
	u.Objective *= values * multipliers
	inverseObjective := 1 / u.Objective
	for k := range u.Value {
		u.Value[k] *= values
		inverse := 1 / u.Value[k]
		u.Weight[k], u.Equation[k] = u.Objective*inverse*inverse, inverse
		if k < u.n {
			u.Equation[k] = u.Value[k] * inverseObjective
		}
	}
}

// Fit makes the mean size of the values of a QP's point 1, and that of its multipliers.
func (u *Units) Fit(p *program.Program, z program.Point) {
	var values, multipliers float64
	curve := core.Diagonal(p.Q)
	for j, unit := range u.Value[:u.n] {
		values += math.Abs(z.X[j] / unit)
		multipliers += float64((math.Abs(p.Cost[j]) + math.Abs(curve[j]*z.X[j])) * unit)
	}
	for i, y := range z.Y {
		multipliers += math.Abs(y * u.Value[u.n+i])
	}
	mean := func(total float64) float64 {
		if total /= float64(u.n); total > 1e-100 && total < 1e100 {
			return program.PowerOfTwo(total)
		}
		return 1
	}
	u.Rescale(mean(values), mean(multipliers/u.Objective))
}

// Norm returns the Euclidean norm of a right-hand side or a residual.
func (u *Units) Norm(r []float64) float64 {
	total := 0.0
	for k, factor := range u.Equation[:len(r)] {
		scaled := r[k] * factor
		total += float64(scaled * scaled)
	}
	return math.Sqrt(total)
}
