// Package panel is the dense arithmetic of a supernodal LDLᵀ: the block update, the factorisation of a panel,
// and the triangular solves. A panel is kept in the tiles that the kernels read, so it is never packed.
//
// Every entry is computed in one order, however the rows are shared among calls. So the bits are the same on any
// number of threads.
package panel

import "github.com/saddle/saddle/internal/machine/simd"

const (
	// TileRows is the number of rows in a tile.
	TileRows = simd.TileRows
	// MaxWidth is the most columns of a panel. Wider ones would need fewer passes over memory, but no longer fit the cache.
	MaxWidth = 128
	strip    = simd.StripWidth
	// cached is the number of values that stay in the second-level cache while each strip passes over them.
	cached = 16 << 10
)

// Panel is some neighbouring columns of L. Its first Width rows are the diagonal block. Its height is padded
// with zeros to whole tiles, except that a single column, which is only ever written one entry at a time, need not be.
type Panel struct {
	Values        []float64
	Width, Height int
}

// Tiles returns the number that hold so many rows.
func Tiles(rows int) int { return (rows + TileRows - 1) / TileRows }

// Size returns the number of values in a panel.
func Size(width, height int) int {
	if width == 1 {
		return height
	}
	return Tiles(height) * TileRows * width
}

// Row returns where row i starts in Values. Its entry in column k lies k·TileRows further on.
func (p *Panel) Row(i int) int { return i&^(TileRows-1)*p.Width + i&(TileRows-1) }

// from returns the tiles from one on, starting at a column.
func (p *Panel) from(tile, column int) simd.Tiles {
	return simd.Tiles{Values: p.Values[(tile*p.Width+column)*TileRows:], Stride: p.Width * TileRows}
}

// chunk returns the number of tiles that stay in the cache.
func (p *Panel) chunk() int { return min(cached/TileRows/p.Width, mostTiles) }

const mostTiles = simd.SpreadTiles

// stripAt returns the width of the strip that starts at a column, of so many.
func stripAt(column, columns int) int { return min(strip, columns-column) }

// pack appends L·D, for a strip of rows and the first len(d) columns, as the B of [simd.Tiles.Subtract].
func (p *Panel) pack(b []float64, first, rows int, d []float64) []float64 {
	last := first + rows - 1
	starts := [strip]uint32{uint32(p.Row(first)), uint32(p.Row(min(first+1, last))), uint32(p.Row(min(first+2, last))), uint32(p.Row(last))}
	simd.Tiles{Values: p.Values}.Pack(b[len(b):cap(b)], &starts, rows, d)
	return b[:len(b)+rows*len(d)]
}

// Room is the memory that one thread works in.
type Room struct {
	// Changed counts the pivots that [Room.Pivot] has changed.
	Changed int

	packed []float64
	spread *simd.Spread
}

// NewRoom returns that for panels up to a width.
func NewRoom(width int) *Room {
	if width <= 1 { // single columns need none
		return new(Room)
	}
	return &Room{packed: make([]float64, 0, (max(width, BundleWidth)+1)*(width+strip)), spread: new(simd.Spread)}
}
