package simplex

import (
	"math"

	"github.com/saddle/saddle/lp/internal/program"
)

// provesInfeasible keeps the solved row of the leaving variable as a Farkas ray, unless its excess could be rounding.
func (s *Solver) provesInfeasible(leaving int32, excess float64) bool {
	size := 0.0
	for _, j := range s.row.Index {
		size += math.Abs(s.row.Values[j] * s.x[j])
	}
	if math.Abs(excess) <= doubtful*(1+size) || s.Feasible && math.Abs(excess) <= solveRounding*s.rowTerms() {
		return false
	}
	y := make([]float64, s.m)
	for _, i := range s.inverseRow.Index {
		if logical := int32(s.n) + i; !s.basic(logical) {
			y[i] = s.inverseRow.Values[i]
		}
	}
	if int(leaving) >= s.n {
		y[int(leaving)-s.n] = -1
	}
	s.refineDuals(y, func(j int32) float64 {
		if j == leaving {
			return 1
		}
		return 0
	})
	for i := range y {
		y[i] *= -math.Copysign(1, excess) / s.unit[s.n+i]
	}
	s.ray = program.Point{Y: y}
	return true
}

// rowTerms returns the sum of the sizes of all the terms behind the solved row. The last digits of the data act on those.
func (s *Solver) rowTerms() (size float64) {
	for _, i := range s.inverseRow.Index {
		size += math.Abs(s.inverseRow.Values[i] * terms(s.rows.At(i), s.x))
	}
	return size
}

// provesUnbounded keeps the solved column as an improving ray, unless its gain could be rounding.
func (s *Solver) provesUnbounded(entering int32, direction float64) bool {
	x := make([]float64, len(s.x))
	x[entering] = direction
	for _, k := range s.column.Index {
		x[s.basis[k]] = -direction * s.column.Values[k]
	}
	s.refineValues(x)
	var slope, size float64
	for j, rate := range x {
		term := float64(rate * s.given.cost[j])
		slope, size = slope+term, size+math.Abs(term)
		x[j] *= s.unit[j]
	}
	s.ray = program.Point{X: x[:s.n]}
	return slope < -doubtful*size
}
