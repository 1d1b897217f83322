package simd

// A tile is [TileRows] rows of a dense matrix, stored column by column.
const (
	TileRows = group
	// StripWidth is the most columns that a kernel writes at once.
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

type productKernel func(c *float64, cStride int, a *float64, aStride int, b *float64, depth, tiles int)

// The kernels are listed by width, from 1.
var (
	subtractTiles = [StripWidth]productKernel{subtractTiles1Asm, subtractTiles2Asm, subtractTiles3Asm, subtractTiles4Asm}
	solveTiles    = [StripWidth]func(c *float64, stride int, l *float64, tiles int){solveTiles1Asm, solveTiles2Asm, solveTiles3Asm, solveTiles4Asm}
)

// Subtract takes A·B off so many tiles of c. B is stored by rows, and has the given width and depth.
// Each entry of the product is summed from 0 in the order of B's rows.
func (c Tiles) Subtract(a Tiles, b []float64, width, depth, tiles int) {
	if tiles <= 0 || depth <= 0 {
		return
	}
	out, in, b := c.first(tiles, width), a.first(tiles, depth), b[:width*depth]
	if vectorised {
		subtractTiles[width-1](out, 8*c.Stride, in, 8*a.Stride, &b[0], depth, tiles)
		return
	}
	for t := range tiles {
		for j := range width {
			out := c.column(t, j)
			for i, sum := range a.product(t, b[j:], width, depth) {
				out[i] -= sum
			}
		}
	}
}

// Pack sets b to some rows of the first len(d) columns, each times its entry of d, as the B of a product. Rows says
// where each of four starts, though only width of them are wanted. It may spoil three values after those of B.
func (c Tiles) Pack(b []float64, rows *[StripWidth]uint32, width int, d []float64) {
	if len(d) == 0 {
		return
	}
	_ = c.Values[int(max(rows[0], rows[1], rows[2], rows[3]))+(len(d)-1)*TileRows]
	_, _ = rows[width-1], b[(len(d)-1)*width+StripWidth-1]
	if vectorised {
		packStripAsm(&b[0], 8*width, &c.Values[0], &rows[0], &d[0], len(d))
		return
	}
	for j, row := range rows[:width] {
		for k, pivot := range d {
			b[k*width+j] = c.Values[int(row)+k*TileRows] * pivot
		}
	}
}

func (c Tiles) column(tile, k int) *[TileRows]float64 {
	return (*[TileRows]float64)(c.Values[tile*c.Stride+k*TileRows:])
}

// product returns that of a tile with the first column of B.
func (c Tiles) product(tile int, b []float64, width, depth int) [TileRows]float64 {
	var s0, s1, s2, s3, s4, s5, s6, s7 float64
	for k := range depth {
		in, factor := c.column(tile, k), b[k*width]
		s0, s1, s2, s3 = s0+float64(in[0]*factor), s1+float64(in[1]*factor), s2+float64(in[2]*factor), s3+float64(in[3]*factor)
		s4, s5, s6, s7 = s4+float64(in[4]*factor), s5+float64(in[5]*factor), s6+float64(in[6]*factor), s7+float64(in[7]*factor)
	}
	return [...]float64{s0, s1, s2, s3, s4, s5, s6, s7}
}

// Solve multiplies so many tiles by (D·Lᵀ)⁻¹. The square l holds the unit triangle L by rows, with D⁻¹ on its diagonal.
func (c Tiles) Solve(l []float64, width, tiles int) {
	if tiles <= 0 {
		return
	}
	out, l := c.first(tiles, width), l[:width*width]
	if vectorised {
		solveTiles[width-1](out, 8*c.Stride, &l[0], tiles)
		return
	}
	c.solveTwin(l, width, tiles)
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
