// Package program holds an LP or QP as the stages of a solve see it: without names or a
// constant, and set to minimise.
package program

import (
	"math"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/machine/exact"
	"github.com/saddle/saddle/internal/machine/layout"
	"github.com/saddle/saddle/internal/machine/ranks"
	"github.com/saddle/saddle/prox"
	"github.com/saddle/saddle/sparse"
)

// Program is to minimise Costᵀx + xᵀQx/2 subject to RowLower ≤ Ax ≤ RowUpper and
// Lower ≤ x ≤ Upper. Q may be nil. Each stage is given a program that is [Program.Canonical], and never changes it.
type Program struct {
	Cost               []float64
	Q, A               *sparse.CSR
	RowLower, RowUpper []float64
	Lower, Upper       []float64
	// Cones are in rising order. The limits of their rows are equal, and are their apexes.
	Cones []Cone
	// Unrotated is nil unless some cone is of the kind [Rotated].
	Unrotated *Unrotated
	// Spread is zero unless this is one rank's part, which only PDHG and its judge can work on.
	core.Spread
}

// A Point is values X with the multipliers Y of the saddle-point form, which are minus the
// duals. So the reduced costs are Cost + QX + AᵀY.
type Point struct {
	X, Y []float64
	// Tail, unless it is nil, is what rounding has taken off Y. The multipliers of a cone's two sides can be so far apart that
	// their sum and their difference have no room for the smaller.
	Tail []float64
}

// Empty reports whether there is no point at all.
func (z Point) Empty() bool { return z.X == nil && z.Y == nil }

// Entries counts the stored entries of A and Q.
func (m *Program) Entries() int {
	if m.Q == nil {
		return m.A.NNZ()
	}
	return m.A.NNZ() + m.Q.NNZ()
}

// Limits returns the bounds of variable k, or beyond the variables the limits of a row.
func (m *Program) Limits(k int) (lower, upper float64) {
	if n := len(m.Cost); k >= n {
		return m.RowLower[k-n], m.RowUpper[k-n]
	}
	return m.Lower[k], m.Upper[k]
}

// ReducedCosts returns Cost + Qx + Aᵀy.
func (m *Program) ReducedCosts(z Point) []float64 {
	reduced, curve := make([]float64, len(m.Cost)), make([]float64, len(m.Cost))
	m.A.MulTransVec(reduced, z.Y)
	if m.Q != nil {
		m.Q.MulVec(curve, z.X)
	}
	for j, c := range m.Cost {
		reduced[j] += c + curve[j]
	}
	return reduced
}

// Objective returns Costᵀx + xᵀQx/2. It is summed in twice the precision, as its terms may be far larger.
func (m *Program) Objective(x []float64) float64 {
	var total exact.Sum
	for j, v := range x {
		total.AddProduct(m.Cost[j], v)
		if m.Q == nil || v == 0 {
			continue
		}
		var curve exact.Sum
		columns, values := m.Q.Row(j)
		for k, other := range columns {
			curve.AddProduct(values[k], x[other])
		}
		total.AddProduct(curve.Value(), v/2)
	}
	return total.Value()
}

// A BasisStatus says where a variable or a row stands at a vertex. Package lp documents each, as a Place.
type BasisStatus uint8

// The statuses.
const (
	Basic BasisStatus = iota + 1
	AtLower
	AtUpper
	Free
)

// Spec returns the program as a saddle-point problem.
func (m *Program) Spec() core.Spec {
	f, g := prox.Linear(m.Cost, m.Lower, m.Upper), prox.Support(m.RowLower, m.RowUpper)
	spec := core.Spec{F: f, G: g, A: m.A, Q: m.Q, Spread: m.Spread}
	if m.Cones != nil {
		grouped := prox.Grouped{Separable: g, Groups: make([]prox.Group, len(m.Cones))}
		for k, c := range m.Cones {
			grouped.Groups[k] = c.Polar()
		}
		spec.G = grouped
	}
	return spec
}

// Families returns the f and g of the saddle-point problem, without Q and the cones.
func (m *Program) Families() (f, g core.Family) {
	return core.FamilyOf(prox.Linear(m.Cost, m.Lower, m.Upper)), core.FamilyOf(prox.Support(m.RowLower, m.RowUpper))
}

// ObjectiveUnit returns 1, or the largest coefficient of an objective whose
// coefficients are all smaller.
func (m *Program) ObjectiveUnit() float64 { return m.ObjectiveUnitWith(m.LargestCurvature()) }

// LargestCurvature returns the size of Q's largest entry, or 0.
func (m *Program) LargestCurvature() float64 {
	if m.Q == nil {
		return 0
	}
	_, _, values := (*layout.CSR)(m.Q).Arrays()
	return largestSize(values)
}

func largestSize(values []float64) (largest float64) {
	for _, v := range values {
		if size := math.Abs(v); size > largest {
			largest = size
		}
	}
	return largest
}

// ObjectiveUnitWith is ObjectiveUnit for a caller that knows the LargestCurvature.
func (m *Program) ObjectiveUnitWith(curvature float64) float64 {
	largest := max(largestSize(m.Cost), curvature)
	if largest = m.Ranks.Max(largest); largest == 0 {
		return 1
	}
	return min(largest, 1)
}

// WithoutObjective returns a program that is infeasible if and only if m is.
func (m *Program) WithoutObjective() *Program {
	flat := *m
	flat.Cost, flat.Q = make([]float64, len(m.Cost)), nil
	return &flat
}

// WithoutLimits returns a feasible model that has the same improving rays as m.
func (m *Program) WithoutLimits() *Program {
	zeroed := func(limits []float64) []float64 {
		out := make([]float64, len(limits))
		for k, v := range limits {
			if math.IsInf(v, 0) {
				out[k] = v
			}
		}
		return out
	}
	cone := *m
	cone.RowLower, cone.RowUpper, cone.Lower, cone.Upper = zeroed(m.RowLower), zeroed(m.RowUpper), zeroed(m.Lower), zeroed(m.Upper)
	if given := m.Unrotated; given != nil {
		cone.Unrotated = &Unrotated{A: given.A, Apexes: zeroed(given.Apexes)}
	}
	return &cone
}

// RecessionCone returns an LP that has the same improving rays as a QP. It is WithoutLimits, with
// each row of Q as one more that must be 0.
func (m *Program) RecessionCone() (cone *Program, err error) {
	cone = m.WithoutLimits()
	starts, columns, values := []int{0}, make([]int, 0, m.Entries()), make([]float64, 0, m.Entries())
	for _, a := range []*sparse.CSR{m.A, m.Q} {
		rows, _ := a.Dims()
		for i := range rows {
			js, vs := a.Row(i)
			starts, columns, values = append(starts, len(columns)+len(js)), append(columns, js...), append(values, vs...)
		}
	}
	zeros := make([]float64, len(m.Cost))
	cone.Cones, cone.Unrotated = Plain(m.Cones), nil
	cone.Q, cone.RowLower, cone.RowUpper = nil, append(cone.RowLower, zeros...), append(cone.RowUpper, zeros...)
	cone.A, err = sparse.NewCSR(len(starts)-1, len(m.Cost), starts, columns, values)
	return cone, err
}

// Components numbers the parts that share no row and no column, and returns that of each column and then of each row.
// A rank sees only its own rows, and the columns that they read, in their numbering.
func (m *Program) Components(numbering *ranks.Numbering) (labels []uint32, count int) {
	rows, cols := m.A.Dims()
	if numbering != nil {
		cols = numbering.Len()
	}
	parent := make([]uint32, cols+rows)
	for k := range parent {
		parent[k] = uint32(k)
	}
	root := func(k uint32) uint32 {
		for parent[k] != k {
			parent[k], k = parent[parent[k]], parent[parent[k]]
		}
		return k
	}
	join := func(line int, columns []int, values []float64, numbering *ranks.Numbering) {
		own := root(uint32(line))
		for k, j := range columns {
			if values[k] == 0 {
				continue
			}
			if numbering != nil {
				j = numbering.Local(j)
			}
			if parent[j] != own {
				other := root(uint32(j))
				parent[max(own, other)] = min(own, other)
				own = min(own, other)
			}
		}
	}
	for i := range rows {
		columns, values := m.A.Row(i)
		join(cols+i, columns, values, numbering)
	}
	for _, c := range m.Cones {
		for i := 1; i < c.Size; i++ {
			join(cols+c.First, []int{cols + c.First + i}, []float64{1}, nil)
		}
	}
	for j := 0; m.Q != nil && j < len(m.Cost); j++ {
		columns, values := m.Q.Row(j)
		join(j, columns, values, nil)
	}
	// A parent comes before its children, so it already holds its label.
	for k, up := range parent {
		if int(up) == k {
			parent[k] = uint32(count)
			count++
		} else {
			parent[k] = parent[up]
		}
	}
	return parent, count
}

// Scaled returns factor·v, with no negative zeros.
func Scaled(factor float64, v []float64) []float64 {
	out := make([]float64, len(v))
	for i, e := range v {
		out[i] = float64(factor*e) + 0
	}
	return out
}
