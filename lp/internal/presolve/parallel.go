package presolve

import (
	"math"
	"math/bits"

	"github.com/saddle/saddle/internal/machine/pages"
	"github.com/saddle/saddle/lp/internal/program"
)

// A slot of the table of hashes holds one line.
type slot struct {
	check uint32
	line  int32 // counted from 1
}

// eachParallel calls merge for each line that is a multiple of an earlier one. Lines meet by a hash
// that neither their order nor their scale changes.
func (m *model) eachParallel(l *lines, across int, other func(entry) int32, merge func(kept, twin int32, factor float64)) {
	shift := 64 - bits.Len(uint(2*len(l.all)))
	m.table, m.spread = pages.Resize(m.table, 1<<(64-shift)), pages.Resize(m.spread, across)
	table, spread := m.table, m.spread
	clear(table)
	for k := range int32(len(l.all)) {
		if l.all[k].count < 2 || l == &m.rows && m.inCone[k] {
			continue
		}
		if !m.going() {
			return
		}
		ids := m.ids(&l.all[k])
		hash := m.fingerprint(ids, other)
		at := hash >> shift
		for table[at].line != 0 && table[at].check != uint32(hash) {
			at = (at + 1) % uint64(len(table))
		}
		if kept := table[at].line - 1; kept >= 0 && int(l.all[kept].count) == len(ids) {
			if factor := m.ratio(ids, m.ids(&l.all[kept]), other, spread); factor != 0 {
				merge(kept, k, factor)
			}
		}
		if !l.all[k].gone {
			table[at] = slot{uint32(hash), k + 1}
		}
	}
}

func (m *model) fingerprint(ids []int32, other func(entry) int32) (hash uint64) {
	const golden = 0x9e3779b97f4a7c15
	first := m.entries[ids[0]]
	for _, id := range ids {
		if e := m.entries[id]; other(e) < other(first) {
			first = e
		}
	}
	inverse := 1 / first.value
	for _, id := range ids {
		e := m.entries[id]
		word := (uint64(math.Float32bits(float32(e.value*inverse)))<<32 | uint64(other(e))) * golden
		hash += (word ^ word>>29) * golden
	}
	return hash
}

// ratio returns the factor that turns the second line into the first, or 0. It leaves spread zero.
func (m *model) ratio(first, second []int32, other func(entry) int32, spread []float64) float64 {
	for _, id := range second {
		spread[other(m.entries[id])] = m.entries[id].value
	}
	factor := m.entries[first[0]].value / spread[other(m.entries[first[0]])]
	for _, id := range first {
		if e := m.entries[id]; !finite(factor) || sum(e.value, -float64(factor*spread[other(e)])) != 0 {
			factor = 0
		}
	}
	for _, id := range second {
		spread[other(m.entries[id])] = 0
	}
	return factor
}

// A parallelRow was factor times another, which now has the tighter limits of the two.
type parallelRow struct {
	kept, twin   int32
	factor       float64
	lower, upper bool // which limits are the twin's
}

func (m *model) mergeRows() {
	m.eachParallel(&m.rows, len(m.columns.all), func(e entry) int32 { return e.column }, func(kept, twin int32, factor float64) {
		old, other := m.limits(kept), m.limits(twin).over(factor)
		slack := float64(rounding * (min(old.size(), other.size()) + m.shifted[kept] + m.shifted[twin]/math.Abs(factor)))
		if other.lo > old.hi+slack || other.hi < old.lo-slack {
			return // the solver will prove that
		}
		tight := other.within(old)
		m.record(parallelRow{kept, twin, factor, tight.lo > old.lo, tight.hi < old.hi})
		m.removeLine(&m.rows.all[twin])
		m.setLimits(kept, tight)
	})
}

func (s parallelRow) undo(p *point) {
	if y := p.y[s.kept]; y < 0 && s.lower || y > 0 && s.upper {
		p.y[s.kept], p.y[s.twin] = 0, y/s.factor
	}
}

func (s parallelRow) undoBasis(v *vertex) {
	if status := v.rows[s.kept]; status == program.AtLower && s.lower || status == program.AtUpper && s.upper {
		v.rows[s.kept], v.rows[s.twin] = program.Basic, times(status, s.factor)
	}
}

func (s parallelRow) carry(p *point) { p.y[s.kept] += float64(s.factor * p.y[s.twin]) }

// A parallelColumn was factor times another, cost included. That now stands for its own
// value plus factor times the twin's.
type parallelColumn struct {
	kept, twin             int32
	factor                 float64
	keptBounds, twinBounds interval
}

func (m *model) mergeColumns() {
	m.eachParallel(&m.columns, len(m.rows.all), func(e entry) int32 { return e.row }, func(kept, twin int32, factor float64) {
		switch extra := sum(m.Cost[twin], -float64(factor*m.Cost[kept])); {
		case m.curved(kept) || m.curved(twin):
		case extra == 0:
			s := parallelColumn{kept, twin, factor, m.bounds(kept), m.bounds(twin)}
			m.record(s)
			m.removeLine(&m.columns.all[twin])
			m.setBounds(kept, s.keptBounds.plus(s.twinBounds.times(factor)))
		case !m.dominate(kept, twin, factor, extra):
			m.dominate(twin, kept, 1/factor, -extra/factor)
		}
	})
}

// dominate fixes a column that costs extra beyond factor times another, if that other can
// take over without meeting a bound.
func (m *model) dominate(other, j int32, factor, extra float64) bool {
	end, room := m.Lower[j], m.bounds(other).over(factor).hi
	if extra < 0 {
		end, room = m.Upper[j], m.bounds(other).over(factor).lo
	}
	if finite(room) || !finite(end) {
		return false
	}
	m.fix(j, end)
	return true
}

// The twin stays as near to 0 as the other's bounds let it.
func (s parallelColumn) undo(p *point) {
	both, kept, twin := p.x[s.kept], p.interval(s.keptBounds), p.interval(s.twinBounds)
	p.x[s.twin] = twin.clamp(interval{both, both}.minus(kept).over(s.factor).clamp(0))
	p.x[s.kept] = kept.clamp(both - float64(s.factor*p.x[s.twin]))
	p.reduced[s.twin] = s.factor * p.reduced[s.kept]
}

// If their sum is on a bound, then so is each. If it is basic, one of them is.
func (s parallelColumn) undoBasis(v *vertex) {
	kept, twin := &v.columns[s.kept], &v.columns[s.twin]
	if *kept != program.Basic {
		*twin = times(*kept, s.factor)
		return
	}
	both := v.x[s.kept] + float64(s.factor*v.x[s.twin])
	v.x[s.twin], *twin, *kept = settle(s.twinBounds, interval{both, both}.minus(s.keptBounds).over(s.factor))
	v.x[s.kept], *kept = both-float64(s.factor*v.x[s.twin]), times(*kept, -s.factor)
}

func (s parallelColumn) carry(p *point) { p.x[s.kept] += float64(s.factor * p.x[s.twin]) }
