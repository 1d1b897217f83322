package linear

import (
	"github.com/saddle/saddle/internal/machine/layout"
	"github.com/saddle/saddle/internal/machine/pages"
	"github.com/saddle/saddle/internal/machine/product"
	"github.com/saddle/saddle/internal/machine/stencil"
	"github.com/saddle/saddle/internal/machine/team"
)

// A Product multiplies by a map, or by its transpose. A stencil forms each part of the result when that is asked for, while
// any other map forms all of it first.
type Product[V layout.Float] struct {
	m         *Map
	direction product.Direction
	team      *team.Team
	in, whole []V

	ranges []stencil.Range[V] // of a stencil, by worker
	packed packed[V]          // of a stored matrix, after Pack
}

// NewProduct returns one that runs on a team. In float32 the map must not be the user's, and Pack must be called.
func NewProduct[V layout.Float](m *Map, d product.Direction, t *team.Team) *Product[V] {
	p := &Product[V]{m: m, direction: d, team: t}
	if m.stencil == nil {
		p.whole = pages.Make[V]([...]int{m.Rows, m.Cols}[d])
		return p
	}
	for range t.Size() {
		forward, backward := stencil.Ranges[V](m.stencil)
		p.ranges = append(p.ranges, [...]stencil.Range[V]{forward, backward}[d])
	}
	return p
}

// Pack lays a stored matrix out for many products.
func (p *Product[V]) Pack() {
	if p.m.matrix == nil {
		return
	}
	p.packed = pack[V]((*layout.CSR)(p.m.matrix), p.direction, p.team)
}

// Begin starts the product with in, which must not change until its parts have been taken.
func (p *Product[V]) Begin(in []V) {
	switch p.in = in; {
	case p.ranges != nil:
	case p.packed != nil:
		p.packed.multiply(p.whole, in)
	case p.direction == product.Forward:
		p.m.given.MulVec(any(p.whole).([]float64), any(in).([]float64))
	default:
		p.m.given.MulTransVec(any(p.whole).([]float64), any(in).([]float64))
	}
}

// Part sets dst[k] to entry lo + k of the product. Each worker may take one at a time.
func (p *Product[V]) Part(worker int, dst []V, lo int) {
	if p.ranges == nil {
		copy(dst, p.whole[lo:])
	} else {
		p.ranges[worker](dst, p.in, lo)
	}
}
