package presolve

import (
	"math"

	"github.com/saddle/saddle/internal/machine/pages"
)

// An elimination has added multiples of an equality to the other rows of a column, so as to
// clear that column from them. The column is then a slack of the equality. If that had two
// entries it becomes a bound on the other variable, and if the slack was free it goes.
type elimination struct {
	row       int32
	multiples []term
}

// The multiplier of each of those rows also weighed its part of the equality.
func (s elimination) undo(p *point)  { p.y[s.row] += dot(s.multiples, p.y) }
func (s elimination) carry(p *point) { p.y[s.row] -= dot(s.multiples, p.y) }

// The equality is not basic, and its multiplier may have changed its sign.
func (s elimination) undoBasis(v *vertex) { v.rows[s.row] = leaning(-v.y[s.row]) }

// mostGrowth bounds the ratio of an entry to the pivot, by which errors grow on the way back.
const mostGrowth = 1e3

func (m *model) stable(pivot entry) bool {
	for _, id := range m.row(pivot.row) {
		if math.Abs(m.entries[id].value) > mostGrowth*math.Abs(pivot.value) {
			return false
		}
	}
	return !m.curved(pivot.column) && !m.inCone[pivot.row]
}

// substituteDoubleton removes one variable of an equality with two: the one with fewer entries, if it can.
func (m *model) substituteDoubleton(i int32) {
	ids := m.row(i)
	first, second := m.entries[ids[0]], m.entries[ids[1]]
	if m.columns.all[second.column].count < m.columns.all[first.column].count {
		first, second = second, first
	}
	for _, e := range [...]entry{first, second} {
		if m.stable(e) {
			m.substitute(e)
			return
		}
	}
}

// aggregate substitutes the variables that no bound holds, wherever that adds few enough entries.
func (m *model) aggregate() {
	const longest = 16
	for j := range int32(len(m.columns.all)) {
		height := m.columns.all[j].count
		if height < 2 || height > longest || m.columns.all[j].gone {
			continue
		}
		if !m.going() {
			return
		}
		var pivot entry
		width := int32(math.MaxInt16)
		for _, id := range m.column(j) {
			e := m.entries[id]
			if n := m.rows.all[e.row].count; n < width && n <= longest && (n-1)*(height-1) <= n+height-1+m.fill && m.RowLower[e.row] == m.RowUpper[e.row] && m.stable(e) {
				pivot, width = e, n
			}
		}
		if pivot.value != 0 && m.freedom(j) == everything {
			m.Lower[j], m.Upper[j] = everything.lo, everything.hi
			m.substitute(pivot)
			m.removeLine(&m.rows.all[pivot.row])
		}
	}
}

func (m *model) substitute(pivot entry) {
	s := elimination{pivot.row, m.keep(int(m.columns.all[pivot.column].count))}
	for _, id := range m.column(pivot.column) {
		if e := m.entries[id]; e.row != pivot.row {
			s.multiples = append(s.multiples, term{e.row, -e.value / pivot.value})
			m.remove(id)
		}
	}
	rest := m.keepRow(pivot.row, pivot.column)
	for _, multiple := range s.multiples {
		m.shift(multiple.index, float64(multiple.value*m.RowLower[pivot.row]))
		for _, t := range rest {
			m.add(entry{multiple.index, t.index, float64(multiple.value * t.value)})
		}
	}
	m.record(s)
	m.absorb(pivot)
}

// add adds to an entry, which may be new.
func (m *model) add(e entry) {
	shorter := &m.rows.all[e.row]
	if column := &m.columns.all[e.column]; column.count < shorter.count {
		shorter = column
	}
	for _, id := range m.ids(shorter) {
		if old := &m.entries[id]; old.row == e.row && old.column == e.column {
			if total := sum(old.value, e.value); total != 0 {
				old.value = total
			} else {
				m.remove(id)
			}
			return
		}
	}
	if e.value != 0 { // it may have underflowed
		m.entries = pages.Append(m.entries, e)
		m.count(e, 1)
		m.link(int32(len(m.entries) - 1))
	}
}
