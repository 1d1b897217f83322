package table

import (
	"errors"
	"math"

	"github.com/saddle/saddle/internal/machine/coo"
	"github.com/saddle/saddle/internal/machine/layout"
	"github.com/saddle/saddle/internal/machine/memory"
	"github.com/saddle/saddle/internal/machine/pages"
	"github.com/saddle/saddle/internal/machine/panel"
	"github.com/saddle/saddle/sparse"
)

// New returns the rows of a matrix. It shares the values if it can.
func New(a *sparse.CSR) (*Table, error) {
	rows, cols := a.Dims()
	starts, columns, values := (*layout.CSR)(a).Arrays()
	t, whole := &Table{Lines: rows, Width: cols, values: values}, int64(rows)*int64(cols)
	ordered := inOrder(starts, columns)
	if !ordered && repeats(starts, columns, cols) {
		if err := memory.Check(16 * int64(len(values))); err != nil {
			return nil, err
		}
		sorted := coo.Compress(rows, func(yield func(coo.Entry) bool) {
			a.DoNonZero(func(i, j int, v float64) { yield(coo.Entry{Row: uint32(i), Col: uint32(j), Value: v}) })
		})
		starts, columns, t.values, ordered = sorted.Starts, sorted.Columns, sorted.Values, true
	}
	switch entries := int64(len(columns)); {
	case entries == whole && ordered:
	case denseFrom*entries >= whole:
		if err := memory.Check(8 * whole); err != nil {
			return nil, err
		}
		values, t.values = t.values, pages.Make[float64](rows*cols)
		for i := range rows {
			line := t.denseLine(i)
			for k := starts[i]; k < starts[i+1]; k++ {
				line[columns[k]] = values[k]
			}
		}
	default:
		if err := memory.Check(4 * entries); err != nil {
			return nil, err
		}
		t.starts, t.index = starts, pages.Make[uint32](len(columns))
		for k, j := range columns {
			t.index[k] = uint32(j)
		}
	}
	return t, nil
}

// repeats reports whether some row has a column twice.
func repeats(starts, columns []int, cols int) bool {
	lastEnd := make([]int, cols) // of the last row that has each column
	for i, end := range starts[1:] {
		for _, j := range columns[starts[i]:end] {
			if lastEnd[j] == end {
				return true
			}
			lastEnd[j] = end
		}
	}
	return false
}

func inOrder(starts, columns []int) bool {
	for i, end := range starts[1:] {
		last := -1
		for _, j := range columns[starts[i]:end] {
			if j <= last {
				return false
			}
			last = j
		}
	}
	return true
}

// Centred returns a table with the mean over a selection taken off each column that is dense or over half full,
// and what was taken off each. Any other column is already far from parallel to a column of ones.
func (t *Table) Centred(s Selection) (centred *Table, means []float64, err error) {
	means, full, total := make([]float64, t.Width), make([]float64, t.Width), 0.0
	t.Combine(means, s.Lines, s.Weights)
	for k, i := range s.Lines {
		total += s.Weights[k]
		if !t.Dense() {
			index, _ := t.sparseLine(i)
			for _, j := range index {
				full[j] += s.Weights[k]
			}
		}
	}
	var listed []uint32
	for j := range means {
		means[j] /= total
		switch {
		case !t.Dense() && 2*full[j] <= total:
			means[j] = 0
		case !(math.Abs(means[j]) <= math.MaxFloat64/2):
			return nil, nil, errors.New("the features are too large to centre")
		case means[j] != 0:
			listed = append(listed, uint32(j))
		}
	}
	if listed == nil {
		return t, means, nil
	}
	if !t.Dense() {
		centred, err = t.shifted(means, listed)
		return centred, means, err
	}
	if err := memory.Check(8 * int64(t.Entries())); err != nil {
		return nil, nil, err
	}
	centred = &Table{Lines: t.Lines, Width: t.Width, values: pages.Make[float64](t.Entries())}
	for i := range t.Lines {
		copy(centred.denseLine(i), t.denseLine(i))
		panel.AddScaled(centred.denseLine(i), -1, means)
	}
	return centred, means, nil
}

// shifted returns a sparse table less the means, which are 0 but in the listed columns.
func (t *Table) shifted(means []float64, listed []uint32) (*Table, error) {
	most := t.Entries() + t.Lines*len(listed)
	for _, j := range t.index {
		if means[j] != 0 {
			most--
		}
	}
	if err := memory.Check(12 * int64(most)); err != nil {
		return nil, err
	}
	out := &Table{t.Lines, t.Width, make([]int, 1, t.Lines+1), pages.Make[uint32](most)[:0], pages.Make[float64](most)[:0]}
	add := func(j uint32, v float64) {
		out.index, out.values = append(out.index, j), append(out.values, v-means[j])
	}
	lastLine := make([]int, t.Width) // that has each column, counted from 1
	for i := range t.Lines {
		index, values := t.sparseLine(i)
		for k, j := range index {
			add(j, values[k])
			lastLine[j] = i + 1
		}
		for _, j := range listed {
			if lastLine[j] != i+1 {
				add(j, 0)
			}
		}
		out.starts = append(out.starts, len(out.index))
	}
	return out, nil
}

// CSR returns the table with each line times its factor, and if asked with a column of ones after the others.
func (t *Table) CSR(factors []float64, ones bool) (*sparse.CSR, error) {
	most, width := t.Entries()+t.Lines, t.Width
	if err := memory.Check(16 * int64(most)); err != nil {
		return nil, err
	}
	starts, columns, values := make([]int, 1, t.Lines+1), make([]int, 0, most), make([]float64, 0, most)
	for i, factor := range factors {
		add := func(j int, v float64) {
			if v != 0 && factor != 0 {
				columns, values = append(columns, j), append(values, factor*v)
			}
		}
		if t.Dense() {
			for j, v := range t.denseLine(i) {
				add(j, v)
			}
		} else {
			for k := t.starts[i]; k < t.starts[i+1]; k++ {
				add(int(t.index[k]), t.values[k])
			}
		}
		if ones {
			add(t.Width, 1)
			width = t.Width + 1
		}
		starts = append(starts, len(columns))
	}
	return sparse.NewCSR(t.Lines, width, starts, columns, values)
}
