package presolve

import (
	"math"

	"github.com/saddle/saddle/lp/internal/program"
)

const (
	// rounding is what a sum may be off by, relative to the sizes of its terms.
	rounding = 1e-14
	// plain is a miss, in the same terms, that is surely a conflict.
	plain = 1e-9
)

// activity returns what a row can sum to without one of its columns, and the sizes of the terms in each end.
func (m *model) activity(i, without int32) (sum, sizes interval) {
	ends := [2][]float64{m.Lower, m.Upper}
	for _, id := range m.row(i) {
		if e := m.entries[id]; e.column != without {
			sign := math.Float64bits(e.value) >> 63 // which a branch would not predict
			t := interval{float64(e.value * ends[sign][e.column]), float64(e.value * ends[1-sign][e.column])}
			sum, sizes = sum.plus(t), sizes.plus(interval{math.Abs(t.lo), math.Abs(t.hi)})
		}
	}
	return sum, sizes
}

func (m *model) examineRow(i int32) {
	row := &m.rows.all[i]
	row.waiting = false
	if row.gone || m.inCone[i] {
		return
	}
	limits := m.limits(i)
	sum, sizes := m.activity(i, -1)
	low, high := doubt(sizes.lo, m.shifted[i]), doubt(sizes.hi, m.shifted[i])
	idleBelow, idleAbove := sum.lo >= limits.lo-float64(rounding*low), sum.hi <= limits.hi+float64(rounding*high)
	switch {
	case sum.lo > limits.hi+float64(plain*low):
		m.conflictRow, m.conflictSign = i, 1
	case sum.hi < limits.lo-float64(plain*high):
		m.conflictRow, m.conflictSign = i, -1
	case idleBelow && idleAbove || row.count == 0:
		m.removeLine(row) // its multiplier is 0, so there is nothing to undo
	case row.count == 1:
		m.makeBound(i)
	case sum.lo >= limits.hi-float64(rounding*low):
		m.force(i, 1)
	case sum.hi <= limits.lo+float64(rounding*high):
		m.force(i, -1)
	case limits.lo == limits.hi:
		if row.count == 2 {
			m.substituteDoubleton(i)
		}
	case idleBelow && finite(limits.lo):
		m.setLimits(i, interval{math.Inf(-1), limits.hi})
	case idleAbove && finite(limits.hi):
		m.setLimits(i, interval{limits.lo, math.Inf(1)})
	}
}

func doubt(terms, shifted float64) float64 {
	if !finite(terms) {
		return 0
	}
	return terms + shifted
}

// A singletonRow has become bounds on its one variable. These are the only tightened bounds
// that are kept: PDHG meets a bound exactly and for nothing. A bound that longer rows imply
// would stand beside them, and only make the multipliers less well determined.
type singletonRow struct {
	row, column  int32
	value        float64
	lower, upper bool // which bounds are the row's
}

func (m *model) makeBound(i int32) {
	e := m.entries[m.row(i)[0]]
	old := m.bounds(e.column)
	tight := m.limits(i).over(e.value).within(old)
	if !finite(tight.lo) && !finite(tight.hi) || math.IsInf(tight.lo, 1) || math.IsInf(tight.hi, -1) {
		return // the division overflowed
	}
	m.record(singletonRow{i, e.column, e.value, tight.lo > old.lo, tight.hi < old.hi})
	m.removeLine(&m.rows.all[i])
	m.setBounds(e.column, tight)
}

// A reduced cost that leans on the row's bound is the row's to carry. Its sign alone decides,
// so that the dual objective is the same at a point that is not yet optimal.
func (s singletonRow) undo(p *point) {
	if r := p.reduced[s.column]; r > 0 && s.lower || r < 0 && s.upper {
		p.y[s.row], p.reduced[s.column] = -r/s.value, 0
	}
}

// If the variable is on the row's bound, it is the row that holds it there.
func (s singletonRow) undoBasis(v *vertex) {
	if status := v.columns[s.column]; status == program.AtLower && s.lower || status == program.AtUpper && s.upper {
		v.columns[s.column], v.rows[s.row] = program.Basic, times(status, s.value)
	}
}

// A forcingRow can only just meet a limit, which puts each of its variables on a bound.
type forcingRow struct {
	row   int32
	sign  float64 // of its multiplier: 1 for the upper limit
	terms []term
}

func (m *model) force(i int32, sign float64) {
	s := forcingRow{i, sign, m.keepRow(i, -1)}
	m.record(s)
	m.removeLine(&m.rows.all[i])
	for _, t := range s.terms {
		if sign*t.value > 0 {
			m.fix(t.index, m.Lower[t.index])
		} else {
			m.fix(t.index, m.Upper[t.index])
		}
	}
}

// The multiplier is the least that makes every reduced cost push its variable onto that bound.
func (s forcingRow) undo(p *point) {
	size := 0.0
	for _, t := range s.terms {
		size = max(size, -p.reduced[t.index]/(s.sign*t.value))
	}
	p.y[s.row] = s.sign * size
	for _, t := range s.terms {
		p.reduced[t.index] += float64(t.value * p.y[s.row])
	}
}

// A multiplier that is not 0 has brought some reduced cost to 0. That variable is basic in the row's place.
func (s forcingRow) undoBasis(v *vertex) {
	nearest, least := int32(-1), math.Inf(1)
	for _, t := range s.terms {
		v.columns[t.index] = leaning(s.sign * t.value)
		if room := v.reduced[t.index] / (s.sign * t.value); room < least {
			nearest, least = t.index, room
		}
	}
	if v.y[s.row] != 0 && nearest >= 0 {
		v.columns[nearest], v.rows[s.row] = program.Basic, leaning(-s.sign)
	}
}
