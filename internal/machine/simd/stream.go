package simd

import "slices"

// lookahead is what a block fetches early, where its side does not fit the cache.
type lookahead struct {
	streaming bool
	// The block is the first to gather from the inputs from fresh up to reach. It
	// does so at random, which no hardware prefetcher follows.
	fresh, reach int
	fetched      float64 // keeps the loads alive
}

// Stream makes the blocks of a side prefetch.
func Stream(blocks []Block) {
	reach := 0
	for i := range blocks {
		b := &blocks[i]
		if b.streaming = true; b.Slices == nil || len(b.Indexes) == 0 {
			continue
		}
		fresh := reach
		if reach = max(reach, int(slices.Max(b.Indexes))); reach-fresh <= group*b.Slots {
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
