package lu

import (
	"math"
	"slices"
	"sort"

	"github.com/saddle/saddle/internal/machine/pages"
)

// builder is the memory that factorising needs.
type builder struct {
	columns, rows       Lines   // of the candidates, by their place in the list
	columnLeft, rowLeft []int32 // entries that are not yet eliminated
	positionOfCandidate []int32 // or −1
	chosen, lonely      []int32
	least               float64 // the smallest pivot
	kernel
}

// Factor makes a basis from any number of candidate columns of a, and returns the column at
// each position. It leaves out those that depend on others, which it takes to be so of a pivot
// under least. A row that none covers gets the column firstUnit + row, which must be minus its
// unit vector. It fails only if the meter runs out.
func (f *Factors) Factor(a *Lines, candidates []int32, firstUnit int32, least float64) (basis []int32, ok bool) {
	m, before := len(f.positionOf), f.meter.Work
	f.begin(a, candidates, least)
	f.takeSingletons()
	if !f.eliminateKernel() {
		return nil, false
	}
	for k, c := range f.chosen {
		f.chosen[k] = candidates[c]
	}
	for i, position := range f.positionOf {
		if position < 0 {
			f.place(int32(i), -1)
			f.chosen = append(f.chosen, firstUnit+int32(i))
		}
	}
	f.lowerColumns.renumber(f.positionOf)
	f.upperRows.renumber(f.positionOfCandidate)
	f.lowerRows.Transpose(&f.lowerColumns, m)
	f.upperColumns.Transpose(&f.upperRows, m)
	f.busyColumns, f.busyRows = f.lowerColumns.appendBusy(f.busyColumns[:0]), f.lowerRows.appendBusy(f.busyRows[:0])
	slices.Reverse(f.busyRows)
	f.emptyColumns = sort.SearchInts(f.upperColumns.ends, 1) - 1
	f.meter.Add(30*m + 8*len(f.columns.Entries) + 4*(len(f.lowerRows.Entries)+len(f.upperRows.Entries)))
	// Whoever refactorises also computes their values anew.
	f.madeFor, f.updateWork = f.meter.Work-before+int64(len(a.Entries)+4*a.Len()), 0
	return f.chosen, true
}

func (f *Factors) begin(a *Lines, candidates []int32, least float64) {
	m, entries := len(f.positionOf), 0
	for _, j := range candidates {
		entries += len(a.At(j))
	}
	f.columns.Reserve(len(candidates), entries)
	f.upperRows.Reserve(m, entries)
	f.lowerColumns.Reserve(m, entries/4)
	f.reset()
	f.rowAt, f.inverses, f.chosen, f.least = f.rowAt[:0], f.inverses[:0], pages.Resize(f.chosen, len(f.positionOf))[:0], least
	f.columnLeft, f.positionOfCandidate = pages.Resize(f.columnLeft, len(candidates)), pages.Resize(f.positionOfCandidate, len(candidates))
	for c, j := range candidates {
		f.columns.Entries = append(f.columns.Entries, a.At(j)...)
		f.columns.End()
		f.columnLeft[c], f.positionOfCandidate[c] = int32(len(a.At(j))), -1
	}
	f.rows.Transpose(&f.columns, len(f.positionOf))
	f.rowLeft = pages.Resize(f.rowLeft, m)
	for i := range int32(len(f.positionOf)) {
		f.rowLeft[i], f.positionOf[i] = int32(len(f.rows.At(i))), -1
	}
}

// place gives a row the next position, and ends that position's lines in both triangles.
func (f *Factors) place(row int32, pivot float64) {
	f.positionOf[row], f.rowAt, f.inverses = int32(len(f.rowAt)), append(f.rowAt, row), append(f.inverses, 1/pivot)
	f.lowerColumns.End()
	f.upperRows.End()
}

func (f *Factors) choose(row, candidate int32, pivot float64) {
	f.positionOfCandidate[candidate], f.chosen = int32(len(f.chosen)), append(f.chosen, candidate)
	f.place(row, pivot)
}

func (f *Factors) rowOpen(e Entry) bool    { return f.positionOf[e.Index] < 0 }
func (f *Factors) columnOpen(e Entry) bool { return f.positionOfCandidate[e.Index] < 0 }

// takeSingletons pivots on each column, and then each row, that has one entry left. That
// changes no other entry, and is most of an LP's basis.
func (f *Factors) takeSingletons() {
	lonely := singletons(f.lonely, f.columnLeft)
	for k := 0; k < len(lonely); k++ {
		c := lonely[k]
		at := slices.IndexFunc(f.columns.At(c), f.rowOpen)
		if at < 0 || math.Abs(f.columns.At(c)[at].Value) < f.least {
			continue
		}
		pivot := f.columns.At(c)[at]
		for _, e := range f.rows.At(pivot.Index) {
			if e.Index != c && f.columnOpen(e) {
				f.upperRows.Entries = append(f.upperRows.Entries, e)
				if f.columnLeft[e.Index]--; f.columnLeft[e.Index] == 1 {
					lonely = append(lonely, e.Index)
				}
			}
		}
		f.choose(pivot.Index, c, pivot.Value)
	}
	lonely = singletons(lonely, f.rowLeft)
	for k := 0; k < len(lonely); k++ {
		i := lonely[k]
		at := slices.IndexFunc(f.rows.At(i), f.columnOpen)
		if f.positionOf[i] >= 0 || at < 0 || math.Abs(f.rows.At(i)[at].Value) < f.least {
			continue
		}
		pivot := f.rows.At(i)[at]
		for _, e := range f.columns.At(pivot.Index) {
			if e.Index != i && f.rowOpen(e) {
				f.lowerColumns.Entries = append(f.lowerColumns.Entries, Entry{e.Index, e.Value / pivot.Value})
				if f.rowLeft[e.Index]--; f.rowLeft[e.Index] == 1 {
					lonely = append(lonely, e.Index)
				}
			}
		}
		f.choose(i, pivot.Index, pivot.Value)
	}
	f.lonely = lonely
}

func singletons(list, counts []int32) []int32 {
	list = pages.Resize(list, len(counts))[:0]
	for k, n := range counts {
		if n == 1 {
			list = append(list, int32(k))
		}
	}
	return list
}
