package core

import (
	"context"

	"github.com/saddle/saddle/internal/machine/simd"
)

// A few passes suffice, because the steps go on to adapt.
const (
	geometricPasses = 2
	ruizPasses      = 3
)

// A chain of changes of unit evens out only one link a pass. So where passes are cheap,
// geometric ones go on until they have visited this many entries.
const geometricWork, mostPasses = 20_000, 30

// settled is the change in every factor below which passes of a kind stop.
const settled = 0.05

// equilibration finds diagonal R and C that even out the entries of R·A·C. Its
// passes are products in other arithmetics, so they run on the solve's own kernels.
type equilibration struct {
	p    *Problem
	x, y factors
}

type factors struct {
	*Half
	scale, size, spare []float64
}

// Equilibrate returns the diagonals of C and R, in working order, for a problem whose A is stored. Geometric
// asks for geometric-mean passes first. Once ctx is done, the factors are those found so far.
// Problems that share a [Kept] find them only once.
func (p *Problem) Equilibrate(ctx context.Context, geometric bool) (columns, rows []float64) {
	kept := &p.Kept.unpacked
	if p.Packed {
		kept = &p.Kept.packed
	}
	if given := p.Kept.unpacked; kept.columns == nil && given.columns != nil {
		*kept = scaling{p.X.Vector(), p.Y.Vector()}
		p.X.Order.Pack(kept.columns, given.columns)
		p.Y.Order.Pack(kept.rows, given.rows)
	}
	if kept.columns != nil {
		return kept.columns, kept.rows
	}
	start := func(h *Half) factors {
		f := factors{h, h.Vector(), h.Vector(), h.Vector()}
		for i := range f.scale {
			f.scale[i] = 1
		}
		return f
	}
	e := equilibration{p, start(&p.X), start(&p.Y)}
	repeat := func(passes int, pass func() (changed bool)) {
		for ; passes > 0 && ctx.Err() == nil && pass(); passes-- {
		}
	}
	if geometric {
		repeat(min(max(geometricWork/(p.Entries+1), geometricPasses), mostPasses), func() bool {
			rows := e.y.centre(e.x.scale)
			return e.x.centre(e.y.scale) || rows
		})
	}
	repeat(ruizPasses, func() bool { return e.balance(simd.AbsMax) })
	repeat(1, func() bool { return e.balance(simd.AbsSum) }) // Pock and Chambolle's, with α = 1
	p.X.Recycle(e.x.size, e.x.spare)
	p.Y.Recycle(e.y.size, e.y.spare)
	if ctx.Err() == nil {
		*kept = scaling{e.x.scale, e.y.scale}
	}
	return e.x.scale, e.y.scale
}

// centre makes the geometric mean of each row's extreme entries 1. An entry that is next to
// nothing counts as somewhat more, or it would throw the others far out.
func (f *factors) centre(other []float64) (changed bool) {
	const widest = 1e5
	if f.folder != nil {
		f.folder.extremes(f.size, f.spare, other)
	} else {
		f.Side.Fold(simd.AbsMax, f.size, other)
		f.Side.Fold(simd.AbsMin, f.spare, other)
	}
	return f.rescale(&simd.Centre{Factor: f.scale, Largest: f.size, Least: f.spare, Widest: widest})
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
	rows := y.rescale(&simd.Balance{Factor: y.scale, Size: y.size})
	return x.rescale(&simd.Balance{Factor: x.scale, Size: x.size}) || rows
}

// rescale replaces each factor. That of an empty row stays as it is.
func (f *factors) rescale(k simd.Kernel) (changed bool) {
	f.Each(k)
	return f.Sums()[simd.Peak] > settled
}
