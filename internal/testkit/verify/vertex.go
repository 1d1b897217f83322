package verify

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/saddle/saddle/lp"
)

// vertex checks a basis: that it has the right size, that all else stands where it says, and that its
// reduced costs are 0. Where it is small enough for a dense factorisation, it must be regular too.
func vertex(m *lp.Model, s *lp.Solution, tol float64) error {
	if s.Finish != lp.Vertex {
		return nil
	}
	rows, cols := m.A.Dims()
	values, terms := slices.Concat(s.Values, times(m.A, s.Values, rows)), slices.Concat(make([]float64, cols), termSizes(m.A, s.Values, rows, false))
	lower, upper := slices.Concat(m.Lower, m.RowLower), slices.Concat(m.Upper, m.RowUpper)
	_, _, reduced := objectives(m, s)
	pulls, basic := termSizes(m.A, s.Duals, cols, true), map[int]int{}
	for k, place := range slices.Concat(s.VariableBasis, s.ConstraintBasis) {
		var err error
		switch at, nonbasic := map[lp.Place]float64{lp.AtLower: lower[k], lp.AtUpper: upper[k], lp.Free: 0}[place]; {
		case nonbasic && math.IsInf(at, 0):
			err = errors.New("that bound is infinite")
		case nonbasic && k < cols:
			err = within("distance", math.Abs(values[k]-at), 0)
		case nonbasic:
			err = within("distance", math.Abs(values[k]-at), tol*(1+math.Abs(at))+sumError*terms[k])
		case k < cols:
			basic[k], err = len(basic), within("reduced cost", math.Abs(reduced[k]), tol*(1+math.Abs(m.Cost[k]))+sumError*pulls[k])
		default:
			basic[k], err = len(basic), within("dual", math.Abs(s.Duals[k-cols]), 0)
		}
		if err != nil {
			return fmt.Errorf("variable or row %d is %v: %w", k, place, err)
		}
	}
	if len(basic) != rows {
		return fmt.Errorf("%d are basic, with %d rows", len(basic), rows)
	}
	const mostDense = 300
	if rows == 0 || rows > mostDense {
		return nil
	}
	basis := mat.NewDense(rows, rows, nil)
	for k, position := range basic {
		if k >= cols {
			basis.Set(k-cols, position, -1)
		}
	}
	m.A.DoNonZero(func(i, j int, v float64) {
		if position, ok := basic[j]; ok {
			basis.Set(i, position, basis.At(i, position)+v)
		}
	})
	if logarithm, _ := mat.LogDet(basis); math.IsInf(logarithm, -1) {
		return errors.New("the basis is singular")
	}
	return nil
}
