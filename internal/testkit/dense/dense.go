// Package dense computes IDS from its definition with dense linear algebra. It
// shares nothing with the solver, and is what the tests hold that to.
package dense

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/pdhg"
	"github.com/saddle/saddle/prox"
	"github.com/saddle/saddle/sparse"
)

// Problem is a small problem with a value in every field of F and G for every
// coordinate. Its points are x and y end to end.
type Problem struct {
	A, Q *sparse.CSR // Q may be nil
	F, G prox.Separable
}

// Random returns a problem whose functions have bounds and kinks, and are strongly
// convex with modulus mu.
func Random(r *rand.Rand, rows, cols int, mu float64) Problem {
	function := func(n int) (h prox.Separable) {
		for range n {
			slope, reach := corpus.Uniform(r), 0.1+math.Abs(corpus.Uniform(r))
			h.Quadratic, h.Left, h.Right = append(h.Quadratic, mu), append(h.Left, slope), append(h.Right, slope+float64(r.IntN(2)))
			h.Lower, h.Upper = append(h.Lower, -reach), append(h.Upper, 2*reach)
		}
		return h
	}
	return Problem{A: corpus.Matrix(r, rows, cols, 3), F: function(cols), G: function(rows)}
}

// Saddle returns the problem as the solver takes it.
func (p Problem) Saddle() pdhg.Problem { return pdhg.Problem{F: p.F, G: p.G, A: p.A, Q: p.Q} }

// Metric returns PDHG's matrix P = [I/τ − Q, −Aᵀ; −A, I/σ].
func (p Problem) Metric(tau, sigma float64) *mat.Dense {
	rows, cols := p.A.Dims()
	m := mat.NewDense(rows+cols, rows+cols, nil)
	p.A.DoNonZero(func(i, j int, v float64) {
		m.Set(cols+i, j, -v)
		m.Set(j, cols+i, -v)
	})
	if p.Q != nil {
		p.Q.DoNonZero(func(i, j int, v float64) { m.Set(i, j, -v) })
	}
	for k := range rows + cols {
		m.Set(k, k, m.At(k, k)+map[bool]float64{true: 1 / tau, false: 1 / sigma}[k < cols])
	}
	return m
}

// each calls f with every coordinate's place in z, its function and its index there.
func (p Problem) each(f func(k int, h prox.Separable, i int)) {
	for j := range p.F.Left {
		f(j, p.F, j)
	}
	for i := range p.G.Left {
		f(len(p.F.Left)+i, p.G, i)
	}
}

// Subdifferential returns the ends of the box F(z), for z in the domain.
func (p Problem) Subdifferential(z []float64) (lo, hi []float64) {
	n, smooth := len(p.F.Left), make([]float64, len(z))
	p.A.DoNonZero(func(i, j int, v float64) {
		smooth[j] += v * z[n+i]
		smooth[n+i] -= v * z[j]
	})
	if p.Q != nil {
		p.Q.DoNonZero(func(i, j int, v float64) { smooth[i] += v * z[j] })
	}
	p.each(func(k int, h prox.Separable, i int) {
		left, right := h.Left[i], h.Right[i]
		if z[k] > 0 {
			left = right
		} else if z[k] < 0 {
			right = left
		}
		if z[k] == h.Lower[i] {
			left = math.Inf(-1)
		}
		if z[k] == h.Upper[i] {
			right = math.Inf(1)
		}
		shift := smooth[k] + h.Quadratic[i]*z[k]
		lo, hi = append(lo, left+shift), append(hi, right+shift)
	})
	return lo, hi
}

// Lagrangian returns f(x) + ⟨Ax, y⟩ − g(y), for z in the domain and without Q.
func (p Problem) Lagrangian(z []float64) (total float64) {
	n := len(p.F.Left)
	p.A.DoNonZero(func(i, j int, v float64) { total += z[n+i] * v * z[j] })
	p.each(func(k int, h prox.Separable, i int) {
		value := h.Quadratic[i]*z[k]*z[k]/2 + max(h.Left[i]*z[k], h.Right[i]*z[k])
		total += map[bool]float64{true: value, false: -value}[k < n]
	})
	return total
}

// Inverse returns the inverse of a metric.
func Inverse(metric *mat.Dense) *mat.Dense {
	var inverse mat.Dense
	if err := inverse.Inverse(metric); err != nil {
		panic(err)
	}
	return &inverse
}

// Square returns vᵀMv.
func Square(m mat.Matrix, v []float64) float64 {
	vector := mat.NewVecDense(len(v), v)
	return mat.Inner(vector, m, vector)
}

// IDS returns the least wᵀ·inverse·w over F(z), and that w, by coordinate descent.
func (p Problem) IDS(inverse *mat.Dense, z []float64) (ids float64, w []float64) {
	lo, hi := p.Subdifferential(z)
	w = make([]float64, len(z))
	for moved, size := 1.0, 0.0; moved > 1e-14*size; {
		moved, size = 0, 0
		for k := range w {
			slope := mat.Dot(inverse.RowView(k), mat.NewVecDense(len(w), w))
			next := min(max(w[k]-slope/inverse.At(k, k), lo[k]), hi[k])
			moved, size, w[k] = max(moved, math.Abs(next-w[k])), max(size, math.Abs(next)), next
		}
	}
	return Square(inverse, w), w
}
