package presolve

import (
	"math"

	"github.com/saddle/saddle/lp/internal/program"
)

func (m *model) examineColumn(j int32) {
	column, bounds, cost := &m.columns.all[j], m.bounds(j), m.Cost[j]
	column.waiting = false
	if column.gone {
		return
	}
	if bounds.lo == bounds.hi {
		m.fix(j, bounds.lo)
		return
	}
	if m.curved(j) {
		return
	}
	// A variable that neither its cost nor any row keeps from moving one way may as well go
	// all the way. If it would gain without end, it is left for the solver to prove so.
	falls, rises := cost >= 0, cost <= 0
	for _, id := range m.column(j) {
		e := m.entries[id]
		room := m.limits(e.row).times(math.Copysign(1, e.value))
		if falls, rises = falls && !finite(room.lo), rises && !finite(room.hi); !falls && !rises {
			break
		}
	}
	switch {
	case falls && rises:
		m.fix(j, bounds.clamp(0))
	case falls && finite(bounds.lo):
		m.fix(j, bounds.lo)
	case rises && finite(bounds.hi):
		m.fix(j, bounds.hi)
	case (falls || rises) && cost == 0:
		m.release(j)
	case column.count == 1 && !falls && !rises:
		m.absorbSingleton(j)
	}
}

// A fixedColumn has gone into the limits of its rows, and through Q into the other costs.
type fixedColumn struct {
	column       int32
	value, cost  float64
	bounds       interval
	terms, curve []term // its entries in A and in Q
}

func (m *model) fix(j int32, value float64) {
	s := fixedColumn{column: j, value: value, cost: m.Cost[j], bounds: m.bounds(j), terms: m.keep(int(m.columns.all[j].count))}
	for _, id := range m.column(j) {
		e := m.entries[id]
		s.terms = append(s.terms, term{e.row, e.value})
		m.shift(e.row, -float64(e.value*value))
	}
	if m.Q != nil {
		others, values := m.Q.Row(int(j))
		for k, other := range others {
			if !m.columns.all[other].gone {
				s.curve = append(s.curve, term{int32(other), values[k]})
				m.Cost[other] += float64(values[k] * value)
			}
		}
	}
	// The variable's own cost has gained its curvature times its value, of which the objective takes half.
	m.constant += float64((s.cost + m.Cost[j]) / 2 * value)
	m.record(s)
	m.removeLine(&m.columns.all[j])
}

func (m *model) shift(i int32, by float64) {
	m.RowLower[i], m.RowUpper[i], m.shifted[i] = m.RowLower[i]+by, m.RowUpper[i]+by, m.shifted[i]+math.Abs(by)
}

func (s fixedColumn) undo(p *point) {
	p.x[s.column] = p.constant(s.value)
	if p.reduced[s.column] = dot(s.terms, p.y); !p.ray {
		p.reduced[s.column] += s.cost + dot(s.curve, p.x)
	}
}

func (s fixedColumn) undoBasis(v *vertex) {
	switch j := s.column; {
	case s.bounds.lo == s.bounds.hi:
		v.columns[j] = leaning(v.reduced[j])
	case s.value == s.bounds.hi:
		v.columns[j] = program.AtUpper
	default: // it is on its lower bound, or else nothing depends on where it is
		v.x[j], v.columns[j], _ = settle(s.bounds, everything)
	}
}

// A looseColumn costs nothing, and meets all of its rows if it goes far enough. They go with it.
type looseColumn struct {
	column int32
	bounds interval
	rows   []slackRow
}

// slackRow is a row as one of its variables sees it.
type slackRow struct {
	row    int32
	value  float64
	limits interval
	rest   []term
}

func (m *model) slackRow(e entry) slackRow {
	return slackRow{e.row, e.value, m.limits(e.row), m.keepRow(e.row, e.column)}
}

// allows returns the values of the variable that meet the row.
func (s slackRow) allows(p *point) interval {
	return p.interval(s.limits).less(dot(s.rest, p.x)).over(s.value)
}

func (m *model) release(j int32) {
	s := looseColumn{column: j, bounds: m.bounds(j)}
	for _, id := range m.column(j) {
		e := m.entries[id]
		s.rows = append(s.rows, m.slackRow(e))
		m.removeLine(&m.rows.all[e.row])
	}
	m.record(s)
	m.removeLine(&m.columns.all[j])
}

func (s looseColumn) undo(p *point) {
	x := p.interval(s.bounds).clamp(0)
	for _, row := range s.rows {
		x = row.allows(p).clamp(x)
	}
	p.x[s.column] = x
}

// The variable leaves its bound only as far as it must. The row that takes it furthest holds it.
func (s looseColumn) undoBasis(v *vertex) {
	x, status, _ := settle(s.bounds, everything)
	var holder slackRow
	for _, row := range s.rows {
		if moved := row.allows(&v.point).clamp(x); moved != x {
			x, status, holder = moved, program.Basic, row
		}
	}
	v.x[s.column], v.columns[s.column] = x, status
	if status == program.Basic {
		_, v.rows[holder.row], _ = settle(holder.limits, everything)
	}
}

// A slackColumn is in one row, whose limits have widened by what it can add. If it has a
// cost the row is an equality, and price times the row has been taken off the costs.
type slackColumn struct {
	column int32
	bounds interval
	price  float64
	slackRow
}

// absorbSingleton removes a column of one entry, if it costs nothing or no bound holds it. Any
// other is most often a penalty that is never paid. Spread over the row, that would leave costs
// which are huge and all but cancel, and PDHG would crawl.
func (m *model) absorbSingleton(j int32) {
	e := m.entries[m.column(j)[0]]
	if m.inCone[e.row] {
		return
	}
	if cost := m.Cost[j]; cost != 0 {
		// The cost drives the variable on until the row stops it.
		end := m.RowUpper[e.row]
		if cost*e.value > 0 {
			end = m.RowLower[e.row]
		}
		if !finite(end) || m.freedom(j) != everything {
			return
		}
		m.Lower[j], m.Upper[j], m.RowLower[e.row], m.RowUpper[e.row] = everything.lo, everything.hi, end, end
	}
	m.absorb(e)
}

func (m *model) absorb(e entry) {
	s := slackColumn{e.column, m.bounds(e.column), m.Cost[e.column] / e.value, m.slackRow(e)}
	m.record(s)
	m.removeLine(&m.columns.all[e.column])
	for _, t := range s.rest {
		m.Cost[t.index] = sum(m.Cost[t.index], -float64(s.price*t.value))
	}
	if s.price != 0 {
		m.constant += float64(s.price * s.limits.lo)
	}
	reach := s.bounds.times(e.value)
	m.setLimits(e.row, s.limits.minus(reach))
	m.shifted[e.row] += min(reach.size(), s.limits.size())
}

// sum returns a + b, or 0 where that is only their rounding.
func sum(a, b float64) float64 {
	if total := a + b; math.Abs(total) > rounding*math.Abs(a) {
		return total
	}
	return 0
}

func (s slackColumn) undo(p *point) {
	p.x[s.column] = p.interval(s.bounds).clamp(s.allows(p).clamp(0))
	p.reduced[s.column] = s.value * p.y[s.row]
	p.y[s.row] -= p.constant(s.price)
}

// If the widened row is on a limit, then so is the row itself, and the slack gives all that it can. Otherwise one of the two is basic.
func (s slackColumn) undoBasis(v *vertex) {
	column, row, equality := &v.columns[s.column], &v.rows[s.row], s.limits.lo == s.limits.hi
	switch {
	case *row != program.Basic:
		*column = times(*row, -s.value)
	case equality:
		*column = program.Basic
	default:
		v.x[s.column], *column, *row = settle(s.bounds, s.allows(&v.point))
		*row = times(*row, s.value)
	}
	if equality {
		*row = leaning(-v.y[s.row])
	}
}

func (s slackColumn) carry(p *point) { p.y[s.row] += s.price }

// freedom returns a variable's bounds, without those that one of its short rows implies.
func (m *model) freedom(j int32) interval {
	const short = 32
	free := m.bounds(j)
	for _, id := range m.column(j) {
		e := m.entries[id]
		if free == everything {
			break
		} else if m.rows.all[e.row].count > short || m.inCone[e.row] {
			continue
		}
		rest, _ := m.activity(e.row, j)
		implied := m.limits(e.row).minus(rest).over(e.value)
		if implied.lo >= free.lo {
			free.lo = math.Inf(-1)
		}
		if implied.hi <= free.hi {
			free.hi = math.Inf(1)
		}
	}
	return free
}
