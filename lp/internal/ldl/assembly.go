package ldl

import (
	"github.com/saddle/saddle/internal/machine/layout"
	"github.com/saddle/saddle/internal/machine/pages"
)

// An assembly sets the factors' values to the lower triangle of the matrix, a stretch at a time.
type assembly struct {
	// stretches ends with one that marks the ends of the others.
	stretches []stretch
	// The entries of Q and A, and where each lies within its stretch.
	entries []float64
	offsets []int32
	// Those of B are read from it each time.
	changes []change
	changed []float64
}

// A stretch is whole batches or supernodes. It holds where its values, entries and changes start.
type stretch struct{ values, entries, changes int }

// A change is a place within a stretch, and one among B's values.
type change struct {
	offset int32
	value  uint32
}

func newAssembly(m *Matrix, p *places) *assembly {
	a, size := &assembly{stretches: []stretch{{}}}, m.A.NNZ()
	if m.Q != nil {
		size += (m.Q.NNZ() + m.Len()) / 2
	}
	a.entries, a.offsets = pages.Make[float64](size)[:0], pages.Make[int32](size)[:0]
	if m.B != nil {
		_, _, a.changed = (*layout.CSR)(m.B).Arrays()
		rows, _ := m.B.Dims()
		a.changes = make([]change, 0, (len(a.changed)+rows)/2)
	}
	for b := range p.batches {
		a.cutAt(p.start[p.batches[b][0]], stretchValues)
		for _, s := range p.batches[b].filled() {
			a.load(m, p, s)
		}
	}
	for s := range p.count() {
		if !p.inFringe(s) {
			a.cutAt(p.start[s], stretchValues)
			a.load(m, p, s)
		}
	}
	a.cutAt(p.values, 0)
	return a
}

// cutAt starts a stretch at a value, if the last one then has at least so many.
func (a *assembly) cutAt(value, least int) {
	if value-a.stretches[len(a.stretches)-1].values >= least {
		a.stretches = append(a.stretches, stretch{value, len(a.entries), len(a.changes)})
	}
}

// load adds a supernode's entries to the last stretch.
func (a *assembly) load(m *Matrix, p *places, s int32) {
	stride, column := int32(p.locate(s)), int32(p.start[s]-a.stretches[len(a.stretches)-1].values)
	entries, offsets, where := a.entries, a.offsets, p.where
	var pieces [2]piece
	for k := p.firsts[s]; k < p.firsts[s+1]; k++ {
		m.row(&pieces, int(p.order[k]))
		for h := range pieces {
			piece := &pieces[h]
			position, values := p.position[piece.first:], piece.values[:len(piece.columns)]
			for e, j := range piece.columns {
				switch i := position[j]; {
				case i < k || values[e] == 0:
				case piece.changes > 0:
					a.changes = append(a.changes, change{column + where[i], uint32(piece.changes - 1 + e)})
				default:
					entries, offsets = append(entries, values[e]), append(offsets, column+where[i])
				}
			}
		}
		column += stride
	}
	a.entries, a.offsets = entries, offsets
}

func (a *assembly) count() int { return len(a.stretches) - 1 }

// assemble sets the k-th stretch of the values.
func (a *assembly) assemble(values []float64, k int) {
	at, next := &a.stretches[k], &a.stretches[k+1]
	values = values[at.values:next.values]
	clear(values)
	entries := a.entries[at.entries:next.entries]
	for e, offset := range a.offsets[at.entries:][:len(entries)] {
		values[offset] += entries[e]
	}
	for _, c := range a.changes[at.changes:next.changes] {
		values[c.offset] += a.changed[c.value]
	}
}
