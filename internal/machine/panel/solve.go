package panel

import "github.com/saddle/saddle/internal/machine/simd"

// Forward solves with the unit diagonal block for the first Width entries of x, and subtracts their
// product with the other rows from the rest. The length of x is the padded height.
func (p *Panel) Forward(x []float64) {
	top := Tiles(p.Width)
	for tile := range top {
		first := tile * TileRows
		simd.Tiles{Values: x[first:]}.Subtract(p.from(tile, 0), x, 1, first, 1)
		own, square := (*[TileRows]float64)(x[first:]), p.from(tile, first).Values
		for k := range min(TileRows, p.Width-first) {
			column, solved := (*[TileRows]float64)(square[k*TileRows:]), own[k]
			for i := k + 1; i < TileRows; i++ {
				own[i] -= float64(column[i] * solved)
			}
		}
	}
	simd.Tiles{Values: x[top*TileRows:], Stride: TileRows}.Subtract(p.from(top, 0), x, 1, p.Width, Tiles(p.Height)-top)
}

// Backward is the transpose of Forward: it solves for the first Width entries of x, given the rest.
func (p *Panel) Backward(x []float64, room *Room) {
	const lanes = simd.DotLanes
	top, sums := Tiles(p.Width), room.spread.Column(0)[:lanes*p.Width]
	clear(sums)
	p.from(top, 0).Dots(sums, x[top*TileRows:])
	for tile := top - 1; tile >= 0; tile-- {
		first := tile * TileRows
		own, square := (*[TileRows]float64)(x[first:]), p.from(tile, first).Values
		for k := min(TileRows, p.Width-first) - 1; k >= 0; k-- {
			column, sum := (*[TileRows]float64)(square[k*TileRows:]), (*[lanes]float64)(sums[(first+k)*lanes:])
			solved := own[k] - ((sum[0] + sum[2]) + (sum[1] + sum[3]))
			for i := TileRows - 1; i > k; i-- {
				solved -= float64(column[i] * own[i])
			}
			own[k] = solved
		}
		p.from(tile, 0).Dots(sums[:first*lanes], own[:])
	}
}
