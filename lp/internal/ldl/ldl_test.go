package ldl_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/saddle/saddle/internal/engine/effort"
	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/internal/testkit/simdtest"
	"github.com/saddle/saddle/lp/internal/ldl"
	"github.com/saddle/saddle/lp/internal/ordering"
	"github.com/saddle/saddle/sparse"
)

// system is a quasi-definite matrix, in both forms.
type system struct {
	ldl.Matrix
	diagonal []float64
	dense    *mat.Dense
}

// draw returns one whose A has a few dense columns. It may be anything from nearly empty to full.
func draw(t *testing.T, seed uint64, size int) system {
	r := corpus.Random(seed)
	m, n, density := r.IntN(size), 1+r.IntN(size), math.Pow(float64(size), -1.2*r.Float64())
	a, q := mat.NewDense(m+1, n, nil), mat.NewDense(n, n, nil)
	denseColumns := r.IntN(3) * r.IntN(20)
	a.Apply(func(_, j int, _ float64) float64 {
		if r.Float64() < density || j < denseColumns {
			return corpus.Uniform(r)
		}
		return 0
	}, a)
	for range int(seed%2) * int(density*float64(n*n)) {
		i, j := r.IntN(n), r.IntN(n)
		for _, e := range [][3]int{{i, i, 1}, {j, j, 1}, {i, j, -1}, {j, i, -1}} {
			q.Set(e[0], e[1], q.At(e[0], e[1])+float64(e[2]))
		}
	}
	s := system{dense: mat.NewDense(n+m+1, n+m+1, nil)}
	s.dense.Apply(func(i, j int, _ float64) float64 {
		switch {
		case max(i, j) < n:
			return q.At(i, j)
		case min(i, j) < n:
			return a.At(max(i, j)-n, min(i, j))
		}
		return 0
	}, s.dense)
	for k := range n + m + 1 {
		s.diagonal = append(s.diagonal, math.Copysign(0.5+r.Float64(), float64(n-k)-0.5))
		s.dense.Set(k, k, s.dense.At(k, k)+s.diagonal[k])
	}
	var errA, errQ error
	s.A, errA = sparse.FromMatrix(a)
	s.Q, errQ = sparse.FromMatrix(q)
	if errA != nil || errQ != nil {
		t.Fatal(errA, errQ)
	}
	s.Transposed = s.A.Transpose()
	return s
}

func (s *system) solve(t *testing.T, b []float64, dissect bool, threads int) []float64 {
	meter, g := effort.Unlimited(t.Context()), s.Graph()
	order := ordering.NewMinimumDegree(g).Advance(meter)
	if dissect {
		order = ordering.Dissect(g, meter)
	}
	f, x := ldl.New(&s.Matrix, ldl.NewTree(g, order), threads), make([]float64, len(b))
	for range 2 { // the second time starts from used memory
		if !f.Factor(s.diagonal, meter) {
			t.Fatal("the factorisation has stopped")
		}
	}
	f.Solve(x, b)
	return x
}

func TestSolvesAgreeWithADenseLUOnEveryBackendAndThreadCount(t *testing.T) {
	for seed := range uint64(60) {
		if testing.Short() && seed%7 != 0 {
			continue
		}
		s := draw(t, seed, []int{8, 60, 450}[seed%3])
		b, dissect := corpus.Vector(corpus.Random(seed), s.Len()), seed%4 >= 2
		var want mat.VecDense
		if err := want.SolveVec(s.dense, mat.NewVecDense(len(b), b)); err != nil {
			t.Fatal(err)
		}
		first := s.solve(t, b, dissect, 1)
		if !floats.EqualApprox(first, want.RawVector().Data, 1e-9) {
			t.Fatalf("seed %d: the solution is %v away", seed, floats.Distance(first, want.RawVector().Data, 2))
		}
		simdtest.With("generic", func() {
			if !slices.Equal(s.solve(t, b, dissect, 1), first) {
				t.Errorf("seed %d: the twin gives other bits", seed)
			}
		})
		if !slices.Equal(s.solve(t, b, dissect, 0), first) {
			t.Errorf("seed %d: threads give other bits", seed)
		}
	}
}

// Each shape takes another path: supernodes alone, batches, bundles, and bundles whose rows the threads share.
func TestStructuredSystemsLeaveNoResidual(t *testing.T) {
	for name, c := range map[string]struct{ rows, cols, span, perColumn int }{
		"band": {3000, 3000, 3, 3}, "short columns": {300, 4000, 20, 4}, "tall columns": {60, 2000, 60, 25}, "tall and shared": {250, 1500, 250, 120},
	} {
		r, a := corpus.Random(1), mat.NewDense(c.rows, c.cols, nil)
		for j := range c.cols {
			for _, i := range r.Perm(c.span)[:c.perColumn] {
				a.Set(j*(c.rows-c.span+1)/c.cols+i, j, corpus.Uniform(r))
			}
		}
		s := system{diagonal: slices.Concat(slices.Repeat([]float64{1}, c.cols), slices.Repeat([]float64{-1}, c.rows))}
		s.A, _ = sparse.FromMatrix(a)
		s.Transposed = s.A.Transpose()
		b, product := corpus.Vector(r, s.Len()), make([]float64, s.Len())
		x := s.solve(t, b, false, 1)
		s.Transposed.MulVec(product[:c.cols], x[c.cols:])
		s.A.MulVec(product[c.cols:], x[:c.cols])
		for k, d := range s.diagonal {
			product[k] += d * x[k]
		}
		if !floats.EqualApprox(product, b, 1e-10) {
			t.Errorf("%s: the residual is %v", name, floats.Distance(product, b, 2))
		}
		simdtest.With("generic", func() {
			if !slices.Equal(s.solve(t, b, false, 0), x) {
				t.Errorf("%s: the twin on threads gives other bits", name)
			}
		})
	}
}

func TestTheTreeCountsTheFill(t *testing.T) {
	for seed := range uint64(40) {
		s := draw(t, seed, 40)
		n, order := s.Len(), make([]int32, s.Len())
		for k, i := range corpus.Random(seed).Perm(n) {
			order[k] = int32(i)
		}
		pattern, want := mat.NewDense(n, n, nil), 0.0
		pattern.Apply(func(i, j int, _ float64) float64 { return s.dense.At(int(order[i]), int(order[j])) }, pattern)
		for k := range n {
			for i := k + 1; i < n; i++ {
				if pattern.At(i, k) == 0 {
					continue
				}
				want++
				for j := k + 1; j < i; j++ {
					if pattern.At(j, k) != 0 {
						pattern.Set(i, j, 1)
					}
				}
			}
		}
		if got := ldl.NewTree(s.Graph(), order).Entries; got != want {
			t.Errorf("seed %d: %v entries, want %v", seed, got, want)
		}
	}
}

// grid returns the graph of a square or a cube.
func grid(side, dimensions int) *ordering.Graph {
	g := &ordering.Graph{Starts: []int{0}}
	n := int(math.Pow(float64(side), float64(dimensions)))
	for i := range n {
		for step := 1; step < n; step *= side {
			if i/step%side > 0 {
				g.Neighbours = append(g.Neighbours, int32(i-step))
			}
			if i/step%side < side-1 {
				g.Neighbours = append(g.Neighbours, int32(i+step))
			}
		}
		g.Starts = append(g.Starts, len(g.Neighbours))
	}
	return g
}

// A band of the cube has side² entries in each column, and that of the square has side.
func TestOrdersBeatTheBandOfAGrid(t *testing.T) {
	for _, c := range []struct {
		side, dimensions       int
		byDegree, byDissection float64 // the most products, beside the band's
	}{{150, 2, 0.1, 0.1}, {24, 3, 0.4, 0.2}} {
		t.Run(fmt.Sprint(c.dimensions), func(t *testing.T) {
			g, meter := grid(c.side, c.dimensions), effort.Unlimited(t.Context())
			band := float64(g.Len()) * math.Pow(float64(g.Len()/c.side), 2) / 2
			degree := ordering.NewMinimumDegree(g)
			byDegree, byDissection := ldl.NewTree(g, degree.Advance(meter)), ldl.NewTree(g, ordering.Dissect(g, meter))
			if byDegree.Products > c.byDegree*band || byDissection.Products > c.byDissection*band {
				t.Errorf("%.3f of the band's products by degree, and %.3f by dissection", byDegree.Products/band, byDissection.Products/band)
			}
			if estimate := degree.Cost().Entries; math.Abs(estimate/byDegree.Entries-1) > 0.02 {
				t.Errorf("%v entries were expected, and there are %v", estimate, byDegree.Entries)
			}
		})
	}
}
