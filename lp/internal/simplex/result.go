package simplex

import (
	"math"

	"github.com/saddle/saddle/lp/internal/method"
	"github.com/saddle/saddle/lp/internal/program"
)

// result returns what a turn has ended with.
func (s *Solver) result() method.Result {
	r := method.Result{Outcome: s.outcome, Point: s.point()}
	if s.outcome == method.Exact {
		r.Basis = s.Basis()
	}
	return r
}

// point returns the present point, or the ray. A crossover that has not ended has no better point than its start.
func (s *Solver) point() program.Point {
	switch {
	case s.outcome == method.Ray:
		return s.ray
	case s.outcome != method.Exact && s.crossover, s.rounds == 0 && s.pivots == 0:
		return program.Point{}
	}
	z := program.Point{X: make([]float64, s.n), Y: make([]float64, s.m)}
	for j := range z.X {
		x := float64(s.x[j] * s.unit[j])
		// Decimal data are not exact, so an integer may still be a last digit out.
		if whole := math.RoundToEven(x); math.Abs(x-whole) <= 0x1p-50*math.Abs(whole) && x != whole && s.basic(int32(j)) {
			x = whole
		}
		z.X[j] = x + 0
	}
	for i := range z.Y {
		z.Y[i] = 0 - s.reduced[s.n+i]*s.objectiveUnit/s.unit[s.n+i]
	}
	return z
}

// Glimpse implements [method.Method]. The objective is that of the present basis, which need not be feasible.
func (s *Solver) Glimpse() *method.Glimpse {
	nan, objective := math.NaN(), 0.0
	for j, c := range s.given.cost[:s.n] {
		objective += float64(c * s.x[j])
	}
	if s.boxed || s.basis == nil {
		objective = nan
	}
	return &method.Glimpse{Objective: objective * s.objectiveUnit, Primal: nan, Dual: nan, Gap: nan}
}

// Basis returns the status of the columns and then the rows. One whose bounds are equal is on the
// one that its reduced cost leans on.
func (s *Solver) Basis() []program.BasisStatus {
	basis := make([]program.BasisStatus, len(s.x))
	for j := range s.variables() {
		s.setMoves(j)
		basis[j] = [...]program.BasisStatus{0: program.AtLower, rises: program.AtLower, falls: program.AtUpper, rises | falls: program.Free}[s.moves[j]&3]
		if s.basic(j) {
			basis[j] = program.Basic
		} else if s.moves[j] == 0 && s.reduced[j] < 0 {
			basis[j] = program.AtUpper
		}
	}
	return basis
}
