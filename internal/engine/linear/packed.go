package linear

import (
	"github.com/saddle/saddle/internal/machine/layout"
	"github.com/saddle/saddle/internal/machine/pages"
	"github.com/saddle/saddle/internal/machine/product"
	"github.com/saddle/saddle/internal/machine/simd"
	"github.com/saddle/saddle/internal/machine/team"
)

// packed is a stored matrix or its transpose, laid out for many products on a team.
type packed[V layout.Float] interface {
	multiply(dst, in []V)
}

// pack chooses the layout by the precision. In float32, indexes of 32 bits would be half of the bytes that a product reads, and a
// working set's layout has shorter ones.
func pack[V layout.Float](a *layout.CSR, d product.Direction, t *team.Team) packed[V] {
	if _, single := any(V(0)).(float32); single {
		return any(packSingles(a, d, t)).(packed[V])
	}
	return any(packDoubles(a, d, t)).(packed[V])
}

type doubles struct {
	*layout.Sliced[float64]
	team    *team.Team
	cuts    []int
	dst, in []float64
}

func packDoubles(a *layout.CSR, d product.Direction, t *team.Team) *doubles {
	m := &doubles{Sliced: layout.NewSliced[float64](a, d == product.Backward), team: t}
	m.cuts = t.Split(nil, len(m.Bands), func(k int) int { return m.Bands[k].Slots + m.Bands[k].Hi - m.Bands[k].Lo })
	return m
}

func (m *doubles) multiply(dst, in []float64) {
	m.dst, m.in = dst, in
	m.team.Run(m, m.cuts)
}

// Do implements [team.Job].
func (m *doubles) Do(_, band int) {
	b := &m.Bands[band]
	simd.MulBand(m.dst[b.Lo:], b, m.in)
}

type singles struct {
	*layout.Single
	team      *team.Team
	cuts      []int
	streaming bool
	// in is a copy of the input, with the spare entries that the layout needs. The sums are in the layout's order.
	dst, in, sums []float32
}

func packSingles(a *layout.CSR, d product.Direction, t *team.Team) *singles {
	rows, cols := a.Dims()
	m := &singles{Single: layout.NewSingle(a, d == product.Backward), team: t}
	m.in, m.sums = pages.Make[float32]([...]int{cols, rows}[d]+layout.Group), pages.Make[float32](m.GhostsAt())
	m.cuts = t.Split(nil, len(m.Blocks), func(k int) int { return m.Blocks[k].Slots + m.Blocks[k].Hi - m.Blocks[k].Lo })
	m.streaming = rows+cols+m.Slots() > layout.StreamingSize
	return m
}

func (m *singles) multiply(dst, in []float32) {
	m.dst = dst
	copy(m.in, in)
	m.team.Run(m, m.cuts)
}

// Do implements [team.Job].
func (m *singles) Do(_, block int) {
	b := &m.Blocks[block]
	sums, dst := m.sums[b.Lo:b.Hi], m.dst
	simd.MulSingle(sums, b, m.in, m.streaming)
	for k, i := range m.Order[b.Lo:min(b.Hi, m.Len)] {
		dst[i] = sums[k]
	}
}
