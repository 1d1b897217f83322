package panel

// BundleWidth is the most columns of a [Bundle].
const BundleWidth = 16

// A Bundle gathers narrow updates of one panel. It pads them with zeros to all of that panel's rows, and so makes one
// wide update of them, which needs no scatter.
type Bundle struct {
	Panel
	d []float64
}

// Reset readies an empty bundle for a panel of a height.
func (b *Bundle) Reset(height int) {
	size := Size(BundleWidth, height)
	if size > cap(b.Values) {
		b.Values = make([]float64, size, size+size/2)
	}
	b.Panel = Panel{Values: b.Values[:size], Width: BundleWidth, Height: height}
}

// Free returns the number of columns that it has room for.
func (b *Bundle) Free() int { return BundleWidth - len(b.d) }

// Add takes in an update's columns. Where gives the bundle's [Panel.Row] by name.
func (b *Bundle) Add(u *Update, where []int32) {
	out, width := b.Values[len(b.d)*TileRows:], len(u.D)
	b.d = append(b.d, u.D...)
	if names := u.Rows[u.First:]; width == 1 {
		for i, v := range u.From.Values[u.First:][:len(names)] {
			out[where[names[i]]] = v
		}
		return
	}
	for i := u.First; i < len(u.Rows); i++ {
		from, to := u.From.Values[u.From.Row(i):], out[where[u.Rows[i]]:]
		for k := 0; k < width*TileRows; k += TileRows {
			to[k] = from[k]
		}
	}
}

// SubtractBundle applies a bundle to the rows from lo up to hi, and empties it. The rows are the names of the panel's own.
func (p *Panel) SubtractBundle(b *Bundle, rows []int32, lo, hi int, where []int32, room *Room) {
	if len(b.d) > 0 {
		p.Subtract(&Update{From: b.Panel, D: b.d, Rows: rows, End: p.Width, Lo: lo, Hi: hi}, rows[0], where, room)
		clear(b.Values)
		b.d = b.d[:0]
	}
}
