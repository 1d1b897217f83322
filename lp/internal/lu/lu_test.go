package lu_test

import (
	"math"
	"testing"

	"github.com/saddle/saddle/internal/engine/effort"
	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/lp/internal/lu"
)

// The candidates are too few, too many, and repeated, and then columns are exchanged.
func TestSolvesInvertTheBasis(t *testing.T) {
	for seed := range uint64(40) {
		r := corpus.Random(seed)
		m := 1 + r.IntN(700)
		var a lu.Lines
		a.Reset()
		for range 2 * m {
			for _, i := range r.Perm(m)[:min(m, 1+r.IntN(4))] {
				a.Entries = append(a.Entries, lu.Entry{Index: int32(i), Value: float64(1+r.IntN(3)) * math.Copysign(1, corpus.Uniform(r))})
			}
			a.End()
		}
		var candidates []int32
		for i := range m {
			a.Entries = append(a.Entries, lu.Entry{Index: int32(i), Value: -1})
			a.End()
			for range r.IntN(2 + int(seed%3)) {
				candidates = append(candidates, int32(r.IntN(2*m)))
			}
		}
		f := lu.New(m, &effort.Meter{Ctx: t.Context(), Budget: math.MaxInt64})
		basis, _ := f.Factor(&a, candidates, int32(2*m), 1e-6)
		column, row, spare := lu.NewVector(m, 1e-14), lu.NewVector(m, 1e-14), lu.NewVector(m, 1e-14)
		for step := 0; step < 60 || m > 500 && step < 160; step++ { // sparse solves pass over the updates only once those are many
			j, k := int32(r.IntN(3*m)), int32(r.IntN(m))
			column.Clear()
			column.AddLine(1, a.At(j))
			f.FTRANEntering(column)
			row.Clear()
			f.BTRANLeaving(row, k)
			checkSolves(t, &a, basis, j, k, column, row)
			for _, k := range column.Index {
				if size := math.Abs(column.Values[k]); size > 0.5 && size < 4 {
					if step%2 == 0 {
						spare.AddLine(1, a.At(j))
						f.Enter(spare)
					}
					f.Update(k, column.Values[k])
					basis[k] = j
					break
				}
			}
		}
	}
}

func checkSolves(t *testing.T, a *lu.Lines, basis []int32, j, k int32, column, row *lu.Vector) {
	t.Helper()
	residual, size := make([]float64, len(basis)), 1.0
	for position := range basis {
		size = max(size, math.Abs(column.Values[position]), math.Abs(row.Values[position]))
	}
	for _, e := range a.At(j) {
		residual[e.Index] = -e.Value
	}
	for position, b := range basis {
		product := map[bool]float64{true: -1}[position == int(k)]
		for _, e := range a.At(b) {
			residual[e.Index] += e.Value * column.Values[position]
			product += e.Value * row.Values[e.Index]
		}
		residual = append(residual, product)
	}
	for _, v := range residual {
		if !(math.Abs(v) <= 1e-8*size) {
			t.Fatalf("with %d rows, a residual is %v", len(basis), v)
		}
	}
}
