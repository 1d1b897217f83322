package presolve

import (
	"context"
	"math"
	"slices"

	"github.com/saddle/saddle/internal/machine/pages"
	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/sparse"
)

// model is a program that is being reduced. Its rows and columns keep their numbers.
type model struct {
	constant float64 // what the removed variables add to the objective

	program.Program // with its own vectors, and without A
	entries         []entry
	rows, columns   lines
	lists           []int32 // the entries of every line
	live            int     // entries
	// shifted sums the sizes of what has been added to each row's limits, which says how far
	// rounding may have moved them.
	shifted []float64
	// inCone marks the rows that only look like equalities. Others may be substituted into them, but nothing follows from them.
	inCone []bool

	fill  int32 // the entries that a substitution may add
	steps []step
	terms []term // the steps' copies of rows and columns

	// The room to find parallel lines. Spread is all zeros between uses.
	table  []slot
	spread []float64

	conflictRow  int32
	conflictSign float64

	ctx                    context.Context
	work, budget, nextPoll int
}

// An entry whose value is 0 has been removed.
type entry struct {
	row, column int32
	value       float64
}

// lines are the rows or the columns, with those that wait to be examined.
type lines struct {
	all         []line
	short, long queue
}

// A line lists its entries, some of which may have been removed, in the model's lists from start on. It holds no pointer,
// so that the collector need not look at it.
type line struct {
	start         int
	listed, room  int32
	count         int32
	gone, waiting bool
}

type queue struct {
	items []int32
	next  int
}

func (q *queue) pop() (item int32, ok bool) {
	if q.next == len(q.items) {
		q.items, q.next = q.items[:0], 0
		return 0, false
	}
	q.next++
	return q.items[q.next-1], true
}

// touch has a line examined again.
func (l *lines) touch(k int32) {
	const long = 32
	if at := &l.all[k]; !at.waiting && !at.gone {
		q := &l.short
		if at.waiting = true; at.count > long {
			q = &l.long
		}
		q.items = append(q.items, k)
	}
}

func newModel(ctx context.Context, p *program.Program) *model {
	rows, cols := p.A.Dims()
	m := &model{ctx: ctx, shifted: make([]float64, rows), inCone: p.InCone(), budget: effort * (p.A.NNZ() + rows + cols + 1000), Program: program.Program{
		Q: p.Q, Cones: p.Cones, Cost: slices.Clone(p.Cost), Lower: slices.Clone(p.Lower), Upper: slices.Clone(p.Upper), RowLower: slices.Clone(p.RowLower), RowUpper: slices.Clone(p.RowUpper),
	}}
	m.rows.all, m.columns.all, m.entries = pages.Make[line](rows), pages.Make[line](cols), pages.Make[entry](p.A.NNZ() + p.A.NNZ()/2)[:0]
	for i := range rows {
		js, vs := p.A.Row(i)
		for k, j := range js {
			e := entry{int32(i), int32(j), vs[k]}
			m.entries = append(m.entries, e)
			m.count(e, 1)
		}
	}
	m.lists = pages.Make[int32](2*m.live + m.live/2)[:0]
	for _, l := range []*lines{&m.rows, &m.columns} {
		for k := range l.all {
			m.reserve(&l.all[k], l.all[k].count)
			l.touch(int32(k))
		}
	}
	for id := range m.entries {
		m.link(int32(id))
	}
	return m
}

func (m *model) count(e entry, change int32) {
	m.rows.all[e.row].count += change
	m.columns.all[e.column].count += change
	m.live += int(change)
}

func (m *model) link(id int32) {
	m.list(&m.rows.all[m.entries[id].row], id)
	m.list(&m.columns.all[m.entries[id].column], id)
}

func (m *model) list(l *line, id int32) {
	if l.listed == l.room {
		old := m.lists[l.start:][:l.listed]
		m.reserve(l, 2*l.room+1)
		copy(m.lists[l.start:], old)
	}
	m.lists[l.start+int(l.listed)] = id
	l.listed++
}

// reserve gives a line new room, at the end of the lists.
func (m *model) reserve(l *line, room int32) {
	l.start, l.room = len(m.lists), room
	m.lists = pages.Grow(m.lists, int(room))[:l.start+int(room)]
}

func (m *model) row(i int32) []int32    { return m.ids(&m.rows.all[i]) }
func (m *model) column(j int32) []int32 { return m.ids(&m.columns.all[j]) }

// ids returns a line's entries. They stay in place until it is called again for that line.
func (m *model) ids(l *line) []int32 {
	ids := m.lists[l.start:][:l.listed]
	if m.work += len(ids) + 1; l.listed > l.count {
		// Which entries are gone cannot be foreseen, so this takes no branch on it.
		kept := 0
		for _, id := range ids {
			ids[kept] = id
			kept += int(min(math.Float64bits(m.entries[id].value)<<1, 1))
		}
		ids, l.listed = ids[:kept], int32(kept)
	}
	return ids
}

func (m *model) remove(id int32) {
	e := &m.entries[id]
	m.count(*e, -1)
	e.value = 0
	m.rows.touch(e.row)
	m.columns.touch(e.column)
}

func (m *model) removeLine(l *line) {
	l.gone = true
	for _, id := range m.ids(l) {
		m.remove(id)
	}
}

// setBounds changes a variable's bounds, and so the activities that its rows can have.
func (m *model) setBounds(j int32, to interval) {
	m.Lower[j], m.Upper[j] = to.lo, to.hi
	m.columns.touch(j)
	for _, id := range m.column(j) {
		m.rows.touch(m.entries[id].row)
	}
}

// setLimits changes a row's limits, and so the ways in which its variables can move.
func (m *model) setLimits(i int32, to interval) {
	m.RowLower[i], m.RowUpper[i] = to.lo, to.hi
	m.rows.touch(i)
	for _, id := range m.row(i) {
		m.columns.touch(m.entries[id].column)
	}
}

func (m *model) bounds(j int32) interval { return interval{m.Lower[j], m.Upper[j]} }
func (m *model) limits(i int32) interval { return interval{m.RowLower[i], m.RowUpper[i]} }

// curved reports whether a variable is in Q, which rules out most reductions of its column.
func (m *model) curved(j int32) bool {
	if m.Q == nil {
		return false
	}
	others, _ := m.Q.Row(int(j))
	return len(others) > 0
}

// reduction numbers what is left.
func (m *model) reduction() (r *Reduction, err error) {
	r = &Reduction{Program: new(program.Program), givenRows: len(m.rows.all), givenColumns: len(m.columns.all), steps: m.steps, constant: m.constant}
	r.rows, r.columns = m.rows.left(), m.columns.left()
	place := slices.Repeat([]int{-1}, r.givenColumns)
	for k, j := range r.columns {
		place[j] = k
	}
	r.Cost, r.Lower, r.Upper = pick(m.Cost, r.columns), pick(m.Lower, r.columns), pick(m.Upper, r.columns)
	r.RowLower, r.RowUpper = pick(m.RowLower, r.rows), pick(m.RowUpper, r.rows)
	for _, c := range program.Plain(m.Cones) {
		c.First, _ = slices.BinarySearch(r.rows, int32(c.First))
		r.Cones = append(r.Cones, c)
	}
	starts, columns, values := make([]int, 1, len(r.rows)+1), pages.Make[int](m.live)[:0], pages.Make[float64](m.live)[:0]
	for k, i := range r.rows {
		for _, id := range m.row(i) {
			columns, values = append(columns, place[m.entries[id].column]), append(values, m.entries[id].value)
		}
		if starts = append(starts, len(columns)); i == m.conflictRow && m.conflictSign != 0 {
			r.Conflict = make([]float64, len(r.rows))
			r.Conflict[k] = m.conflictSign
		}
	}
	if r.A, err = sparse.NewCSR(len(r.rows), len(r.columns), starts, columns, values); err != nil || m.Q == nil {
		return r, err
	}
	r.Q, err = principal(m.Q, r.columns, place)
	return r, err
}

// principal returns the rows and columns of q that are kept. Place gives each one's new index, or −1.
func principal(q *sparse.CSR, kept []int32, place []int) (*sparse.CSR, error) {
	if len(kept) == len(place) {
		return q, nil
	}
	starts, columns, values := make([]int, 1, len(kept)+1), make([]int, 0, q.NNZ()), make([]float64, 0, q.NNZ())
	for _, i := range kept {
		js, qs := q.Row(int(i))
		for k, j := range js {
			if place[j] >= 0 {
				columns, values = append(columns, place[j]), append(values, qs[k])
			}
		}
		starts = append(starts, len(columns))
	}
	return sparse.NewCSR(len(kept), len(kept), starts, columns, values)
}

func (l *lines) left() []int32 {
	left := make([]int32, 0, len(l.all))
	for k := range l.all {
		if !l.all[k].gone {
			left = append(left, int32(k))
		}
	}
	return left
}

func pick(all []float64, chosen []int32) []float64 {
	picked := make([]float64, len(chosen))
	for k, i := range chosen {
		picked[k] = all[i]
	}
	return picked
}
