// Package kkt solves the linear systems of the interior point and of a QP's finish. Their matrix is [Q Aᵀ; A 0] plus a
// diagonal, which is positive for the columns and negative for the rows. So one ordering serves them all. Each cone adds a
// block to its rows.
//
// A vector has an entry for each column of A, and then for each row.
package kkt

import (
	"math"

	"github.com/saddle/saddle/internal/engine/effort"
	"github.com/saddle/saddle/lp/internal/ldl"
	"github.com/saddle/saddle/lp/internal/ordering"
	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/sparse"
)

// Omitted is a diagonal entry, in units of its weight, that takes its row and column out of the system.
const Omitted = 1e40

// System belongs to one A and Q. It keeps their ordering and the memory of their factors.
type System struct {
	matrix  ldl.Matrix
	n       int
	threads int
	// Orderings, if it is set before the first use, remembers the order or already knows it.
	Orderings *Orderings
	pattern   pattern
	known     bool // the order has come from there

	graph   *ordering.Graph
	degree  *ordering.MinimumDegree // until the ordering is done
	tree    *ldl.Tree               // from then until there are factors
	cost    ordering.Cost
	factors *ldl.Factors
	// factored is the diagonal of the factors, if Update has made them.
	factored []float64
	border   border

	blocks *blocks // nil unless there are cones
	size   int     // of a vector

	curve, residual []float64
	corrections     []correction
}

// New returns the system of a program, for up to so many threads. It orders nothing yet.
func New(p *program.Program, threads int) *System {
	s := &System{matrix: ldl.Matrix{Q: p.Q, A: p.A}, n: len(p.Cost), size: len(p.Cost) + len(p.RowLower), threads: threads}
	if p.Cones != nil {
		s.blocks, s.matrix.B = newBlocks(p)
	}
	return s
}

// Order goes on with the ordering, and reports whether that is done.
func (s *System) Order(meter *effort.Meter) bool {
	if s.tree != nil || s.factors != nil {
		return true
	}
	size := s.matrix.Entries() + 4*s.matrix.Len()
	var order []int32
	if s.graph == nil {
		if !meter.Fits(bytesToOrder * int64(size)) {
			return false
		}
		s.matrix.Transposed = s.matrix.A.Transpose()
		s.graph = s.matrix.Graph()
		meter.Add(12 * size)
		if order, s.pattern = s.Orderings.find(s.graph); order == nil {
			s.degree = ordering.NewMinimumDegree(s.graph)
		}
	}
	if s.known = order != nil; !s.known {
		order = s.degree.Advance(meter)
		s.cost = s.degree.Cost()
	}
	if order == nil {
		return false
	}
	s.tree, s.degree = ldl.NewTree(s.graph, order), nil
	s.cost = s.tree.Cost
	meter.Add(8 * size)
	return true
}

// Cost returns the work of a factorisation, and the memory that is still needed. Until the ordering is done, they are the least.
func (s *System) Cost() (work, bytes int64) {
	if s.factors != nil {
		return s.factors.FactorWork, 0
	}
	return ldl.Work(&s.matrix, s.cost), ldl.Bytes(&s.matrix, s.cost)
}

// Prepare reports whether the meter can afford to factorise, and makes ready if so. It tries nested
// dissection where so many factorisations could repay that.
func (s *System) Prepare(factorisations int64, meter *effort.Meter) bool {
	if s.factors != nil {
		return true
	}
	if !s.Order(meter) {
		return false
	}
	size := int64(s.matrix.Entries() + 4*s.matrix.Len())
	if work, _ := s.Cost(); !meter.Affords(work, 0) {
		return false
	} else if !s.known && factorisations*work > dissectionWork*size && meter.Fits(bytesToOrder*size) {
		s.dissect(meter)
	}
	if _, bytes := s.Cost(); meter.Stopped() || !meter.Fits(bytes) {
		return false
	}
	if !s.known {
		s.Orderings.add(s.pattern, s.tree.Order())
	}
	s.factors = ldl.New(&s.matrix, s.tree, s.threads)
	s.graph, s.tree = nil, nil
	s.residual = make([]float64, s.size)
	if s.matrix.Q != nil {
		s.curve = make([]float64, s.n)
	}
	meter.Work += 8 * size
	return true
}

func (s *System) dissect(meter *effort.Meter) {
	budget := meter.Budget
	meter.Budget = math.MaxInt64 // it cannot pause
	order := ordering.Dissect(s.graph, meter)
	meter.Budget = budget
	if order == nil {
		return
	}
	if tree := ldl.NewTree(s.graph, order); ldl.Work(&s.matrix, tree.Cost) < ldl.Work(&s.matrix, s.cost) {
		s.tree, s.cost = tree, tree.Cost
	}
}

// Threads returns the number that a factorisation uses.
func (s *System) Threads() int {
	if s.factors == nil {
		return 1
	}
	return s.factors.Threads()
}

// Dearness returns the work of a factorisation over that of a solve.
func (s *System) Dearness() float64 {
	return float64(s.factors.FactorWork) / float64(s.factors.SolveWork+10*int64(s.matrix.Len())+1)
}

// Multiply sets dst to Qx + Aᵀy and then Ax, where u is x and then y.
func (s *System) Multiply(dst, u []float64, meter *effort.Meter) {
	s.Gradient(dst[:s.n], u, meter)
	s.matrix.A.MulVec(dst[s.n:], u[:s.n])
}

// Gradient sets dst to Qx + Aᵀy.
func (s *System) Gradient(dst, u []float64, meter *effort.Meter) {
	m := &s.matrix
	m.Transposed.MulVec(dst, u[s.n:])
	if m.Q != nil {
		m.Q.MulVec(s.curve, u[:s.n])
		for j, v := range s.curve {
			dst[j] += v
		}
	}
	meter.Add(m.Entries()/2 + 2*len(dst))
}

// A stretch is a part of a column of the matrix. Its indexes count from first.
type stretch struct {
	indexes []int
	values  []float64
	first   int
}

// column returns column k of [Q Aᵀ; A 0].
func (s *System) column(k int) (parts [2]stretch) {
	m := &s.matrix
	if k >= s.n {
		parts[0].indexes, parts[0].values = m.A.Row(k - s.n)
		return parts
	}
	if m.Q != nil {
		parts[0].indexes, parts[0].values = m.Q.Row(k)
	}
	parts[1].indexes, parts[1].values = m.Transposed.Row(k)
	parts[1].first = s.n
	return parts
}

// AddColumn adds to dst what Multiply would give for a vector whose only entry is the k-th.
func (s *System) AddColumn(dst []float64, k int, entry float64, meter *effort.Meter) {
	for _, p := range s.column(k) {
		for e, i := range p.indexes {
			dst[p.first+i] += float64(entry * p.values[e])
		}
		meter.Add(len(p.indexes))
	}
}

// Factor is [ldl.Factors.Factor].
func (s *System) Factor(diagonal []float64, meter *effort.Meter) bool {
	s.factored = s.factored[:0]
	s.border.clear()
	if b := s.blocks; b != nil && b.diagonal != nil {
		copy(b.diagonal, diagonal)
		diagonal = b.diagonal
	}
	return s.factors.Factor(diagonal, meter)
}

// Solve sets dst to the solution for b. The two may be the same slice.
func (s *System) Solve(dst, b []float64, meter *effort.Meter) {
	meter.Work += s.factors.SolveWork
	if s.Bordered() {
		s.solveBordered(dst, b, meter)
		return
	}
	if s.size == s.matrix.Len() {
		s.factors.Solve(dst, b)
		return
	}
	padded := s.blocks.padded
	clear(padded[copy(padded, b):])
	s.factors.Solve(padded, padded)
	copy(dst, padded)
}

// Definite reports whether a factorisation proves q plus a positive diagonal to be positive definite, within the meter's budget.
func Definite(q *sparse.CSR, diagonal []float64, threads int, meter *effort.Meter) bool {
	n := len(diagonal)
	noRows, err := sparse.NewCSR(0, n, []int{0}, nil, nil)
	s := &System{matrix: ldl.Matrix{Q: q, A: noRows}, n: n, threads: threads}
	return err == nil && s.Prepare(1, meter) && s.Factor(diagonal, meter) && s.factors.Definite()
}
