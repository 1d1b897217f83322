package panel

// An Update subtracts L·D·Lᵀ, for some rows of an earlier panel L, from a later one.
type Update struct {
	From Panel
	D    []float64
	// Rows names each row of From. Those from First up to End are columns of the later panel.
	Rows       []int32
	First, End int
	// Only the rows from Lo up to Hi are updated.
	Lo, Hi int
}

// Subtract applies an update. The panel's first column is named column, and where gives [Panel.Row] by name.
// It may spoil the entries above the diagonal.
func (p *Panel) Subtract(u *Update, column int32, where []int32, room *Room) {
	columns, depth := u.End-u.First, len(u.D)
	b := room.packed[:0]
	for j := 0; j < columns; j += stripAt(j, columns) {
		b = u.From.pack(b, u.First+j, stripAt(j, columns), u.D)
	}
	aligned, shift := p.aligned(u, column, where)
	for lo, chunk := u.Lo, u.From.chunk(); lo < u.Hi; {
		hi := min((lo/TileRows+chunk)*TileRows, u.Hi)
		if !aligned {
			room.spread.Aim(u.Rows[lo:hi], where)
		}
		for j := 0; j < columns && u.First+j < hi; j += strip {
			width, top := stripAt(j, columns), max(lo, u.First+j)
			names, factors, tile := u.Rows[u.First+j:][:width], b[j*depth:], top/TileRows
			if aligned {
				p.from(tile+shift, int(names[0]-column)).Subtract(u.From.from(tile, 0), factors, width, depth, Tiles(hi)-tile)
				continue
			}
			var offsets [strip]int
			for k, name := range names {
				offsets[k] = int(name-column) * TileRows
			}
			room.spread.Multiply(u.From.from(tile, 0), factors, width, depth, Tiles(hi)-tile)
			room.spread.Scatter(p.Values, &offsets, width, top%TileRows, top-lo)
		}
		lo = hi
	}
}

// SubtractColumn is Subtract for an update from a single column.
func (p *Panel) SubtractColumn(u *Update, column int32, where []int32) {
	names, values, pivot := u.Rows[:u.Hi], u.From.Values[:u.Hi], u.D[0]
	at := func(k int) []float64 { return p.Values[int(names[k]-column)*TileRows:] }
	k, end := u.First, min(u.End, u.Hi)
	for ; k+1 < end; k += 2 {
		out0, out1, factor0, factor1 := at(k), at(k+1), values[k]*pivot, values[k+1]*pivot
		for i := max(k, u.Lo); i < len(names); i++ {
			row := where[names[i]]
			out1[row] -= float64(values[i] * factor1)
			out0[row] -= float64(values[i] * factor0)
		}
	}
	if k < end {
		out, factor := at(k), values[k]*pivot
		for i := max(k, u.Lo); i < len(names); i++ {
			out[where[names[i]]] -= float64(values[i] * factor)
		}
	}
}

// SubtractFromColumn takes a column of L·D·Lᵀ off sums, which is by name. The names are those of the panel's
// last rows, and the first of them is the column's.
func (p *Panel) SubtractFromColumn(sums []float64, names []int32, d []float64, room *Room) {
	lo := p.Height - len(names)
	b := p.pack(room.packed[:0], lo, 1, d)
	for len(names) > 0 {
		tile := lo / TileRows
		hi := min((tile+mostTiles)*TileRows, p.Height)
		room.spread.Multiply(p.from(tile, 0), b, 1, len(d), Tiles(hi)-tile)
		for i, v := range room.spread.Column(0)[lo%TileRows:][:hi-lo] {
			sums[names[i]] -= v
		}
		names, lo = names[hi-lo:], hi
	}
}

// aligned reports whether the update's tiles fall on whole tiles of p, and how much further down those are.
func (p *Panel) aligned(u *Update, column int32, where []int32) (aligned bool, shift int) {
	first, last := int(u.Rows[u.First]-column), len(u.Rows)-1
	if (first-u.First)%TileRows != 0 {
		return false, 0
	}
	return int(where[u.Rows[last]]) == p.Row(first+last-u.First) && first+len(u.Rows)-u.First == p.Height, (first - u.First) / TileRows
}
