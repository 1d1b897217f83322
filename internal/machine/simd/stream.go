package simd

import (
	"slices"
	"unsafe"
)

// lookahead is what a block fetches early, where its side does not fit the cache.
type lookahead struct {
	streaming bool
	// The block is the first to gather from the inputs from fresh up to reach. It
	// does so at random, which no hardware prefetcher follows.
	fresh, reach int
	fetched      float64 // keeps the loads alive
}

// follow makes the block the next to stream, where earlier ones gather up to before. It returns how far they all do.
// Ghosts follow the inputs, but are out of their sequence.
func (l *lookahead) follow(before, reach, inputs, slots int) int {
	if *l = (lookahead{streaming: true}); reach < before || reach >= inputs {
		return before
	}
	if reach-before <= group*slots {
		l.fresh, l.reach = before, reach
	}
	return reach
}

// Stream makes the blocks of a side prefetch.
func Stream(blocks []Block, inputs int) {
	reach := 0
	for i := range blocks {
		b, own := &blocks[i], 0
		if b.Slices != nil && len(b.Indexes) > 0 {
			own = int(slices.Max(b.Indexes))
		}
		reach = b.follow(reach, own, inputs, b.Slots)
	}
}

// StreamSingles is [Stream] in float32.
func StreamSingles(blocks []SingleBlock, inputs int) {
	reach := 0
	for i := range blocks {
		b := &blocks[i]
		reach = b.follow(reach, b.Reach, inputs, b.Slots)
	}
}

// fetch reads one value from each cache line, in order.
func fetch[V float](l *lookahead, in []V) {
	const cacheLine = 64
	var total V
	for k := l.fresh; k < l.reach; k += cacheLine / int(unsafe.Sizeof(total)) {
		total += in[k]
	}
	l.fetched = float64(total)
}
