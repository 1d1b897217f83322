package kkt

import (
	"math"
	"slices"

	"github.com/saddle/saddle/internal/machine/panel"
	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/sparse"
)

// blocks are the cones' part of the matrix. An exponential cone's is a [triple]. On its rows a second-order cone has −W², where W² = η²(2wwᵀ − J) is the Nesterov-Todd
// scaling and J = diag(1, −1, …, −1). A small block is dense. A large one is a diagonal plus uuᵀ − vvᵀ, as in ECOS, and
// those two are further rows of the matrix.
type blocks struct {
	cones   []block
	triples []triple
	starts  []int
	values  []float64
	// The diagonal and a right-hand side with those further rows, or nil if there are none.
	diagonal, padded []float64
}

type block struct {
	program.Cone
	extra int // the row of v, which that of u follows, or 0
	// floor is a lower bound on W², which is on the diagonal that the factors are given.
	etaSquared, floor float64
	w                 []float64
}

// newBlocks returns their pattern too.
func newBlocks(p *program.Program) (*blocks, *sparse.CSR) {
	var entries, large, triples int
	for _, c := range p.Cones {
		switch {
		case c.Size > largestDense:
			entries, large = entries+5*c.Size+2, large+1
		case c.Kind == program.Exponential:
			entries, triples = entries+c.Size*c.Size, triples+1
		default:
			entries += c.Size * c.Size
		}
	}
	rows, columns := len(p.RowLower), make([]int, 0, entries)
	b := &blocks{starts: make([]int, 1, rows+2*large+1), cones: make([]block, 0, len(p.Cones)-triples), triples: make([]triple, 0, triples)}
	span := func(first, size int) {
		for i := range size {
			columns = append(columns, first+i)
		}
	}
	endRow := func() { b.starts = append(b.starts, len(columns)) }
	for _, c := range p.Cones {
		for len(b.starts) <= c.First {
			endRow()
		}
		own := block{Cone: c}
		if c.Size > largestDense {
			own.extra, rows = rows, rows+2
		}
		for i := range c.Size {
			if own.extra == 0 {
				span(c.First, c.Size)
			} else {
				columns = append(columns, c.First+i, own.extra, own.extra+1)
			}
			endRow()
		}
		if c.Kind == program.Exponential {
			b.triples = append(b.triples, triple{first: c.First})
		} else {
			b.cones = append(b.cones, own)
		}
	}
	for len(b.starts) <= len(p.RowLower) {
		endRow()
	}
	for _, c := range b.cones {
		for k := 0; k < 2 && c.extra != 0; k++ {
			span(c.First, c.Size)
			span(c.extra+k, 1)
			endRow()
		}
	}
	b.values = slices.Repeat([]float64{1}, entries)
	if large > 0 {
		b.diagonal, b.padded = make([]float64, len(p.Cost)+rows), make([]float64, len(p.Cost)+rows)
	}
	pattern, _ := sparse.NewCSR(rows, rows, b.starts, columns, b.values) // it is valid as it was built
	return b, pattern
}

// SetCone sets the scaling of a program's k-th second-order cone for the next factorisation, and keeps w. It returns a part of W² that the
// caller must take off the diagonal, on each of the cone's rows. Call it only once the system is prepared.
func (s *System) SetCone(k int, etaSquared float64, w []float64) (floor float64) {
	c, b := &s.blocks.cones[k], s.blocks
	square := panel.Dot(w, w)
	d := 1 / (2 * square)
	c.etaSquared, c.w, c.floor = etaSquared, w, float64(etaSquared*d/4)
	values := b.values[b.starts[c.First]:]
	if c.extra == 0 {
		for i, wi := range w {
			row := values[i*c.Size:][:c.Size]
			for j, wj := range w {
				row[j] = float64(-2 * etaSquared * wi * wj)
			}
			row[i] += c.floor - etaSquared
		}
		values[0] = c.floor - float64(etaSquared*square)
		return c.floor
	}
	eta, head := math.Sqrt(etaSquared), math.Sqrt(square-d)
	alongU, alongV := eta*2*w[0]/head, eta*math.Sqrt(2*(1+d)/(square-d))
	v, u := b.values[b.starts[c.extra]:][:c.Size+1], b.values[b.starts[c.extra+1]:][:c.Size+1]
	for i, wi := range w {
		diagonal := etaSquared
		v[i], u[i] = alongV*wi, alongU*wi
		if i == 0 {
			diagonal, v[i], u[i] = float64(etaSquared*d), 0, eta*head
		}
		values[3*i], values[3*i+1], values[3*i+2] = c.floor-diagonal, v[i], u[i]
	}
	v[c.Size], u[c.Size] = float64(d/4)-1, 0
	b.diagonal[s.n+c.extra], b.diagonal[s.n+c.extra+1] = -d/4, 1
	return c.floor
}

// subtractFrom takes (W² − floor)·y off dst. It does nothing if b is nil.
func (b *blocks) subtractFrom(dst, y []float64) {
	if b == nil {
		return
	}
	for k := range b.triples {
		b.triples[k].subtractFrom(dst, y)
	}
	for k := range b.cones {
		c := &b.cones[k]
		out, in := c.Of(dst), c.Of(y)
		along := float64(2 * panel.Dot(c.w, in))
		out[0] += float64(c.floor*in[0]) - float64(c.etaSquared*(float64(along*c.w[0])-in[0]))
		for i := 1; i < len(out); i++ {
			out[i] += float64(c.floor*in[i]) - float64(c.etaSquared*(float64(along*c.w[i])+in[i]))
		}
	}
}
