package simd

// Relocate moves the matrix's indexes and values to memory of the test's own.
func (p *Packed) Relocate(indexes func([]uint32) []uint32, values func([]float64) []float64) {
	p.share(values(p.values))
	for b := range p.blocks {
		p.blocks[b].indexes = indexes(p.blocks[b].indexes)
	}
}

// LongestCall returns the most entries that one call into assembly handles.
func (p *Packed) LongestCall() (most int) {
	for _, b := range p.blocks {
		if b.pieces == nil {
			most = max(most, b.slots)
		}
		for _, piece := range b.pieces {
			most = max(most, piece.slots)
		}
	}
	return most
}

// Stream makes a side of any size run as one that is out of cache.
func (s *Side) Stream() { s.stream() }
