package simplex

import (
	"math"

	"github.com/saddle/saddle/internal/machine/exact"
	"github.com/saddle/saddle/lp/internal/lu"
	"github.com/saddle/saddle/lp/internal/program"
)

// refine corrects the vertex by residuals that are summed in twice the precision. Each value is
// then as near as a float64 can be, so one that should be an integer is.
func (s *Solver) refine() {
	for i := range int32(s.m) {
		s.exact.Add(i, residual(s.rows.At(i), s.x, 0))
	}
	s.factors.Solve(s.exact)
	for _, k := range s.exact.Index {
		s.x[s.basis[k]] = corrected(s.x[s.basis[k]], s.exact.Values[k])
	}
	s.exact.Clear()

	duals := s.reduced[s.n:]
	for k, j := range s.basis {
		s.exact.Add(int32(k), residual(s.columns.At(j), duals, s.cost[j]))
	}
	s.factors.SolveTransposed(s.exact)
	for _, i := range s.exact.Index {
		if !s.basic(int32(s.n) + i) {
			duals[i] = corrected(duals[i], s.exact.Values[i])
		}
	}
	s.exact.Clear()
}

func residual(line []lu.Entry, v []float64, want float64) float64 {
	var sum exact.Sum
	sum.AddProduct(-1, want)
	for _, e := range line {
		sum.AddProduct(e.Value, v[e.Index])
	}
	return sum.Value()
}

// corrected returns v − by, or 0 if that is only the error of the correction.
func corrected(v, by float64) float64 {
	const shareOfCorrection, nothing = 1e-6, 1e-24
	if v -= by; math.Abs(v) > max(shareOfCorrection*math.Abs(by), nothing) {
		return v
	}
	return 0
}

// Point returns the vertex.
func (s *Solver) Point() program.Point {
	z := program.Point{X: make([]float64, s.n), Y: make([]float64, s.m)}
	for j := range z.X {
		x := float64(s.x[j] * s.unit[j])
		// Decimal data are not exact, so an integer may still be a last digit out.
		if whole := math.Round(x); s.basic(int32(j)) && math.Abs(x-whole) <= 0x1p-50*math.Abs(whole) {
			x = whole
		}
		z.X[j] = x + 0
	}
	for i := range z.Y {
		z.Y[i] = 0 - s.reduced[s.n+i]*s.objectiveUnit/s.unit[s.n+i]
	}
	return z
}

// Ray returns the proof of an outcome that has one.
func (s *Solver) Ray() []float64 { return s.ray }

// Places returns those of the columns and then the rows. One whose bounds are equal is on the
// one that its reduced cost leans on.
func (s *Solver) Places() []program.Place {
	places := make([]program.Place, len(s.x))
	for j := range s.variables() {
		switch rises, falls := s.canRise(j), s.canFall(j); {
		case s.basic(j):
			places[j] = program.Basic
		case rises && falls:
			places[j] = program.Free
		case falls || !rises && s.reduced[j] < 0:
			places[j] = program.AtUpper
		default:
			places[j] = program.AtLower
		}
	}
	return places
}
