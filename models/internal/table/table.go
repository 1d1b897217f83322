// Package table holds a fit's features for methods that take one line at a time. A line is a row of the
// features, or in a table of [Table.Columns] one of their columns.
package table

import (
	"github.com/saddle/saddle/internal/machine/panel"
	"github.com/saddle/saddle/internal/machine/simd"
)

// Table is a dense or a sparse matrix. It is never changed, so it is safe for concurrent use.
type Table struct {
	Lines, Width int
	// A dense table has only values. In a sparse one each line's indexes differ, and are below Width. They may be in any order.
	starts []int
	index  []uint32
	values []float64
}

// Dense reports whether every entry is stored.
func (t *Table) Dense() bool { return t.starts == nil }

// Entries counts those that are stored.
func (t *Table) Entries() int { return len(t.values) }

// Work returns that of a pass over every line.
func (t *Table) Work() int {
	if t.Dense() {
		return t.Entries()/DensePerVisit + lineWork*t.Lines
	}
	return t.Entries() + lineWork*t.Lines
}

// LineWork returns the mean for one line.
func (t *Table) LineWork() int { return t.Work() / max(t.Lines, 1) }

func (t *Table) denseLine(i int) []float64 { return t.values[i*t.Width:][:t.Width] }

func (t *Table) sparseLine(i int) ([]uint32, []float64) {
	lo, hi := t.starts[i], t.starts[i+1]
	return t.index[lo:hi], t.values[lo:hi]
}

// Dot returns the product of line i with x.
func (t *Table) Dot(i int, x []float64) (sum float64) {
	x = x[:t.Width]
	if t.Dense() {
		return panel.Dot(t.denseLine(i), x)
	}
	for lo, end := t.starts[i], t.starts[i+1]; lo < end; lo += panel.LongestCall {
		hi := min(lo+panel.LongestCall, end)
		sum += simd.SparseInner(t.values[lo:hi], t.index[lo:hi], x)
	}
	return sum
}

// AddTo adds alpha times line i to y.
func (t *Table) AddTo(y []float64, alpha float64, i int) {
	y = y[:t.Width]
	if t.Dense() {
		panel.AddScaled(y, alpha, t.denseLine(i))
		return
	}
	for lo, end := t.starts[i], t.starts[i+1]; lo < end; lo += panel.LongestCall {
		hi := min(lo+panel.LongestCall, end)
		simd.SparseAddScaled(y, alpha, t.values[lo:hi], t.index[lo:hi])
	}
}

// Square returns the product of line i with itself.
func (t *Table) Square(i int) float64 {
	if t.Dense() {
		return panel.Dot(t.denseLine(i), t.denseLine(i))
	}
	_, values := t.sparseLine(i)
	return panel.Dot(values, values)
}

// A Selection is some lines, each with a positive weight.
type Selection struct {
	Lines   []int
	Weights []float64
}

// Select returns the lines whose weights are not 0. Nil weights are all 1.
func (t *Table) Select(weights []float64) Selection {
	s := Selection{make([]int, 0, t.Lines), make([]float64, 0, t.Lines)}
	for i := range t.Lines {
		w := 1.0
		if weights != nil {
			w = weights[i]
		}
		if w > 0 {
			s.Lines, s.Weights = append(s.Lines, i), append(s.Weights, w)
		}
	}
	return s
}

// Products sets dst to the product of each of some lines with x, and returns the work.
func (t *Table) Products(dst []float64, lines []int, x []float64) (work int) {
	x = x[:t.Width]
	if t.Dense() {
		var support []uint32
		var values []float64
		for j, v := range x {
			if v != 0 {
				support, values = append(support, uint32(j)), append(values, v)
			}
		}
		if len(support) < min(t.Width/DensePerVisit, panel.LongestCall) {
			for k, i := range lines {
				dst[k] = simd.SparseInner(values, support, t.denseLine(i))
			}
			return t.Width + len(lines)*(len(support)+lineWork)
		}
	}
	for k, i := range lines {
		dst[k] = t.Dot(i, x)
	}
	return len(lines) * t.LineWork()
}

// Combine sets dst to the sum of some lines, each times its factor.
func (t *Table) Combine(dst []float64, lines []int, factors []float64) {
	clear(dst)
	for k, i := range lines {
		if factors[k] != 0 {
			t.AddTo(dst, factors[k], i)
		}
	}
}

// Squares returns each column's weighted sum of squares over a selection, and the entries that it has there.
func (t *Table) Squares(s Selection) (squares []float64, counts []int) {
	squares, counts = make([]float64, t.Width), make([]int, t.Width)
	if t.Dense() {
		for k, i := range s.Lines {
			panel.AddSquares(squares, s.Weights[k], t.denseLine(i))
		}
		for j := range counts {
			counts[j] = len(s.Lines)
		}
		return squares, counts
	}
	for k, i := range s.Lines {
		index, values := t.sparseLine(i)
		for at, j := range index {
			squares[j] += float64(s.Weights[k] * values[at] * values[at])
			counts[j]++
		}
	}
	return squares, counts
}
