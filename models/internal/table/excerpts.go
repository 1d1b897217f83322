package table

import (
	"math"
	"slices"

	"github.com/saddle/saddle/internal/machine/pages"
	"github.com/saddle/saddle/internal/machine/panel"
	"github.com/saddle/saddle/internal/machine/simd"
)

// positions returns one more than each column's position in a set, or 0.
func (t *Table) positions(set []int) []int32 {
	positions := make([]int32, t.Width)
	for k, j := range set {
		positions[j] = int32(k + 1)
	}
	return positions
}

// Columns returns a table whose lines are a set of columns, over a selection, with each entry times the root of
// its weight. The counts are those of [Table.Squares]. It takes over the memory of old, which may be nil.
func (t *Table) Columns(s Selection, set, counts []int, old *Table) *Table {
	out := &Table{Lines: len(set), Width: len(s.Lines)}
	if old != nil {
		out.index, out.values = old.index, old.values
	}
	if t.Dense() {
		out.values = pages.Resize(out.values, out.Lines*out.Width)
		for k, i := range s.Lines {
			line, root := t.denseLine(i), math.Sqrt(s.Weights[k])
			for at, j := range set {
				out.values[at*out.Width+k] = root * line[j]
			}
		}
		return out
	}
	out.starts = make([]int, len(set)+1)
	for k, j := range set {
		out.starts[k+1] = out.starts[k] + counts[j]
	}
	entries, positions := out.starts[len(set)], t.positions(set)
	next := slices.Clone(out.starts)
	out.index, out.values = pages.Resize(out.index, entries), pages.Resize(out.values, entries)
	var chosen []int32
	for k, i := range s.Lines {
		index, values := t.sparseLine(i)
		root := math.Sqrt(s.Weights[k])
		for _, at := range choose(&chosen, index, positions) {
			cursor := &next[positions[index[at]]-1]
			out.index[*cursor], out.values[*cursor] = uint32(k), root*values[at]
			*cursor++
		}
	}
	return out
}

// choose lists the entries of a line that have a position. It has no branch to mispredict.
func choose(room *[]int32, index []uint32, positions []int32) []int32 {
	*room = pages.Resize(*room, len(index))
	chosen, n := *room, 0
	for at, j := range index {
		chosen[n] = int32(at)
		n += int(uint32(-positions[j]) >> 31)
	}
	return chosen[:n]
}

// GramWork estimates that of [Table.Gram], for a set of columns that have so many entries in the selection.
func (t *Table) GramWork(lines, size, entries int) float64 {
	square := float64(float64(size) * float64(size))
	if t.Dense() {
		return square + float64(2*entries) + float64(entries)*float64(size)/(2*tiledPerVisit)
	}
	return square + float64(lines*t.LineWork()) + float64(entries)*float64(entries)/float64(max(lines, 1))
}

// Gram sets a square, whose rows are stride apart, to the weighted products of a rising set of columns over a selection.
func (t *Table) Gram(square []float64, stride int, s Selection, set []int, stopped func(work int) bool) {
	for k := range set {
		clear(square[k*stride:][:len(set)])
	}
	if t.Dense() {
		t.denseGram(square, stride, s, set, stopped)
	} else {
		t.sparseGram(square, stride, s, set, stopped)
	}
	for k := range set {
		for l := range k {
			square[l*stride+k] += square[k*stride+l]
			square[k*stride+l] = square[l*stride+k]
		}
	}
}

// sparseGram adds up each pair's product in one triangle or the other.
func (t *Table) sparseGram(square []float64, stride int, s Selection, set []int, stopped func(work int) bool) {
	positions := t.positions(set)
	var chosen []int32
	var at []uint32
	var kept []float64
	for k, i := range s.Lines {
		index, values := t.sparseLine(i)
		work := len(index)
		if len(set) < t.Width {
			at, kept = at[:0], kept[:0]
			for _, e := range choose(&chosen, index, positions) {
				at, kept = append(at, uint32(positions[index[e]]-1)), append(kept, values[e])
			}
			index, values = at, kept
		}
		values = values[:len(index)]
		for e, j := range index {
			row, factor := square[int(j)*stride:], s.Weights[k]*values[e]
			for f := e; f < len(index); f++ {
				row[index[f]] += float64(factor * values[f])
			}
		}
		if stopped(work + len(index)*len(index)/2) {
			return
		}
	}
}

// denseGram packs a few lines at a time as tiles and as strips, whose products it sums.
func (t *Table) denseGram(square []float64, stride int, s Selection, set []int, stopped func(work int) bool) {
	const rows, strip = simd.TileRows, simd.StripWidth
	tiles := panel.Tiles(len(set))
	size := tiles * rows
	// The kernel subtracts, so the sums are negated.
	sums := simd.Tiles{Values: make([]float64, size*size), Stride: size * rows}
	left, right, line := make([]float64, size*gramDepth), make([]float64, size*gramDepth), make([]float64, size)
	for first := 0; first < len(s.Lines); first += gramDepth {
		depth := min(gramDepth, len(s.Lines)-first)
		for k := range depth {
			whole, w := t.denseLine(s.Lines[first+k]), s.Weights[first+k]
			if len(set) == t.Width {
				copy(line, whole)
			} else {
				for at, j := range set {
					line[at] = whole[j]
				}
			}
			for tile := range tiles {
				v := (*[rows]float64)(line[tile*rows:])
				l, r0, r1 := (*[rows]float64)(left[(tile*depth+k)*rows:]), (*[strip]float64)(right[(2*tile*depth+k)*strip:]), (*[strip]float64)(right[((2*tile+1)*depth+k)*strip:])
				l[0], l[1], l[2], l[3], r0[0], r0[1], r0[2], r0[3] = v[0], v[1], v[2], v[3], w*v[0], w*v[1], w*v[2], w*v[3]
				l[4], l[5], l[6], l[7], r1[0], r1[1], r1[2], r1[3] = v[4], v[5], v[6], v[7], w*v[4], w*v[5], w*v[6], w*v[7]
			}
		}
		for column := 0; column < len(set); column += strip {
			top := column / rows
			out := simd.Tiles{Values: sums.Values[top*sums.Stride+column*rows:], Stride: sums.Stride}
			out.Subtract(simd.Tiles{Values: left[top*depth*rows:], Stride: depth * rows}, right[column*depth:], strip, depth, tiles-top)
		}
		if stopped(depth * (2*size + size*size/(2*tiledPerVisit))) {
			return
		}
	}
	for k := range set {
		for l := k; l < len(set); l++ {
			square[k*stride+l] = -sums.Values[l/rows*sums.Stride+k*rows+l%rows]
		}
	}
}
