package layout

import (
	"slices"

	"github.com/saddle/saddle/internal/machine/coo"
	"github.com/saddle/saddle/internal/machine/pages"
	"github.com/saddle/saddle/internal/machine/ranks"
)

// PackAcross is PackPair for a matrix whose rows lie on several ranks, of which a holds this one's. Each
// rank also gets the rows of Aᵀ that the cuts give it, so no product is split between ranks. The orders
// are those of the rank's own rows and columns.
func (a *CSR) PackAcross(g *ranks.Group, columnCuts ranks.Cuts) *Pair {
	m, _ := a.Dims()
	rowCuts, rows := g.Cuts(m), arrange(a.rowLengths())
	transposed := a.transposeAcross(g, rows.order, rowCuts, columnCuts)
	cols := arrange(transposed.rowLengths())
	p := &Pair{Rows: rows.order, Cols: cols.order}
	p.Backward, _ = packStrip(g, transposed, cols, rowCuts, nil)
	p.Forward, p.Columns = packStrip(g, &a.compressed, rows, columnCuts, cols.order.Inverse())
	return p
}

// transposeAcross returns this rank's rows of Aᵀ. It numbers each rank's rows of A in packed order.
func (a *CSR) transposeAcross(g *ranks.Group, order Order, rowCuts, columnCuts ranks.Cuts) *compressed[int] {
	firstRow := rowCuts[g.Rank()]
	lo, hi := columnCuts.Of(g.Rank())
	received := coo.Route(g, columnCuts, func(yield func(coo.Entry) bool) {
		for position, i := range order {
			columns, values := a.row(int(i))
			for k, j := range columns {
				if values[k] != 0 && !yield(coo.Entry{Row: uint32(j), Col: uint32(firstRow + position), Value: values[k]}) {
					return
				}
			}
		}
	})
	t := coo.Compress(hi-lo, received)
	return &compressed[int]{rowCuts.Total(), t.Starts, t.Columns, t.Values}
}

// packStrip packs a rank's rows, with its ghost columns after its own. If not nil, places says where each own column goes.
func packStrip(g *ranks.Group, a *compressed[int], l arrangement, cuts ranks.Cuts, places Order) (*Packed, *ranks.Numbering) {
	numbering := g.Number(cuts, slices.Values(a.columns))
	local := &compressed[uint32]{numbering.Len(), a.starts, pages.Make[uint32](len(a.columns)), a.values}
	for k, j := range a.columns {
		if j = numbering.Local(j); j < len(places) {
			j = int(places[j])
		}
		local.columns[k] = uint32(j)
	}
	packed := pack(local, l, nil)
	packed.Halo = g.NewHalo(numbering, places)
	return packed, numbering
}

func (a *compressed[I]) rowLengths() []uint32 {
	lengths := make([]uint32, max(len(a.starts)-1, 0))
	for i := range lengths {
		_, values := a.row(i)
		for _, v := range values {
			if v != 0 {
				lengths[i]++
			}
		}
	}
	return lengths
}
