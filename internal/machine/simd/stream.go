package simd

import "slices"

// streamingSize is the number of entries and coordinates from which a side is
// taken not to fit the cache. Prefetching costs a twentieth where it does fit.
const streamingSize = 750_000

// lookahead is what a block of such a side fetches early.
type lookahead struct {
	streaming bool
	// The block is the first to gather from the inputs from fresh up to reach. It
	// does so at random, which no hardware prefetcher follows.
	fresh, reach int
	fetched      float64 // keeps the loads alive
}

func (s *Side) stream() {
	reach := 0
	for i := range s.blocks {
		b := &s.blocks[i]
		if b.streaming = true; b.slices == nil || len(b.indexes) == 0 {
			continue
		}
		fresh := reach
		if reach = max(reach, int(slices.Max(b.indexes))); reach-fresh <= group*b.slots {
			b.fresh, b.reach = fresh, reach
		}
	}
}

// fetch reads one value from each cache line, in order.
func (l *lookahead) fetch(in []float64) {
	total := 0.0
	for k := l.fresh; k < l.reach; k += group {
		total += in[k]
	}
	l.fetched = total
}
