package layout

import "github.com/saddle/saddle/internal/machine/pages"

// Permute returns a copy of A with its rows and columns in the given orders.
func (a *CSR) Permute(rows, cols Order) *CSR {
	position := cols.Inverse()
	b := &compressed[int]{a.cols, make([]int, 1, len(rows)+1), make([]int, 0, len(a.values)), make([]float64, 0, len(a.values))}
	for _, i := range rows {
		columns, values := a.row(int(i))
		for _, j := range columns {
			b.columns = append(b.columns, int(position[j]))
		}
		b.starts, b.values = append(b.starts, len(b.columns)), append(b.values, values...)
	}
	return chunked(b)
}

// Transpose returns Aᵀ without its zeros.
func (a *CSR) Transpose() *CSR { return chunked(transpose[int](&a.compressed)) }

func transpose[I int | uint32](a *compressed[int]) *compressed[I] {
	m, n := max(len(a.starts)-1, 0), a.cols
	next := a.columnCursors()
	columns, values := pages.Make[I](next[n+1]), pages.Make[float64](next[n+1])
	for i := range m {
		given, entries := a.row(i)
		for k, j := range given {
			if v := entries[k]; v != 0 {
				at := next[j+1]
				columns[at], values[at], next[j+1] = I(i), v, at+1
			}
		}
	}
	return &compressed[I]{m, next[:n+1], columns, values}
}

// columnCursors returns a list whose entry j + 1 is where the nonzeros of column j start in the transpose, and whose last is their
// number. Once each cursor has moved to its column's end, the list holds the transpose's row pointers.
func (a *compressed[I]) columnCursors() []int {
	next := pages.Make[int](a.cols + 2)
	for k, j := range a.columns {
		next[j+2] += oneIf(a.values[k] != 0)
	}
	for j := range a.cols {
		next[j+2] += next[j+1]
	}
	return next
}
