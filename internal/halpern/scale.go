package halpern

import (
	"context"
	"errors"
	"math"

	"github.com/saddle/saddle/internal/core"
	"github.com/saddle/saddle/internal/lanczos"
	"github.com/saddle/saddle/internal/simd"
)

// Recipe says how a kind of problem is best scaled.
type Recipe struct {
	// Linear says that the problem is an LP or QP.
	Linear bool
	// The sizes that x and y are expected to have once scaled. Zeros ask for
	// those of an LP: one more than the norms of the limits and of the costs.
	PrimalUnit, DualUnit float64
}

// Scaling describes the scaled problem, whose matrix is R·A·C for diagonal R and
// C. The step of x[j] is τ·C[j]², and that of y[i] is σ·R[i]².
type Scaling struct {
	// The squares of C and R: a value for each coordinate, or one for all.
	Columns, Rows        []float64
	PrimalUnit, DualUnit float64
	norms                core.Norms
}

// margin keeps the steps short of the longest valid ones.
const margin = 0.998

func (s *Scaling) steps(omega float64) (tau, sigma float64) {
	eta := margin / s.norms.A
	sigma = eta * omega
	if s.norms.Q == 0 {
		return eta / omega, sigma
	}
	return margin / (s.norms.Q + float64(sigma*s.norms.A*s.norms.A)), sigma
}

const (
	geometricPasses = 12
	ruizPasses      = 10
	// settled is the change in every factor below which passes of a kind stop.
	settled = 0.05
)

// scale gives each coordinate its step, where the problem allows that.
func scale(ctx context.Context, p *core.Problem, recipe Recipe) (s Scaling, err error) {
	s = Scaling{Columns: []float64{1}, Rows: []float64{1}, PrimalUnit: recipe.PrimalUnit, DualUnit: recipe.DualUnit}
	if p.Packed {
		e := newEquilibration(p)
		if err = e.run(ctx, recipe.Linear); err != nil {
			return s, err
		}
		s.norms, err = e.norms(ctx)
		s.Columns, s.Rows = e.x.squares(), e.y.squares()
	} else {
		s.norms, err = p.Norms(ctx, lanczos.Goal{Tol: 1e-7, MaxSteps: 500})
	}
	if s.norms.A == 0 {
		s.norms.A = 1 // any step is valid
	}
	if s.PrimalUnit == 0 {
		s.PrimalUnit, s.DualUnit = 1+SlopeNorm(&p.Y, s.Rows), 1+SlopeNorm(&p.X, s.Columns)
	}
	if err == nil && !(s.PrimalUnit+s.DualUnit+s.norms.A+s.norms.Q <= math.MaxFloat64) {
		err = errors.New("the data are too large to square in floating point")
	}
	return s, err
}

// SlopeNorm returns the norm of each coordinate's larger finite slope: for an LP,
// that of the costs or of the row limits. If not nil, weights multiply the squares.
func SlopeNorm(h *core.Half, weights []float64) float64 {
	total := 0.0
	for i := range h.Len() {
		square := 0.0
		for _, slope := range [...]float64{simd.At(h.Family.A, i), simd.At(h.Family.B, i)} {
			if !math.IsInf(slope, 0) && slope*slope > square {
				square = slope * slope
			}
		}
		if weights != nil {
			square *= simd.At(weights, i)
		}
		total += float64(square)
	}
	return math.Sqrt(total)
}

// equilibration finds R and C. Its passes are products in other arithmetics, so
// they run on the same kernels and threads as the solve.
type equilibration struct {
	p    *core.Problem
	x, y factors
}

type factors struct {
	*core.Half
	scale, size, spare []float64
}

func newEquilibration(p *core.Problem) *equilibration {
	start := func(h *core.Half) factors {
		f := factors{h, h.Vector(), h.Vector(), h.Vector()}
		for i := range f.scale {
			f.scale[i] = 1
		}
		return f
	}
	return &equilibration{p, start(&p.X), start(&p.Y)}
}

func (e *equilibration) run(ctx context.Context, geometric bool) error {
	repeat := func(passes int, pass func() (changed bool)) {
		for ; passes > 0 && ctx.Err() == nil && pass(); passes-- {
		}
	}
	if geometric {
		repeat(geometricPasses, func() bool {
			rows := e.y.centre(e.x.scale)
			return e.x.centre(e.y.scale) || rows
		})
	}
	repeat(ruizPasses, func() bool { return e.balance(simd.AbsMax) })
	repeat(1, func() bool { return e.balance(simd.AbsSum) }) // Pock and Chambolle's, with α = 1
	return ctx.Err()
}

// centre makes the geometric mean of each row's extreme entries 1.
func (f *factors) centre(other []float64) (changed bool) {
	f.Fold(simd.AbsMax, f.size, other)
	f.Fold(simd.AbsMin, f.spare, other)
	return f.rescale(func(i int) float64 { return 1 / math.Sqrt(f.size[i]*f.spare[i]) })
}

// balance divides each row and column by the square root of its size.
func (e *equilibration) balance(how simd.Fold) (changed bool) {
	x, y := &e.x, &e.y
	y.Fold(how, y.size, x.scale)
	x.Fold(how, x.size, y.scale)
	if e.p.Q != nil {
		e.p.Q.Fold(how, x.spare, x.scale)
		for j, q := range x.spare {
			x.size[j] = how.Join(x.size[j], q)
		}
	}
	rows := y.rescale(func(i int) float64 { return math.Sqrt(y.scale[i] / y.size[i]) })
	return x.rescale(func(j int) float64 { return math.Sqrt(x.scale[j] / x.size[j]) }) || rows
}

// rescale replaces each factor. That of an empty row stays as it is.
func (f *factors) rescale(next func(i int) float64) (changed bool) {
	const extreme = 1e100 // squares and their products must stay finite
	f.Each(simd.Func(func(lo, hi int) (moved simd.Sums) {
		for i := lo; i < hi; i++ {
			if s := next(i); s > 1/extreme && s < extreme {
				if math.Abs(s-f.scale[i]) > settled*s {
					moved[0] = 1
				}
				f.scale[i] = s
			}
		}
		return moved
	}))
	return f.Sums()[0] > 0
}

// norms bounds the norms of the scaled matrices. After Pock and Chambolle's pass
// ‖R·A·C‖ ≤ 1, and most LPs come so near that a few steps show it.
func (e *equilibration) norms(ctx context.Context) (norms core.Norms, err error) {
	near := 0.95
	goal := lanczos.Goal{Tol: 1e-6, Enough: near * near, MaxSteps: 300}
	x, y := &e.x, &e.y
	scaled := func(out, in *factors, side *simd.Side) func(dst, v []float64) {
		return func(dst, v []float64) {
			in.Each(&simd.Multiply{Dst: in.spare, X: v, Y: in.scale})
			side.Fold(simd.Sum, dst, in.spare)
			out.Each(&simd.Multiply{Dst: dst, X: dst, Y: out.scale})
		}
	}
	norms.A, err = lanczos.Norm(ctx, x.Side, y.Side, scaled(y, x, y.Side), scaled(x, y, x.Side), goal)
	if norms.A >= near {
		norms.A = max(norms.A, 1)
	}
	if e.p.Q != nil && err == nil {
		norms.Q, err = lanczos.Largest(ctx, x.Side, scaled(x, x, e.p.Q), lanczos.Goal{Tol: 1e-7, MaxSteps: 300})
	}
	return norms, err
}

// squares turns the factors into factors on the steps, and applies them.
func (f *factors) squares() []float64 {
	f.Each(&simd.Multiply{Dst: f.scale, X: f.scale, Y: f.scale})
	f.Scale(f.scale)
	return f.scale
}
