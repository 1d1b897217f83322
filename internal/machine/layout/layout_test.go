package layout_test

import (
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/saddle/saddle/internal/machine/layout"
	"github.com/saddle/saddle/internal/machine/team"
	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/sparse"
)

// The shapes give short rows, long ones, and ones that are dense.
func TestPackingKeepsEveryEntry(t *testing.T) {
	alone := team.New(1)
	defer alone.Close()
	for _, shape := range [][3]int{{1, 1, 1}, {700, 300, 3}, {30, 900, 200}, {90, 80, 80}} {
		a := corpus.Matrix(corpus.Random(1), shape[0], shape[1], shape[2])
		pair, err := (*layout.CSR)(a).PackPair(t.Context(), alone)
		if err != nil {
			t.Fatal(err)
		}
		forward, backward, want := mat.NewDense(shape[0], shape[1], nil), mat.NewDense(shape[1], shape[0], nil), mat.DenseCopyOf(a)
		unpack := func(dst *mat.Dense, p *layout.Packed, rows, cols layout.Order) {
			entries := p.Unpack()
			for i := range dst.RawMatrix().Rows {
				for _, e := range entries.Row(i) {
					dst.RawRowView(rows.At(i))[cols.At(int(e.Column))] += e.Value
				}
			}
		}
		unpack(forward, pair.Forward, pair.Rows, pair.Cols)
		unpack(backward, pair.Backward, pair.Cols, pair.Rows)
		if !mat.Equal(forward, want) || !mat.Equal(backward, want.T()) || !mat.Equal((*sparse.CSR)((*layout.CSR)(a).Transpose()), want.T()) {
			t.Errorf("%v: an entry is wrong", shape)
		}
	}
}
