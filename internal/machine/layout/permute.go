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
func (a *CSR) Transpose() *CSR {
	m, n := a.Dims()
	_, lengths := a.lengths()
	next := make([]int, n+2) // next[j+1] moves from the start of column j to its end
	for j, length := range lengths {
		next[j+2] = next[j+1] + int(length)
	}
	t := &compressed[int]{cols: m, starts: next[:n+1], columns: pages.Make[int](next[n+1]), values: pages.Make[float64](next[n+1])}
	for i := range m {
		columns, values := a.row(i)
		for k, j := range columns {
			if v := values[k]; v != 0 {
				at := next[j+1]
				t.columns[at], t.values[at], next[j+1] = i, v, at+1
			}
		}
	}
	return chunked(t)
}
