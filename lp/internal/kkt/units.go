package kkt

import (
	"math"

	"github.com/saddle/saddle/lp/internal/units"
)

// Units are a program's, with what follows for its KKT system. An LDLᵀ does not depend on scaling, so the matrix is
// never scaled. Only its regularisation and the norms are.
type Units struct {
	units.Units
	// Weight is a multiplier's unit over its value's: the diagonal entry of a column that is 1 once scaled.
	Weight []float64
	// Equation is the inverse of the unit of each equation.
	Equation []float64
}

// NewUnits returns those of a program with n columns.
func NewUnits(given units.Units, n int) *Units {
	u := &Units{Units: given, Weight: make([]float64, len(given.Value)), Equation: make([]float64, len(given.Value))}
	inverseObjective := 1 / u.Objective
	for k, unit := range u.Value {
		inverse := 1 / unit
		u.Weight[k], u.Equation[k] = u.Objective*inverse*inverse, inverse
		if k < n {
			u.Equation[k] = unit * inverseObjective
		}
	}
	return u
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
