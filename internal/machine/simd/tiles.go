package simd

// A tile is [TileRows] rows of a dense matrix, stored column by column.
const (
	TileRows = group
	// StripWidth is the most columns that a kernel writes at once. The only other width is 1.
	StripWidth = 4
	// DotLanes is the number of partial sums that [Tiles.Dots] keeps for each column.
	DotLanes = 4
)

// Tiles is some columns of tiles that lie one below another. Each starts Stride values after the last.
type Tiles struct {
	Values []float64
	Stride int
}

// first returns the start of the tiles, once it has checked that so many have so many columns.
func (t Tiles) first(tiles, columns int) *float64 {
	_ = t.Values[uint(tiles-1)*uint(t.Stride)+uint(columns)*TileRows-1]
	return &t.Values[0]
}

// Product sets so many tiles of c to A·B, or subtracts that from them. B is stored by rows, and has the given width.
// Each entry is summed from 0 in the order of B's rows.
func (c Tiles) Product(a Tiles, b []float64, width, tiles int, subtract bool) {
	depth := len(b)
	if width != 1 {
		width, depth = StripWidth, depth/StripWidth
	}
	if tiles <= 0 || depth == 0 {
		return
	}
	out, in := c.first(tiles, width), a.first(tiles, depth)
	switch {
	case !vectorised:
		c.productTwin(a, b, width, tiles, subtract)
	case width == 1 && subtract:
		subtractTiles1Asm(out, 8*c.Stride, in, 8*a.Stride, &b[0], depth, tiles)
	case width == 1:
		setTiles1Asm(out, 8*c.Stride, in, 8*a.Stride, &b[0], depth, tiles)
	case subtract:
		subtractTiles4Asm(out, 8*c.Stride, in, 8*a.Stride, &b[0], depth, tiles)
	default:
		setTiles4Asm(out, 8*c.Stride, in, 8*a.Stride, &b[0], depth, tiles)
	}
}

func (c Tiles) column(tile, k int) *[TileRows]float64 {
	return (*[TileRows]float64)(c.Values[tile*c.Stride+k*TileRows:])
}

func (c Tiles) productTwin(a Tiles, b []float64, width, tiles int, subtract bool) {
	for t := range tiles {
		for j := range width {
			var s0, s1, s2, s3, s4, s5, s6, s7 float64
			for k := range len(b) / width {
				in, factor := a.column(t, k), b[k*width+j]
				s0, s1, s2, s3 = s0+float64(in[0]*factor), s1+float64(in[1]*factor), s2+float64(in[2]*factor), s3+float64(in[3]*factor)
				s4, s5, s6, s7 = s4+float64(in[4]*factor), s5+float64(in[5]*factor), s6+float64(in[6]*factor), s7+float64(in[7]*factor)
			}
			out := c.column(t, j)
			for i, sum := range [TileRows]float64{s0, s1, s2, s3, s4, s5, s6, s7} {
				if subtract {
					sum = out[i] - sum
				}
				out[i] = sum
			}
		}
	}
}

// Solve multiplies so many tiles by (D·Lᵀ)⁻¹. The square l holds the unit triangle L by rows, with D⁻¹ on its diagonal.
func (c Tiles) Solve(l []float64, width, tiles int) {
	if width != 1 {
		width = StripWidth
	}
	if tiles <= 0 {
		return
	}
	out, l := c.first(tiles, width), l[:width*width]
	switch {
	case !vectorised:
		c.solveTwin(l, width, tiles)
	case width == 1:
		solveTiles1Asm(out, 8*c.Stride, &l[0], tiles)
	default:
		solveTiles4Asm(out, 8*c.Stride, &l[0], tiles)
	}
}

func (c Tiles) solveTwin(l []float64, width, tiles int) {
	for t := range tiles {
		for i := range TileRows {
			var solved [StripWidth]float64
			for k := range width {
				x := c.column(t, k)[i]
				for j, earlier := range solved[:k] {
					x -= float64(earlier * l[k*width+j])
				}
				solved[k], c.column(t, k)[i] = x, x*l[k*width+k]
			}
		}
	}
}

// Dots adds the product of each column with x, which spans whole tiles, to that column's [DotLanes] sums.
func (c Tiles) Dots(sums, x []float64) {
	depth, tiles := len(sums)/DotLanes, len(x)/TileRows
	if tiles == 0 || depth == 0 {
		return
	}
	in := c.first(tiles, depth)
	if vectorised {
		dotTilesAsm(&sums[0], in, 8*c.Stride, &x[0], depth, tiles)
		return
	}
	for t := range tiles {
		x := (*[TileRows]float64)(x[t*TileRows:])
		for k := range depth {
			in, sum := c.column(t, k), (*[DotLanes]float64)(sums[k*DotLanes:])
			for i := range sum {
				sum[i] += float64(x[i]*in[i]) + float64(x[i+DotLanes]*in[i+DotLanes])
			}
		}
	}
}
