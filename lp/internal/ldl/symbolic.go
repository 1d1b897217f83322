package ldl

import (
	"slices"

	"github.com/saddle/saddle/internal/machine/pages"
	"github.com/saddle/saddle/internal/machine/panel"
	"github.com/saddle/saddle/lp/internal/ordering"
)

// Factors belong to one matrix, whose diagonal may change from one factorisation to the next.
type Factors struct {
	assembly *assembly
	fringe   *panel.Fringe
	values   []float64
	slots    []int32 // by row of the matrix: its place in pivots and in x

	// nodes are the trunk's supernodes, and then one that marks their ends.
	nodes   []supernode
	rows    []int32 // of each supernode, its own columns first
	updates []update

	pivots []float64
	schedule
	workers  []*worker
	x, local []float64

	widest int
	// FactorWork and SolveWork are those of one call.
	FactorWork, SolveWork int64
	fringeWork            int64 // of a factorisation, with the assembly
}

// A supernode holds where its columns, rows, values and updates start. Those of the next say where they end.
type supernode struct {
	first                 int32
	rows, values, updates int
}

// An update is what an earlier supernode subtracts from a later one, whose columns are its rows from first up to end.
type update struct{ from, first, end int32 }

// work returns that of the update between supernodes of two sizes, and whether it is least in a bundle with others.
func (u update) work(from, to *panel.Panel) (work int64, bundled bool) {
	width, rows, columns := int64(from.Width), int64(from.Height)-int64(u.first), int64(u.end-u.first)
	entries := columns * (rows - columns/2)
	work = 5 + entries/columnProducts
	if width > 1 {
		work = 30 + entries/scatteredEntries + width*(columns+entries/panelProducts)
	}
	if to.Width == 1 || width > panel.BundleWidth/2 {
		return work, false
	}
	padded := int64(to.Width) * int64(to.Height-to.Width/2)
	inBundle := 10 + width*(rows+int64(to.Width+to.Height/4)+padded/bundleProducts)
	return min(work, inBundle), inBundle < work
}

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
	p := newPlaces(newOutline(t))
	f := &Factors{assembly: newAssembly(m, p), fringe: p.fringe(), slots: p.position}
	owner, parent := f.layOutTrunk(p)
	work := f.listUpdates(owner)
	f.plan(parent, work, threads)
	f.countFringe(p)
	for i, column := range p.position {
		f.slots[i] = p.slot[column]
	}
	f.values, f.x = pages.Make[float64](p.values), make([]float64, p.columns)
	f.pivots = slices.Repeat([]float64{1}, p.columns) // an empty lane keeps that
	return f
}

// countFringe adds the work of the fringe and of the assembly.
func (f *Factors) countFringe(p *places) {
	f.fringeWork = int64(p.columns + p.values/8 + len(f.assembly.entries) + len(f.assembly.changes))
	for _, shape := range p.shapes {
		f.fringeWork += int64(10*shape.Width + shape.Targets() + shape.Width*(shape.Targets()+shape.Values())/8)
		f.SolveWork += int64(10 + shape.Values()/2 + (2*shape.Below+2*shape.Width)*shape.Lanes)
	}
	f.FactorWork += f.fringeWork
}

// trunkColumns returns their number. They are the first in a vector.
func (f *Factors) trunkColumns() int { return int(f.nodes[len(f.nodes)-1].first) }

func (f *Factors) count() int32 { return int32(len(f.nodes) - 1) }

func (f *Factors) rowsOf(s int32) []int32 { return f.rows[f.nodes[s].rows:f.nodes[s+1].rows] }

func (f *Factors) widthOf(s int32) int { return int(f.nodes[s+1].first - f.nodes[s].first) }

// sizeOf returns a supernode's panel, without its values.
func (f *Factors) sizeOf(s int32) panel.Panel {
	return panel.Panel{Width: f.widthOf(s), Height: f.nodes[s+1].rows - f.nodes[s].rows}
}

func (f *Factors) panel(s int32) panel.Panel {
	at, next := &f.nodes[s], &f.nodes[s+1]
	return panel.Panel{Values: f.values[at.values:next.values], Width: int(next.first - at.first), Height: next.rows - at.rows}
}

// layOutTrunk sets its supernodes and their rows. It returns the supernode of each column, and the parent of each supernode.
func (f *Factors) layOutTrunk(p *places) (owner, parent []int32) {
	count, rows, tallest := 0, p.spareColumn, 0
	for s := range p.count() {
		if !p.inFringe(s) {
			count, rows = count+1, rows+len(p.below(s))
		}
	}
	f.nodes, f.rows, owner = make([]supernode, 0, count+1), pages.Make[int32](rows)[:0], make([]int32, 0, p.spareColumn)
	for s := range p.count() {
		if p.inFringe(s) {
			continue
		}
		f.nodes = append(f.nodes, supernode{first: int32(len(owner)), rows: len(f.rows), values: p.start[s]})
		width, height := p.width(s), p.width(s)+len(p.below(s))
		for range width {
			f.rows, owner = append(f.rows, int32(len(owner))), append(owner, int32(len(f.nodes)-1))
		}
		for _, row := range p.below(s) {
			f.rows = append(f.rows, p.slot[row])
		}
		f.widest, tallest = max(f.widest, width), max(tallest, height)
		if width == 1 {
			f.SolveWork += int64(8 + 3*height/2)
		} else {
			f.SolveWork += int64(40 + 8*width + 2*height + width*height/2)
		}
	}
	f.nodes = append(f.nodes, supernode{first: int32(len(owner)), rows: len(f.rows), values: p.values})
	f.local = make([]float64, panel.Tiles(tallest)*panel.TileRows)
	parent = slices.Repeat([]int32{-1}, count)
	for s := range f.count() {
		if below := f.rowsOf(s)[f.widthOf(s):]; len(below) > 0 {
			parent[s] = owner[below[0]]
		}
	}
	return owner, parent
}

// listUpdates finds those of each supernode, and returns the work of each.
func (f *Factors) listUpdates(owner []int32) (work []int64) {
	each := func(do func(to int32, u update)) {
		for s := range f.count() {
			rows := f.rowsOf(s)
			for first := f.widthOf(s); first < len(rows); {
				to, end := owner[rows[first]], first+1
				for end < len(rows) && rows[end] < f.nodes[to+1].first {
					end++
				}
				do(to, update{s, int32(first), int32(end)})
				first = end
			}
		}
	}
	next := make([]int, len(f.nodes))
	each(func(to int32, _ update) { next[to+1]++ })
	for s := range f.count() {
		next[s+1] += next[s]
		f.nodes[s+1].updates = next[s+1]
	}
	f.updates, work = pages.Make[update](next[f.count()]), make([]int64, f.count())
	each(func(to int32, u update) {
		f.updates[next[to]] = u
		next[to]++
		from, into := f.sizeOf(u.from), f.sizeOf(to)
		own, _ := u.work(&from, &into)
		work[to] += own
	})
	for s := range f.count() {
		width, height := int64(f.widthOf(s)), int64(len(f.rowsOf(s)))
		work[s] += 10*width + 2*height + width*width*height/2/panelProducts + width*height/4
		f.FactorWork += work[s]
	}
	return work
}

// locate notes where each row starts in a panel.
func locate(where, rows []int32, p panel.Panel) {
	for i, row := range rows {
		where[row] = int32(p.Row(i))
	}
}
