package ldl

import "github.com/saddle/saddle/internal/machine/panel"

// Solve sets dst to the solution for b. The two may be the same slice.
func (f *Factors) Solve(dst, b []float64) {
	x := f.x
	for i, slot := range f.slots {
		x[slot] = b[i]
	}
	f.fringe.Forward(f.values, x)
	f.forward(x)
	f.backward(x)
	clear(x[f.trunkColumns():][:lanes]) // the padding's rows
	f.fringe.Backward(f.values, x)
	for i, slot := range f.slots {
		dst[i] = x[slot]
	}
}

func (f *Factors) forward(x []float64) {
	nodes := f.nodes
	for s := 1; s < len(nodes); s++ {
		at, next := &nodes[s-1], &nodes[s]
		if next.first-at.first > 1 {
			f.forwardPanel(int32(s-1), x)
			continue
		}
		rows, solved := f.rows[at.rows+1:next.rows], x[at.first]
		for i, v := range f.values[at.values+1:][:len(rows)] {
			x[rows[i]] -= float64(v * solved)
		}
	}
}

func (f *Factors) backward(x []float64) {
	nodes := f.nodes
	for s := len(nodes) - 1; s > 0; s-- {
		at, next := &nodes[s-1], &nodes[s]
		if next.first-at.first > 1 {
			f.backwardPanel(int32(s-1), x)
			continue
		}
		// The nearest rows are the latest to be solved, so they go last. A single column holds D⁻¹ in place of its diagonal.
		rows := f.rows[at.rows:next.rows]
		values := f.values[at.values:][:len(rows)]
		solved := float64(x[at.first] * values[0])
		for i := len(rows) - 1; i > 0; i-- {
			solved -= float64(values[i] * x[rows[i]])
		}
		x[at.first] = solved
	}
}

// gather returns a supernode's rows of x, padded to whole tiles.
func (f *Factors) gather(rows []int32, x []float64) []float64 {
	local := f.local[:panel.Tiles(len(rows))*panel.TileRows]
	for i, row := range rows {
		local[i] = x[row]
	}
	clear(local[len(rows):])
	return local
}

func (f *Factors) forwardPanel(s int32, x []float64) {
	p, rows := f.panel(s), f.rowsOf(s)
	local := f.gather(rows, x)
	p.Forward(local)
	for i, row := range rows {
		x[row] = local[i]
	}
}

func (f *Factors) backwardPanel(s int32, x []float64) {
	p, rows := f.panel(s), f.rowsOf(s)
	local := f.gather(rows, x)
	for k, pivot := range f.pivots[rows[0]:][:p.Width] {
		local[k] /= pivot
	}
	p.Backward(local, f.workers[0].room)
	copy(x[rows[0]:], local[:p.Width])
}
