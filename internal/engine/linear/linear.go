// Package linear holds the operator of a term: a stencil, a stored matrix or the user's own. It multiplies in either
// precision, a block at a time, and finds the steps that the operator allows.
package linear

import (
	"errors"
	"fmt"
	"math"
	"sync"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/machine/layout"
	"github.com/saddle/saddle/internal/machine/product"
	"github.com/saddle/saddle/internal/machine/simd"
	"github.com/saddle/saddle/internal/machine/stencil"
	"github.com/saddle/saddle/sparse"
)

// Stencil is a stencil as a [sparse.Linear]. Any number of goroutines may multiply by it at once.
type Stencil struct {
	stencil.Stencil
	ranges sync.Pool // of *[2]stencil.Range[float64]
}

// MulVec implements [sparse.Linear].
func (s *Stencil) MulVec(dst, x []float64) {
	rows, cols := s.Dims()
	simd.CheckProduct(dst, x, rows, cols)
	s.multiply(product.Forward, dst, x)
}

// MulTransVec implements [sparse.Linear].
func (s *Stencil) MulTransVec(dst, y []float64) {
	rows, cols := s.Dims()
	simd.CheckProduct(dst, y, cols, rows)
	s.multiply(product.Backward, dst, y)
}

func (s *Stencil) multiply(d product.Direction, dst, in []float64) {
	ranges, ok := s.ranges.Get().(*[2]stencil.Range[float64])
	if !ok {
		ranges = new([2]stencil.Range[float64])
		ranges[product.Forward], ranges[product.Backward] = stencil.Ranges[float64](s.Stencil)
	}
	defer s.ranges.Put(ranges)
	for lo := 0; lo < len(dst); lo += layout.BlockRows {
		ranges[d](dst[lo:min(lo+layout.BlockRows, len(dst))], in, lo)
	}
}

// Invalid stands for an operator that could not be made. A solve returns its error, and any other use panics with it.
type Invalid struct{ Err error }

// Dims implements [sparse.Linear].
func (i Invalid) Dims() (rows, cols int) { panic(i.Err) }

// MulVec implements [sparse.Linear].
func (i Invalid) MulVec(_, _ []float64) { panic(i.Err) }

// MulTransVec implements [sparse.Linear].
func (i Invalid) MulTransVec(_, _ []float64) { panic(i.Err) }

// A Map is an operator that has been checked.
type Map struct {
	Rows, Cols int

	given   sparse.Linear
	stencil stencil.Stencil // or nil
	matrix  *sparse.CSR     // or nil
	norm    float64         // a bound on ‖A‖, or −1 until that is known
}

// New checks an operator. The user's own is tested against its adjoint.
func New(a sparse.Linear) (*Map, error) {
	m := &Map{given: a, norm: -1}
	if known, ok := a.(product.Normed); ok {
		m.given, m.norm = known.Linear, known.Norm
	}
	switch a := m.given.(type) {
	case Invalid:
		return nil, a.Err
	case *Stencil:
		m.stencil, m.norm = a.Stencil, a.Norm()
	}
	if m.given == nil || m.given == (*sparse.CSR)(nil) || m.given == (*sparse.Operator)(nil) {
		return nil, errors.New("there is no operator")
	}
	if m.Rows, m.Cols = m.given.Dims(); m.Rows < 1 || m.Cols < 1 {
		return nil, fmt.Errorf("the operator is %d×%d", m.Rows, m.Cols)
	}
	if m.matrix = (*sparse.CSR)(core.ArraysOf(m.given)); m.Own() {
		return m, core.CheckAdjoint(m.given)
	}
	return m, nil
}

// Own reports whether the operator is the user's, which multiplies only in float64.
func (m *Map) Own() bool { return m.stencil == nil && m.matrix == nil }

// Entries returns the number that are stored.
func (m *Map) Entries() int {
	if m.matrix == nil {
		return 0
	}
	return m.matrix.NNZ()
}

// IsGradient reports whether the operator is the gradient of an array.
func (m *Map) IsGradient() bool {
	_, ok := m.stencil.(*stencil.Gradient)
	return ok
}

// IsIdentity reports whether the operator is known to be that.
func (m *Map) IsIdentity() bool {
	if _, ok := m.stencil.(stencil.Identity); ok {
		return true
	}
	columns, factors := m.Picks()
	for i, factor := range factors {
		if columns[i] != i || factor != 1 {
			return false
		}
	}
	return factors != nil && m.Rows == m.Cols
}

// Picks returns the column and the value of each row's entry, if no row or column of a stored matrix has more than one.
// An empty row has the value 0. Otherwise it returns nil.
func (m *Map) Picks() (columns []int, factors []float64) {
	if m.matrix == nil || m.matrix.NNZ() > m.Rows {
		return nil, nil
	}
	columns, factors = make([]int, m.Rows), make([]float64, m.Rows)
	taken := make([]bool, m.Cols)
	for i := range columns {
		js, values := m.matrix.Row(i)
		if len(js) > 1 || len(js) == 1 && taken[js[0]] {
			return nil, nil
		}
		if len(js) == 1 {
			columns[i], factors[i], taken[js[0]] = js[0], values[0], true
		}
	}
	return columns, factors
}

// RowSizes returns |A|·|x|, which sums the sizes of each row's terms. It is nil unless the map is a stored matrix or the identity.
func (m *Map) RowSizes(x []float64) []float64 { return m.sizes(m.Rows, m.sumRows, x) }

// ColumnSizes is the same for |A|ᵀ·|y|.
func (m *Map) ColumnSizes(y []float64) []float64 { return m.sizes(m.Cols, m.sumColumns, y) }

func (m *Map) sizes(lines int, sum func(sums, units []float64), v []float64) []float64 {
	if m.matrix == nil && !m.IsIdentity() {
		return nil
	}
	sizes := make([]float64, len(v))
	for k, e := range v {
		sizes[k] = math.Abs(e)
	}
	if m.matrix == nil {
		return sizes
	}
	sums := make([]float64, lines)
	sum(sums, sizes)
	return sums
}
