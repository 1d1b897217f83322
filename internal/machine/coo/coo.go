// Package coo collects matrix entries in any order, and sorts them into rows.
package coo

import (
	"iter"
	"sort"

	"github.com/saddle/saddle/internal/machine/pages"
)

// Entry is one value with its place.
type Entry struct {
	Row, Col uint32
	Value    float64
}

// Transposed returns the entry's mirror image.
func (e Entry) Transposed() Entry { return Entry{e.Col, e.Row, e.Value} }

// List is a sequence of entries. It grows by chunks, so that it never copies.
type List struct {
	chunks [][]Entry
	n      int
}

// Len returns the number of entries.
func (l *List) Len() int { return l.n }

// Add appends an entry.
func (l *List) Add(row, col int, value float64) {
	const smallest, largest = 64, 1 << 15
	last := len(l.chunks) - 1
	if last < 0 || len(l.chunks[last]) == cap(l.chunks[last]) {
		l.chunks = append(l.chunks, pages.Make[Entry](min(max(l.n, smallest), largest))[:0])
		last++
	}
	l.chunks[last] = append(l.chunks[last], Entry{uint32(row), uint32(col), value})
	l.n++
}

// All yields the entries in the order that they were added.
func (l *List) All(yield func(Entry) bool) {
	for _, chunk := range l.chunks {
		for _, e := range chunk {
			if !yield(e) {
				return
			}
		}
	}
}

// Mirrored yields each entry, and the mirror image of each that is off the diagonal.
func (l *List) Mirrored(yield func(Entry) bool) {
	for e := range l.All {
		if !yield(e) || e.Row != e.Col && !yield(e.Transposed()) {
			return
		}
	}
}

// Rows is a matrix in compressed sparse row form.
type Rows struct {
	Starts, Columns []int
	Values          []float64
}

// Compress sorts the entries into rows, and each row by column. Repeats add up
// in the order given, and zeros are dropped. It goes through entries twice.
func Compress(rows int, entries iter.Seq[Entry]) Rows {
	next := make([]int, rows+2) // next[i+1] moves from the start of row i to its end
	for e := range entries {
		next[e.Row+2]++
	}
	for i := range rows {
		next[i+2] += next[i+1]
	}
	a := Rows{next[:rows+1], pages.Make[int](next[rows+1]), pages.Make[float64](next[rows+1])}
	for e := range entries {
		k := next[e.Row+1]
		a.Columns[k], a.Values[k], next[e.Row+1] = int(e.Col), e.Value, k+1
	}
	a.merge()
	return a
}

func (a *Rows) merge() {
	k, kept := 0, 0
	for i, end := range a.Starts {
		if !sort.IntsAreSorted(a.Columns[k:end]) {
			sort.Stable(row{a.Columns[k:end], a.Values[k:end]})
		}
		for k < end {
			j, total := a.Columns[k], 0.0
			for ; k < end && a.Columns[k] == j; k++ {
				total += a.Values[k]
			}
			if total != 0 {
				a.Columns[kept], a.Values[kept] = j, total
				kept++
			}
		}
		a.Starts[i] = kept
	}
	a.Columns, a.Values = a.Columns[:kept], a.Values[:kept]
}

type row struct {
	columns []int
	values  []float64
}

func (r row) Len() int           { return len(r.columns) }
func (r row) Less(i, j int) bool { return r.columns[i] < r.columns[j] }
func (r row) Swap(i, j int) {
	r.columns[i], r.columns[j] = r.columns[j], r.columns[i]
	r.values[i], r.values[j] = r.values[j], r.values[i]
}
