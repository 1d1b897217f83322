package lp

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	gonum "gonum.org/v1/gonum/optimize/convex/lp"

	"github.com/saddle/saddle/lp/internal/driver"
	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/sparse"
)

// The errors of gonum's package lp, as the same values. [Simplex] returns only
// the first two; the rest are here so that code that names them still compiles.
var (
	ErrInfeasible = gonum.ErrInfeasible
	ErrUnbounded  = gonum.ErrUnbounded
	ErrBland      = gonum.ErrBland
	ErrLinSolve   = gonum.ErrLinSolve
	ErrSingular   = gonum.ErrSingular
	ErrZeroColumn = gonum.ErrZeroColumn
	ErrZeroRow    = gonum.ErrZeroRow
)

// ErrNotConverged says that [Simplex] stopped short of its tolerance.
var ErrNotConverged = errors.New("lp: did not converge")

const (
	simplexTol   = 1e-10
	simplexIters = 2_000_000
)

// Simplex minimises cᵀx subject to Ax = b and x ≥ 0. It has the signature of the
// function in gonum.org/v1/gonum/optimize/convex/lp, but calls [Solve], and so:
//
//   - Each row holds to a relative 1e-10. As in gonum, tol bounds only the reduced
//     costs, and with them the gap. The answer is a vertex.
//   - A limit of +Inf from [Convert] is no limit, and its slack is +Inf.
//   - A may be dense or sparse, of any shape and rank, with zero rows or columns.
//   - initialBasic, if not nil, lists the columns of the first basis. That need be
//     neither feasible nor regular.
//   - It always terminates: after two million iterations it returns its best
//     point, if it has one, with [ErrNotConverged].
//
// Like gonum's, it returns NaN with [ErrInfeasible] and −Inf with [ErrUnbounded],
// and panics if c, b or initialBasic does not fit A.
func Simplex(c []float64, a mat.Matrix, b []float64, tol float64, initialBasic []int) (optF float64, optX []float64, err error) {
	if rows, cols := a.Dims(); len(c) != cols || len(b) != rows {
		panic(fmt.Sprintf("lp: len(c) = %d and len(b) = %d for a %d×%d matrix", len(c), len(b), rows, cols))
	}
	matrix, err := sparse.FromMatrix(a)
	if err != nil {
		return math.NaN(), nil, fmt.Errorf("lp: %w", err)
	}
	model := &Model{Cost: c, A: matrix, RowLower: b, RowUpper: b, Lower: make([]float64, len(c)), Upper: slices.Repeat([]float64{math.Inf(1)}, len(c))}
	endless := model.freeEndlessRows()
	s, err := solve(context.Background(), model, &Settings{Tol: simplexTol, MaxIters: simplexIters, Finish: Always, NoIDS: true},
		driver.Options{DualSlack: tol / simplexTol, Basis: firstBasis(initialBasic, len(b), len(c))})
	if err != nil {
		return math.NaN(), nil, err
	}
	for _, j := range endless {
		if s.Values != nil {
			s.Values[j] = math.Inf(1)
		}
	}
	switch s.Status {
	case Optimal:
		return s.Objective, s.Values, nil
	case Infeasible:
		return math.NaN(), nil, ErrInfeasible
	case Unbounded:
		return math.Inf(-1), nil, ErrUnbounded
	default:
		return s.Objective, s.Values, fmt.Errorf("%w: %v", ErrNotConverged, s.Status)
	}
}

// firstBasis returns the places to start from, or nil if PDHG is to find them.
func firstBasis(basic []int, rows, cols int) []program.BasisStatus {
	const pivotedRows = 50 // up to here, pivoting from nothing is the quicker
	if basic == nil && rows > pivotedRows {
		return nil
	}
	if basic != nil && len(basic) != rows {
		panic(fmt.Sprintf("lp: len(initialBasic) = %d for %d rows", len(basic), rows))
	}
	places := make([]program.BasisStatus, cols+rows)
	for _, j := range basic {
		places[:cols][j] = program.Basic
	}
	return places
}

// freeEndlessRows drops the limit of each row that equals an infinity and has a slack of
// its own to take that up. It returns those slacks.
func (m *Model) freeEndlessRows() (slacks []int) {
	if !slices.ContainsFunc(m.RowUpper, func(b float64) bool { return math.IsInf(b, 0) }) {
		return nil
	}
	counts := make([]int, len(m.Cost))
	m.A.DoNonZero(func(_, j int, _ float64) { counts[j]++ })
	m.RowLower, m.RowUpper = slices.Clone(m.RowLower), slices.Clone(m.RowUpper)
	m.A.DoNonZero(func(i, j int, v float64) {
		if b := m.RowUpper[i]; b == m.RowLower[i] && math.IsInf(v*b, 1) && math.IsInf(b, 0) && counts[j] == 1 && m.Cost[j] == 0 {
			m.RowLower[i], m.RowUpper[i], slacks = math.Inf(-1), math.Inf(1), append(slacks, j)
		}
	})
	return slacks
}

// Convert is gonum's function of that name. It turns minimising cᵀx subject to
// Gx ≤ h and Ax = b into the standard form that [Simplex] takes. A [Model] holds
// such a problem as it is, and solves faster.
func Convert(c []float64, g mat.Matrix, h []float64, a mat.Matrix, b []float64) (cNew []float64, aNew *mat.Dense, bNew []float64) {
	return gonum.Convert(c, g, h, a, b)
}
