package panel

import "math"

// Pivot returns a pivot that has the sign of least, and is no smaller. Exactly, those of a quasi-definite matrix
// already are. Rounding can leave one in doubt, and iterative refinement then corrects the change.
func (r *Room) Pivot(pivot, least float64) float64 {
	if (pivot >= least) == (least > 0) || pivot == least {
		return pivot
	}
	r.Changed++
	return math.Copysign(max(math.Abs(pivot), math.Abs(least)), least)
}

// FactorTop turns the diagonal block into L and D, and solves for the rows in the first so many tiles, which
// must cover that block. On entry d holds each least pivot. The room then holds what SolveTiles needs.
func (p *Panel) FactorTop(d []float64, tiles int, room *Room) {
	b := room.packed[:0]
	for k := 0; k < p.Width; k += stripAt(k, p.Width) {
		width, tile, start := stripAt(k, p.Width), k/TileRows, len(b)
		b = p.pack(b, k, width, d[:k])
		columns := p.from(tile, k)
		columns.Subtract(p.from(tile, 0), b[start:], width, k, tiles-tile)
		l := b[len(b):][:width*width]
		room.factorSquare(l, d[k:][:width], columns.Values[k%TileRows:])
		columns.Solve(l, width, tiles-tile)
		b = b[:len(b)+len(l)]
	}
}

// factorSquare finds the LDLᵀ of the square at the start of a tile, in the form that [simd.Tiles.Solve] takes.
func (r *Room) factorSquare(l, d, tile []float64) {
	width := len(d)
	for i := range width {
		var row [strip]float64 // of L·D
		for k := range i + 1 {
			x := tile[k*TileRows+i]
			for j, earlier := range row[:k] {
				x -= float64(earlier * l[k*width+j])
			}
			if k < i {
				row[k], l[i*width+k] = x, x*l[k*width+k]
			} else {
				d[i] = r.Pivot(x, d[i])
				l[i*width+i] = 1 / d[i]
			}
		}
	}
}

// SolveTiles solves for the rows in the tiles from lo up to hi, with the room that FactorTop has used.
func (p *Panel) SolveTiles(lo, hi int, room *Room) {
	for ; lo < hi; lo += p.chunk() {
		tiles, b := min(p.chunk(), hi-lo), room.packed[:cap(room.packed)]
		for k := 0; k < p.Width; k += stripAt(k, p.Width) {
			width, columns := stripAt(k, p.Width), p.from(lo, k)
			columns.Subtract(p.from(lo, 0), b, width, k, tiles)
			columns.Solve(b[k*width:], width, tiles)
			b = b[(k+width)*width:]
		}
	}
}

// Factor is FactorTop and SolveTiles for the whole panel.
func (p *Panel) Factor(d []float64, room *Room) {
	top := min(max(Tiles(p.Width), p.chunk()), Tiles(p.Height))
	p.FactorTop(d, top, room)
	p.SolveTiles(top, Tiles(p.Height), room)
}
