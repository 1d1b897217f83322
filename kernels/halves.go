package kernels

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/saddle/saddle/internal/machine/groups"
	"github.com/saddle/saddle/internal/machine/layout"
	"github.com/saddle/saddle/internal/machine/product"
	"github.com/saddle/saddle/internal/machine/simd"
	"github.com/saddle/saddle/prox"
	"github.com/saddle/saddle/sparse"
)

// Primal takes the x half of each PDHG step. It applies the prox to each band of Aᵀy while that is still in the cache, so
// the product is never stored. It runs on the operator's threads, with the same bits at any number, and sees any
// new values that the operator is given. It allocates nothing, and is for one goroutine at a time.
type Primal struct{ half half }

// NewPrimal returns the half for A and f, where a nil f is zero. If scale is not nil, the step of coordinate j is τ·scale[j].
// Neither it nor f may change afterwards.
//
// A [prox.Separable] or a [prox.Grouped] runs on the kernels. The coordinates of a group must have one scale. Any other
// function runs after the product, and takes no scale.
func NewPrimal(a *sparse.Operator, f prox.Function, scale []float64) (*Primal, error) {
	p := new(Primal)
	if err := p.half.bind(a, product.Backward, f, scale); err != nil {
		return nil, fmt.Errorf("kernels: %w", err)
	}
	return p, nil
}

// Step moves x to x⁺, in place:
//
//	x⁺ = prox_τf(x − τ·Aᵀy),  extrapolated = x⁺ + θ·(x⁺ − x)
//
// PDHG has θ = 1. Its accelerated forms change θ and τ from step to step. Step panics if a length is wrong, if
// any two of the vectors overlap, or unless τ is positive and both numbers are finite.
func (p *Primal) Step(x, extrapolated, y []float64, tau, theta float64) {
	h := &p.half
	h.check(extrapolated, y, tau)
	h.check(x, y, tau)
	if simd.Overlap(x, extrapolated) {
		panic("saddle: x overlaps extrapolated")
	}
	if !(math.Abs(theta) <= math.MaxFloat64) {
		panic(fmt.Sprintf("saddle: θ is %v", theta))
	}
	if h.custom != nil {
		h.run(pass{in: y, z: x, next: extrapolated, step: -tau})
		h.custom.Prox(extrapolated, extrapolated, tau)
		for j, next := range extrapolated {
			x[j], extrapolated[j] = next, float64((1+theta)*next)-float64(theta*x[j])
		}
		return
	}
	h.run(pass{in: y, z: x, next: x, extrapolated: extrapolated, step: tau, theta: theta})
	if h.groups != nil {
		h.groups.EndStep(x, extrapolated, 1+theta)
	}
}

// Dual takes the y half of each PDHG step, as [Primal] takes the other.
type Dual struct{ half half }

// NewDual is [NewPrimal] for g, and the steps σ·scale[i].
func NewDual(a *sparse.Operator, g prox.Function, scale []float64) (*Dual, error) {
	d := new(Dual)
	if err := d.half.bind(a, product.Forward, g, scale); err != nil {
		return nil, fmt.Errorf("kernels: %w", err)
	}
	return d, nil
}

// Step sets y = prox_σg(y + σ·A·extrapolated). It panics if a length is wrong, if the vectors overlap, or unless σ is positive.
func (d *Dual) Step(y, extrapolated []float64, sigma float64) {
	h := &d.half
	h.check(y, extrapolated, sigma)
	h.run(pass{in: extrapolated, z: y, next: y, step: sigma})
	switch {
	case h.custom != nil:
		h.custom.Prox(y, y, sigma)
	case h.groups != nil:
		h.groups.Project(y)
	}
}

// A half is what [Primal] and [Dual] share.
type half struct {
	op        *product.Operator[float64]
	direction product.Direction
	n, inputs int

	family simd.Family // the zero function, if there is a custom one
	scale  []float64
	groups *groups.Plan
	custom prox.Function

	workers []*worker
	pass    pass
}

type worker struct {
	simd.Direct
	products [layout.BandRows]float64
}

// A pass holds the arguments of one step. It descends if it has a vector to extrapolate into.
type pass struct {
	in, z, next, extrapolated []float64
	step, theta               float64
}

func (h *half) bind(a *sparse.Operator, d product.Direction, f prox.Function, scale []float64) error {
	if a == nil {
		return errors.New("the operator is nil")
	}
	h.op, h.direction = (*product.Operator[float64])(a), d
	h.n, h.inputs = h.op.Layout(d).Rows, h.op.Layout(d).Cols
	var own prox.Grouped
	switch f := f.(type) {
	case nil:
	case prox.Separable:
		own.Separable = f
	case *prox.Separable:
		own.Separable = *f
	case prox.Grouped:
		own = f
	case *prox.Grouped:
		own = *f
	default:
		h.custom = f
	}
	if err := own.Validate(h.n); err != nil {
		return err
	}
	if own.Groups != nil {
		h.groups = groups.New(own.Groups, h.n, nil)
	}
	if err := h.checkScale(scale); err != nil {
		return err
	}
	h.family, h.scale = family(own.Separable), scale
	h.hire()
	return nil
}

func (h *half) checkScale(scale []float64) error {
	bad := slices.IndexFunc(scale, func(s float64) bool { return !(s > 0 && s <= math.MaxFloat64) })
	switch {
	case scale == nil:
		return nil
	case h.custom != nil:
		return fmt.Errorf("a %T takes one step for all its coordinates, and so no scale", h.custom)
	case len(scale) != h.n:
		return fmt.Errorf("a scale of %d entries for %d coordinates", len(scale), h.n)
	case bad >= 0:
		return fmt.Errorf("entry %d of the scale is %v, want a positive one", bad, scale[bad])
	case h.groups == nil:
		return nil
	}
	for group := range h.groups.All() {
		for _, i := range group {
			if scale[i] != scale[group[0]] {
				return fmt.Errorf("coordinates %d and %d are in one group, and so must have one scale", group[0], i)
			}
		}
	}
	return nil
}

// hire gives each of the operator's threads its room. A coefficient that is the same throughout is read as one value.
func (h *half) hire() {
	short := func(values []float64) []float64 {
		if len(values) > 1 && simd.Constant(values) {
			return values[:1]
		}
		return values
	}
	for f := &h.family; len(h.workers) < h.op.Threads(); {
		w := new(worker)
		w.Bind(&simd.Family{Q: short(f.Q), A: short(f.A), B: short(f.B), L: short(f.L), U: short(f.U)}, h.n, short(h.scale))
		h.workers = append(h.workers, w)
	}
}

func (h *half) check(out, in []float64, step float64) {
	simd.CheckLengths(h.n, out)
	simd.CheckLengths(h.inputs, in)
	h.family.CheckOutput(out)
	if simd.Overlap(out, in) || simd.Overlap(out, h.scale) {
		panic("saddle: an output overlaps an input")
	}
	if !(step > 0 && step <= math.MaxFloat64) {
		panic(fmt.Sprintf("saddle: a step of %v", step))
	}
}

func (h *half) run(p pass) {
	h.hire()
	h.pass = p
	h.op.Each(h.direction, h)
	h.pass = pass{} // lets go of the caller's slices
}

// Band implements [product.Task].
func (h *half) Band(worker int, b *layout.Band[float64]) {
	w, p := h.workers[worker], &h.pass
	products, z, next := w.products[:b.Hi-b.Lo], p.z[b.Lo:b.Hi], p.next[b.Lo:b.Hi]
	simd.MulBand(products, b, p.in)
	if p.extrapolated == nil {
		w.Ascend(simd.Ascend{Y: z, Gradient: products, Next: next, Step: p.step}, b.Lo)
		return
	}
	w.Descend(simd.Descend{X: z, Gradient: products, Next: next, Extrapolated: p.extrapolated[b.Lo:b.Hi], Step: p.step, Lead: 1 + p.theta, Lag: p.theta}, b.Lo)
}
