package ldl

import (
	"slices"

	"github.com/saddle/saddle/internal/machine/layout"
	"github.com/saddle/saddle/internal/machine/pages"
	"github.com/saddle/saddle/internal/machine/panel"
	"github.com/saddle/saddle/lp/internal/ordering"
)

// Factors belong to one matrix, whose diagonal may change from one factorisation to the next.
type Factors struct {
	// changing lists the entries that are copied from B, whose values are changed.
	changing []change
	changed  []float64

	order []int32 // the row of the matrix at each column
	// nodes are the supernodes, and then one that marks their ends.
	nodes   []supernode
	rows    []int32 // of each supernode, its own columns first
	values  []float64
	updates []update
	// entries are the lower triangle of the matrix, and offsets say where each lies within its panel.
	// A single column has one for each of its rows.
	entries []float64
	offsets []int32

	pivots []float64
	schedule
	workers  []*worker
	x, local []float64

	widest int
	// FactorWork and SolveWork are those of one call.
	FactorWork, SolveWork int64
}

// A supernode holds where its columns, rows, values, updates and entries start. Those of the next say where they end.
type supernode struct {
	first                          int32
	rows, values, updates, entries int
}

// An update is what an earlier supernode subtracts from a later one, whose columns are its rows from first up to end.
type update struct{ from, first, end int32 }

// Bytes estimates the memory of the factors of a matrix, at a cost.
func Bytes(m *Matrix, cost ordering.Cost) int64 {
	return int64(11*cost.Entries) + 24*int64(min(cost.Entries, 10*float64(m.Len()))) + 6*int64(m.Entries()) + 100*int64(m.Len())
}

// Work estimates that of a factorisation, at a cost.
func Work(m *Matrix, cost ordering.Cost) int64 {
	return int64(cost.Products/panelProducts) + int64(4*cost.Entries) + 10*int64(m.Len())
}

// New lays out the factors of a matrix, for up to so many threads.
func New(m *Matrix, t *Tree, threads int) *Factors {
	f := new(Factors)
	var firsts []int32
	f.order, firsts = t.supernodes()
	n := len(f.order)
	f.nodes = make([]supernode, len(firsts))
	owner := make([]int32, n) // the supernode of each column
	for s, first := range firsts {
		f.nodes[s].first = first
		for k := first; int(k) < n && k < firsts[s+1]; k++ {
			owner[k] = int32(s)
		}
	}
	position := inverse(f.order)
	parent := f.findRows(t, position, owner)
	work := f.listUpdates(owner)
	f.loadEntries(m, position)
	f.plan(parent, work, threads)
	f.values, f.pivots, f.x = pages.Make[float64](f.nodes[len(f.nodes)-1].values), make([]float64, n), make([]float64, n)
	return f
}

func (f *Factors) count() int32 { return int32(len(f.nodes) - 1) }

func (f *Factors) rowsOf(s int32) []int32 { return f.rows[f.nodes[s].rows:f.nodes[s+1].rows] }

func (f *Factors) widthOf(s int32) int { return int(f.nodes[s+1].first - f.nodes[s].first) }

func (f *Factors) panel(s int32) panel.Panel {
	at, next := &f.nodes[s], &f.nodes[s+1]
	return panel.Panel{Values: f.values[at.values:next.values], Width: int(next.first - at.first), Height: next.rows - at.rows}
}

// findRows gives each supernode the rows of its own entries and of its children, and returns its parent.
func (f *Factors) findRows(t *Tree, position, owner []int32) (parent []int32) {
	parent = slices.Repeat([]int32{-1}, int(f.count()))
	child, sibling, seenBy := slices.Clone(parent), slices.Clone(parent), slices.Repeat([]int32{-1}, len(owner))
	rows, tallest := pages.Make[int32](len(owner) + int(min(t.Entries, 4*float64(len(owner)))))[:0], 0
	for s := range f.count() {
		at, next := &f.nodes[s], &f.nodes[s+1]
		for k := at.first; k < next.first; k++ {
			rows = append(rows, k)
		}
		own := len(rows)
		add := func(i int32) {
			if i >= next.first && seenBy[i] != s {
				seenBy[i], rows = s, append(rows, i)
			}
		}
		for c := child[s]; c >= 0; c = sibling[c] {
			for _, i := range rows[f.nodes[c].rows:f.nodes[c+1].rows] {
				add(i)
			}
		}
		for _, node := range f.order[at.first:next.first] {
			for _, neighbour := range t.graph.Of(node) {
				add(position[neighbour])
			}
		}
		slices.Sort(rows[own:])
		if len(rows) > own {
			up := owner[rows[own]]
			parent[s], sibling[s], child[up] = up, child[up], s
		}
		width, height := f.widthOf(s), len(rows)-at.rows
		next.rows, next.values = len(rows), at.values+panel.Size(width, height)
		f.widest, tallest = max(f.widest, width), max(tallest, height)
		if width == 1 {
			f.SolveWork += int64(8 + 3*height/2)
		} else {
			f.SolveWork += int64(40 + 8*width + 2*height + width*height/2)
		}
	}
	f.rows, f.local = rows, make([]float64, panel.Tiles(tallest)*panel.TileRows)
	return parent
}

// listUpdates finds those of each supernode, and returns the work of each.
func (f *Factors) listUpdates(owner []int32) (work []int64) {
	each := func(do func(to int32, u update, height int)) {
		for s := range f.count() {
			rows := f.rowsOf(s)
			for first := f.widthOf(s); first < len(rows); {
				to, end := owner[rows[first]], first+1
				for end < len(rows) && rows[end] < f.nodes[to+1].first {
					end++
				}
				do(to, update{s, int32(first), int32(end)}, len(rows))
				first = end
			}
		}
	}
	next := make([]int, len(f.nodes))
	each(func(to int32, _ update, _ int) { next[to+1]++ })
	for s := range f.count() {
		next[s+1] += next[s]
		f.nodes[s+1].updates = next[s+1]
	}
	f.updates, work = pages.Make[update](next[f.count()]), make([]int64, f.count())
	each(func(to int32, u update, height int) {
		f.updates[next[to]] = u
		next[to]++
		columns := int64(u.end - u.first)
		entries := columns * (int64(height) - int64(u.first) - columns/2)
		if width := int64(f.widthOf(u.from)); width == 1 {
			work[to] += 5 + entries/columnProducts
		} else {
			work[to] += 30 + entries/2 + width*(columns+entries/panelProducts)
		}
	})
	for s := range f.count() {
		width, height := int64(f.widthOf(s)), int64(len(f.rowsOf(s)))
		work[s] += 10*width + 2*height + width*width*height/2/panelProducts + width*height/4
		f.FactorWork += work[s]
	}
	return work
}

// loadEntries copies the lower triangle of the matrix, in the order in which it is needed.
func (f *Factors) loadEntries(m *Matrix, position []int32) {
	size := m.Entries()/2 + len(position)
	for s := range f.count() {
		if f.widthOf(s) == 1 {
			size += len(f.rowsOf(s))
		}
	}
	entries, offsets, where := pages.Make[float64](size)[:0], pages.Make[int32](size)[:0], make([]int32, len(position))
	for s := range f.count() {
		at, next := &f.nodes[s], &f.nodes[s+1]
		single := next.first-at.first == 1
		locate(where, f.rowsOf(s), panel.Panel{Width: f.widthOf(s)})
		if height := next.rows - at.rows; single {
			entries, offsets = append(entries, make([]float64, height)...), append(offsets, make([]int32, height)...)
		}
		for k := at.first; k < next.first; k++ {
			for _, p := range m.row(int(f.order[k])) {
				for e, j := range p.columns {
					i, v, slot := position[j+p.first], p.values[e], len(entries)
					switch {
					case i < k || v == 0:
						continue
					case single:
						slot = at.entries + int(where[i])
						entries[slot] += v
					default:
						entries, offsets = append(entries, v), append(offsets, where[i]+(k-at.first)*panel.TileRows)
					}
					if p.changes > 0 {
						f.changing = append(f.changing, change{slot, p.changes - 1 + e})
					}
				}
			}
		}
		next.entries = len(entries)
	}
	f.entries, f.offsets = entries, offsets
	if m.B != nil {
		_, _, f.changed = (*layout.CSR)(m.B).Arrays()
	}
}

// locate notes where each row starts in a panel.
func locate(where, rows []int32, p panel.Panel) {
	for i, row := range rows {
		where[row] = int32(p.Row(i))
	}
}

type change struct{ entry, value int }
