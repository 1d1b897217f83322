package oracle

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/pdhg"
	"github.com/saddle/saddle/sparse"
)

// pair returns a point of a cone and one of its duals that are complementary: one at the apex, or both on the boundary.
func pair(r *rand.Rand, c lp.Cone) (v, dual []float64) {
	if c.Exponential {
		return exponentialPair(r, c)
	}
	v, dual = corpus.Vector(r, c.Size), make([]float64, c.Size)
	length := floats.Norm(v[1:], 2)
	switch kind := r.IntN(4); {
	case kind == 0 || c.Size == 1:
		v[0] = length + 1
	case kind == 1:
		v[0] = length + 1
		v, dual = dual, v
	default:
		floats.ScaleTo(dual, -1-corpus.Uniform(r)/2, v)
		v[0], dual[0] = length, floats.Norm(dual[1:], 2)
	}
	for _, w := range [][]float64{v, dual} {
		if c.Rotated {
			w[0], w[1] = (w[0]+w[1])/math.Sqrt2, (w[0]-w[1])/math.Sqrt2
		}
	}
	return v, dual
}

// PlantCones returns a second-order cone program with the given status, and its optimum if it has one.
func PlantCones(seed uint64, status pdhg.Status) (m *lp.Model, optimum float64) {
	return plantCones(seed, status, drawSecondOrder)
}

// A coneDraw chooses the shape of the kth group of variables or of rows, where k > 0. One of size 1 is no cone.
type coneDraw func(r *rand.Rand, k int) lp.Cone

func drawSecondOrder(r *rand.Rand, _ int) lp.Cone {
	if r.IntN(2) != 0 {
		return lp.Cone{Size: 1}
	}
	return lp.Cone{Size: 2 + r.IntN([]int{3, 12}[r.IntN(2)]), Rotated: r.IntN(3) == 0}
}

// plantCones plants x with its slacks and y with its reduced costs, and for a ray then bends A until that is one.
func plantCones(seed uint64, status pdhg.Status, draw coneDraw) (m *lp.Model, optimum float64) {
	r := corpus.Random(seed)
	m = &lp.Model{}
	var x, reduced, slack, y []float64
	for side, variables := range []bool{true, false} {
		values, duals, lower, upper := &x, &reduced, &m.Lower, &m.Upper
		if side == 1 {
			values, duals, lower, upper = &slack, &y, &m.RowLower, &m.RowUpper
		}
		for k := range 3 + r.IntN(6) {
			c := lp.Cone{Size: 1}
			if k > 0 {
				c = draw(r, k)
			}
			c.First, c.Variables = len(*values), variables
			if c.Size > 1 {
				m.Cones = append(m.Cones, c)
			}
			v, dual := pair(r, c)
			lo, hi := 0.0, math.Inf(1)
			switch kind := r.IntN(3); {
			case c.Size > 1 && variables:
				lo = math.Inf(-1)
			case c.Size > 1:
			case (k == 0 || kind == 0) && variables:
				lo = math.Inf(-1)
			case k == 0 || kind == 0:
				v, dual, hi = dual, v, 0
			case kind == 1:
				v, dual = dual, v
			}
			*values, *duals = append(*values, v...), append(*duals, dual...)
			*lower, *upper = append(*lower, slices.Repeat([]float64{lo}, c.Size)...), append(*upper, slices.Repeat([]float64{hi}, c.Size)...)
		}
	}
	a := mat.NewDense(len(y), len(x), nil)
	a.Apply(func(int, int, float64) float64 { return corpus.Uniform(r) * float64(r.IntN(3)) }, a)
	times := func(a mat.Matrix, v []float64) []float64 {
		var product mat.VecDense
		product.MulVec(a, mat.NewVecDense(len(v), v))
		return product.RawVector().Data
	}
	// The first variable is free and the first row is an equality, so x[0] and y[0] are not 0.
	switch status {
	case lp.Infeasible: // Aᵀy + reduced = 0
		for j, pull := range times(a.T(), y) {
			a.Set(0, j, a.At(0, j)-(pull+reduced[j])/y[0])
		}
	case lp.Unbounded: // Ax = slack
		for i, activity := range times(a, x) {
			a.Set(i, 0, a.At(i, 0)-(activity-slack[i])/x[0])
		}
	}
	m.A, _ = sparse.FromMatrix(a)
	m.Cost = floats.AddTo(make([]float64, len(x)), times(a.T(), y), reduced)
	limits := floats.SubTo(make([]float64, len(y)), times(a, x), slack)
	switch status {
	case lp.Infeasible:
		limits[0]++
	case lp.Unbounded:
		m.Cost[0]--
		floats.ScaleTo(limits, -1, slack)
	case lp.Optimal:
		if optimum = floats.Dot(m.Cost, x); seed%3 == 0 { // add ‖· − x‖²/2
			diagonal := make([]int, len(x))
			for j := range diagonal {
				diagonal[j] = j
			}
			m.Q, _ = sparse.FromTriplets(len(x), len(x), diagonal, diagonal, slices.Repeat([]float64{1}, len(x)))
			floats.Sub(m.Cost, x)
			m.Constant = floats.Dot(x, x) / 2
		}
	}
	floats.Add(m.RowLower, limits)
	floats.Add(m.RowUpper, limits)
	return m, optimum
}
