package main

import (
	"context"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/machine/layout"
	"github.com/saddle/saddle/internal/machine/simd"
	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/internal/testkit/simdtest"
	"github.com/saddle/saddle/prox"
	"github.com/saddle/saddle/sparse"
)

// kernelCase is some work that covers count of the unit.
type kernelCase struct {
	name, unit string
	count      int
	run        func()
}

//go:noinline
func mark() {}

// runCases runs each case on NEON and then on the twin, with a mark before each.
func runCases(cases []kernelCase) {
	for _, c := range cases {
		for _, backend := range []string{"neon", "generic"} {
			simdtest.With(backend, func() {
				mark()
				c.run()
			})
		}
	}
}

func allCases() (cases []kernelCase, err error) {
	const n = 256
	r := corpus.Random(1)
	x, short := corpus.Vector(r, 4*n), corpus.Matrix(r, n, 4*n, 5)
	product := func(name string, a *sparse.CSR, op sparse.Linear) {
		rows, cols := a.Dims()
		dst := make([]float64, rows)
		cases = append(cases, kernelCase{name, "nonzero", a.NNZ(), func() { op.MulVec(dst, x[:cols]) }})
	}
	reordered, _, _ := short.Reorder()
	grid := corpus.Kinds[0].Make(7 * 4 * n)
	long, dense := corpus.Matrix(r, 7, 4*n, 200), corpus.Matrix(r, 7, n, 100*n)
	product("CSR, short rows", short, short)
	product("CSR, long rows", long, long)
	product("Slices, caller's order", short, sparse.NewOperator(short))
	product("Slices, packed order", reordered, sparse.NewOperator(reordered))
	product("Slices of a grid", grid, sparse.NewOperator(grid))
	product("Long slices", long, sparse.NewOperator(long))
	product("Long slices of runs", dense, sparse.NewOperator(dense))

	slopes := corpus.Vector(r, n)
	for shape, g := range []prox.Separable{prox.Linear(slopes, []float64{0}, nil), prox.Support(slopes, nil), prox.LeastSquares(slopes)} {
		p, err := core.New(context.Background(), core.Spec{A: short, G: g}, 1)
		if err != nil {
			return nil, err
		}
		const shaped = 6 // the first kernels have a form for each shape
		for k, kernel := range simdtest.Kernels() {
			name, run := simdtest.Name(kernel), simdtest.Runner(kernel, p.Y.Side, x)
			if k < shaped {
				name += []string{", linear", ", support", ", general"}[shape]
			} else if shape > 0 {
				break
			}
			if row, ok := kernel.(simd.RowKernel); ok {
				cases = append(cases, kernelCase{name, "coordinate", n, func() { p.Y.Feed(row, slopes) }})
				name += ", fused"
			}
			cases = append(cases, kernelCase{name, "coordinate", n, run})
		}
	}
	cases = append(cases, spanCases(n)...)
	for k, a := range []*sparse.CSR{short, long, dense, short} {
		c, err := singleCase("Displace, "+[]string{"short rows", "long rows", "windows", "streaming"}[k], a, k == 3)
		if cases = append(cases, c); err != nil {
			return nil, err
		}
	}
	for k, a := range []*sparse.CSR{short, long} {
		p, err := core.New(context.Background(), core.Spec{A: a}, 1)
		if err != nil {
			return nil, err
		}
		dst := p.Y.Vector()
		for how, name := range []string{"AbsSum", "AbsMax", "AbsMin"} {
			fold := func() { p.Y.Fold(simd.AbsSum+simd.Fold(how), dst, x) }
			cases = append(cases, kernelCase{[]string{"Slices, ", "Segments, "}[k] + name, "nonzero", a.NNZ(), fold})
		}
	}
	return cases, nil
}

// spanCases are the kernels of a sum of terms, in float32.
func spanCases(n int) []kernelCase {
	n = min(n, layout.BlockRows)
	vector, one := func() []float32 { return make([]float32, n) }, simd.Uniform[float32](1)
	s := &simd.Span[float32]{
		State: vector(), Anchor: vector(), Point: vector(), Work: vector(), Step: 1,
		Scale: one, Shift: one, Tilt: one, Q: one, A: one, B: one, Lower: one, Upper: one,
	}
	in, taps := make([]float32, n+6), make([]simd.Tap[float32], 7)
	return []kernelCase{
		{"StepQuadratic", "coordinate", n, s.StepQuadratic}, {"StepShrink", "coordinate", n, s.StepShrink}, {"StepBarrier", "coordinate", n, s.StepBarrier},
		{"Open, BallFactor and Close", "coordinate", n, func() { s.Open(); s.BallFactor(); s.Close() }},
		{"SetTaps, seven", "coordinate", n, func() { simd.SetTaps(s.Point, in, 0, taps) }},
	}
}

// singleCase is the dual half of an LP's step in float32.
func singleCase(name string, a *sparse.CSR, streaming bool) (kernelCase, error) {
	rows, cols := a.Dims()
	p, err := core.New(context.Background(), core.Spec{A: a, G: prox.Support([]float64{0}, nil)}, 1)
	if err != nil {
		return kernelCase{}, err
	}
	part := new(core.Part)
	err = p.Restrict(context.Background(), part, layout.Choice{Rows: layout.Identity(cols)}, layout.Choice{Rows: layout.Identity(rows)})
	if streaming {
		part.Y.Stream(cols)
	}
	return kernelCase{name, "nonzero", a.NNZ(), func() { part.Y.Step(&part.X, 1, 0.5) }}, err
}
