package layout

import (
	"math"
	"slices"

	"github.com/saddle/saddle/internal/machine/pages"
)

// pool stores the values of slices and segments, and shares those that repeat.
// Most LPs have few distinct patterns, so their values never leave the cache.
type pool[V float] struct {
	values []V
	recent []uint32 // by hash, the group at which such values were last stored
}

// reset empties the pool, and gives it room for so many values.
func (p *pool[V]) reset(slots int) {
	const mostPatterns = 1 << 13
	p.values, p.recent = pages.Resize(p.values, slots)[:0], pages.Resize(p.recent, min(slots/Group+1, mostPatterns))
	clear(p.recent)
}

// draft returns n zeros at the end of the pool.
func (p *pool[V]) draft(n int) []V {
	draft := p.values[len(p.values) : len(p.values)+n]
	clear(draft)
	return draft
}

// keep returns the group at which the start of the last draft can be found.
func (p *pool[V]) keep(draft []V) uint32 {
	const golden = 0x9e3779b97f4a7c15
	var hash uint64
	for k, v := range draft {
		bits := math.Float64bits(float64(v))
		hash += (bits ^ bits>>37) * (golden * uint64(2*k+1))
	}
	seen := &p.recent[(hash*golden>>32)*uint64(len(p.recent))>>32]
	if old := p.values[int(*seen)*Group:]; len(old) < len(draft) || !slices.Equal(old[:len(draft)], draft) {
		*seen = uint32(len(p.values) / Group)
		p.values = p.values[:len(p.values)+len(draft)]
	}
	return *seen
}

// finish returns the values, without most of the room that sharing saved.
func (p *pool[V]) finish() []V {
	if len(p.values) < cap(p.values)/2 {
		return slices.Clone(p.values)
	}
	return p.values
}
