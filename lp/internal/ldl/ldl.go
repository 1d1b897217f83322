// Package ldl factorises a sparse quasi-definite matrix as LDLᵀ. Such a matrix has that form in
// any order, so the order is chosen for sparsity alone, once, and the fill is known beforehand.
package ldl

import (
	"math"
	"slices"

	"github.com/saddle/saddle/lp/internal/effort"
	"github.com/saddle/saddle/lp/internal/lu"
)

// Factors belong to one symmetric matrix, of which each factorisation may take any of the rows.
type Factors struct {
	meter *effort.Meter
	order []int32  // the row at each position
	upper lu.Lines // by position: the entries in earlier ones
	// parent is the elimination tree, in which the pattern of each row of L is a union of paths.
	parent []int32

	// The columns of L. Each has room for its whole pattern, and holds what is not zero.
	starts, ends []int
	rows         []int32
	values       []float64
	diagonal     []float64

	work          []float64
	mark, pattern []int32
	// Cost is the most work that a factorisation takes.
	Cost int64
}

// Analyse orders a matrix, given both its triangles without the diagonal. It returns nil if
// the meter cannot afford a few factorisations.
func Analyse(a *lu.Lines, meter *effort.Meter) *Factors {
	n := a.Len()
	f := &Factors{meter: meter, order: minimumDegree(a, meter), parent: slices.Repeat([]int32{-1}, n), mark: make([]int32, n), starts: make([]int, n+1)}
	if f.order == nil {
		return nil
	}
	position := make([]int32, n)
	for k, i := range f.order {
		position[i] = int32(k)
	}
	f.upper.Reset()
	heights := f.starts[1:]
	for k := range int32(n) {
		f.mark[k] = k
		for _, e := range a.At(f.order[k]) {
			if position[e.Index] < k {
				f.upper.Entries = append(f.upper.Entries, lu.Entry{Index: position[e.Index], Value: e.Value})
			}
			for i := position[e.Index]; i < k && f.mark[i] != k; i = f.parent[i] {
				if f.mark[i], heights[i] = k, heights[i]+1; f.parent[i] < 0 {
					f.parent[i] = k
				}
				meter.Add(2)
			}
		}
		if f.upper.End(); meter.Spent() {
			return nil
		}
	}
	for k, height := range heights {
		f.Cost += int64(height)*int64(height)/updatesPerWork/2 + 6*int64(height) + 10
		f.starts[k+1] += f.starts[k]
	}
	const few = 4
	if !meter.Affords(few*f.Cost, 12*int64(f.starts[n])) {
		return nil
	}
	f.rows, f.values, f.ends = make([]int32, f.starts[n]), make([]float64, f.starts[n]), make([]int, n)
	f.diagonal, f.work, f.pattern = make([]float64, n), make([]float64, n), make([]int32, n)
	return f
}

// Charge counts all further work on another meter.
func (f *Factors) Charge(meter *effort.Meter) { f.meter = meter }

// updatesPerWork is how much cheaper the inner loop is than a visit to a sparse entry.
const updatesPerWork = 3

// Factor factorises the matrix with this diagonal. A row whose diagonal entry is 0 is left out, and
// solves as 0. It fails only if the meter runs out.
func (f *Factors) Factor(diagonal []float64) bool {
	copy(f.ends, f.starts)
	for k := range int32(len(f.order)) {
		f.mark[k] = k
		if f.diagonal[k] = diagonal[f.order[k]]; f.diagonal[k] != 0 {
			f.factorRow(k)
		}
		if f.meter.Spent() {
			return false
		}
	}
	return true
}

// factorRow finds row k of L by a triangular solve with the rows above it.
func (f *Factors) factorRow(k int32) {
	work, top, updates := f.work, len(f.pattern), 0
	for _, e := range f.upper.At(k) {
		if f.diagonal[e.Index] == 0 {
			continue
		}
		work[e.Index] += e.Value
		length := 0
		for i := e.Index; f.mark[i] != k; i = f.parent[i] {
			f.mark[i], f.pattern[length], length = k, i, length+1
		}
		top -= length
		copy(f.pattern[top:], f.pattern[:length])
	}
	own := f.diagonal[k]
	pivot, terms := own, math.Abs(own)
	for _, i := range f.pattern[top:] {
		t := work[i]
		if t == 0 {
			continue
		}
		rows, values := f.rows[f.starts[i]:f.ends[i]], f.values[f.starts[i]:f.ends[i]]
		for at, row := range rows {
			work[row] -= float64(values[at] * t)
		}
		l := t / f.diagonal[i]
		pivot, terms, updates = pivot-float64(l*t), terms+math.Abs(l*t), updates+len(rows)
		work[i], f.rows[f.ends[i]], f.values[f.ends[i]] = 0, k, l
		f.ends[i]++
	}
	// Exactly, a pivot has the sign of its diagonal entry. Where rounding leaves it in doubt it is
	// made larger, which refinement then corrects.
	const doubt = 1e-15
	f.diagonal[k] = math.Copysign(max(math.Abs(pivot), doubt*terms), own)
	f.meter.Add(10 + 6*(len(f.pattern)-top) + updates/updatesPerWork)
}

// Solve replaces b by the solution.
func (f *Factors) Solve(b []float64) {
	x := f.work
	for k, i := range f.order {
		x[k] = b[i]
	}
	for k, d := range f.diagonal {
		t := x[k]
		if x[k] = 0; d == 0 || t == 0 {
			continue
		}
		for at := f.starts[k]; at < f.ends[k]; at++ {
			x[f.rows[at]] -= float64(f.values[at] * t)
		}
		x[k] = t / d
	}
	for k := len(x) - 1; k >= 0; k-- {
		t := x[k]
		for at := f.starts[k]; at < f.ends[k]; at++ {
			t -= float64(f.values[at] * x[f.rows[at]])
		}
		x[k], b[f.order[k]] = t, t
		f.meter.Add(6 + f.ends[k] - f.starts[k])
	}
	clear(x)
}
