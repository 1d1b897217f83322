package simd

const (
	// SpreadTiles is the most tiles that a [Spread] holds.
	SpreadTiles = 64
	// spreadRows is the distance between its columns. The extra tile keeps them in different sets of the cache.
	spreadRows = (SpreadTiles + 1) * TileRows
)

// A Spread is a strip of a product, in plain columns, on its way to scattered rows of a matrix.
type Spread struct {
	sums [StripWidth * spreadRows]float64
	// places says where each row goes within a column of the matrix. None is over furthest.
	places   []uint32
	furthest uint32
}

// The kernels are listed by width, from 1.
var (
	spreadTiles  = [StripWidth]productKernel{spreadTiles1Asm, spreadTiles2Asm, spreadTiles3Asm, spreadTiles4Asm}
	scatterStrip = [StripWidth]func(c0, c1, c2, c3, sums *float64, places *uint32, rows int){
		scatterStrip1Asm, scatterStrip2Asm, scatterStrip3Asm, scatterStrip4Asm,
	}
)

// Column returns the j-th.
func (s *Spread) Column(j int) []float64 {
	return s.sums[j*spreadRows:][: SpreadTiles*TileRows : SpreadTiles*TileRows]
}

// Multiply sets the columns to the product that [Tiles.Subtract] would subtract. It needs a tile, and a depth.
func (s *Spread) Multiply(a Tiles, b []float64, width, depth, tiles int) {
	out, in, b := s.Column(width - 1)[:tiles*TileRows], a.first(tiles, depth), b[:width*depth]
	if _ = out[0]; vectorised {
		spreadTiles[width-1](&s.sums[0], 8*TileRows, in, 8*a.Stride, &b[0], depth, tiles)
		return
	}
	for t := range tiles {
		for j := range width {
			*(*[TileRows]float64)(s.Column(j)[t*TileRows:]) = a.product(t, b[j:], width, depth)
		}
	}
}

// Aim sets the places of some rows, which where gives by name.
func (s *Spread) Aim(names, where []int32) {
	if cap(s.places) < len(names) {
		s.places = make([]uint32, 2*len(names))
	}
	places, furthest := s.places[:len(names)], uint32(0)
	for i, name := range names {
		places[i] = uint32(where[name])
		furthest = max(furthest, places[i])
	}
	s.places, s.furthest = places, furthest
}

// Scatter subtracts the first so many columns from those of a matrix, which start at the offsets in its values. It
// leaves out their first skip rows. The others go to the places from the first on.
func (s *Spread) Scatter(values []float64, offsets *[StripWidth]int, width, skip, first int) {
	places := s.places[first:]
	sums := s.Column(0)[skip:][:len(places)]
	if !vectorised {
		for j, offset := range offsets[:width] {
			for i, place := range places {
				values[offset+int(place)] -= s.Column(j)[skip+i]
			}
		}
		return
	}
	_ = values[max(offsets[0], offsets[1], offsets[2], offsets[3])+int(s.furthest)]
	scatterStrip[width-1](&values[offsets[0]], &values[offsets[1]], &values[offsets[2]], &values[offsets[3]], &sums[0], &places[0], len(places))
}
