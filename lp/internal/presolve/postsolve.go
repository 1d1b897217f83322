package presolve

import (
	"slices"

	"github.com/saddle/saddle/internal/machine/pages"
	"github.com/saddle/saddle/lp/internal/program"
)

// A step is a reduction that has been made.
type step interface {
	// undo turns a point of the program after the step into one of the program before it.
	undo(p *point)
	// undoBasis follows undo, and does the same for the statuses. It may move a variable that costs nothing to a bound.
	undoBasis(v *vertex)
}

// A carrier is a step after which some value or multiplier means something else.
type carrier interface {
	// carry is the reverse of undo.
	carry(p *point)
}

// point holds values, multipliers and reduced costs, by their given indexes. A ray is a point of
// the same program with every cost and finite limit set to zero, so the same steps postsolve it.
type point struct {
	x, y, reduced []float64
	ray           bool
}

// constant returns a cost or a limit as the point sees it.
func (p *point) constant(v float64) float64 {
	if p.ray && finite(v) {
		return 0
	}
	return v
}

func (p *point) interval(v interval) interval { return interval{p.constant(v.lo), p.constant(v.hi)} }

// A term is an entry of a row or column that a step has kept.
type term struct {
	index int32
	value float64
}

func dot(terms []term, v []float64) (total float64) {
	for _, t := range terms {
		total += float64(t.value * v[t.index])
	}
	return total
}

// keep returns room for n terms.
func (m *model) keep(n int) []term {
	const chunk = 1 << 12
	if len(m.terms) < n {
		m.terms = make([]term, max(n, min(chunk, len(m.entries))))
	}
	room := m.terms[:0:n]
	m.terms = m.terms[n:]
	return room
}

// keepRow copies a row, without one of its columns.
func (m *model) keepRow(i, without int32) []term {
	terms := m.keep(int(m.rows.all[i].count))
	for _, id := range m.row(i) {
		if e := m.entries[id]; e.column != without {
			terms = append(terms, term{e.column, e.value})
		}
	}
	return terms
}

func (m *model) record(s step) { m.steps = pages.Append(m.steps, s) }

// Postsolve returns the point of the given program that one of the smaller stands for.
func (r *Reduction) Postsolve(z program.Point) program.Point { return r.postsolve(z, false) }

// PostsolveRay is Postsolve for an improving direction X, or a proof of infeasibility Y. The other is nil.
func (r *Reduction) PostsolveRay(z program.Point) program.Point { return r.postsolve(z, true) }

// PostsolveObjective returns the given program's objective that one of the smaller stands for.
func (r *Reduction) PostsolveObjective(objective float64) float64 { return objective + r.constant }

// spread gives a point or ray of the smaller program its given indexes, and its reduced costs.
func (r *Reduction) spread(z program.Point, ray bool) point {
	p := point{make([]float64, r.givenColumns), make([]float64, r.givenRows), make([]float64, r.givenColumns), ray}
	reduced := make([]float64, len(r.columns))
	if z.Y != nil && ray {
		r.A.MulTransVec(reduced, z.Y)
	} else if !ray {
		reduced = r.ReducedCosts(z)
	}
	spread(p.x, z.X, r.columns)
	spread(p.y, z.Y, r.rows)
	spread(p.reduced, reduced, r.columns)
	return p
}

func (r *Reduction) postsolve(z program.Point, ray bool) program.Point {
	p := r.spread(z, ray)
	for _, s := range slices.Backward(r.steps) {
		s.undo(&p)
	}
	switch {
	case !ray:
		return program.Point{X: p.x, Y: p.y}
	case z.Y != nil:
		return program.Point{Y: p.y}
	}
	return program.Point{X: p.x}
}

func spread[T any](all, some []T, chosen []int32) {
	for k, v := range some {
		all[chosen[k]] = v
	}
}

// Presolve returns the point of the smaller program that one of the given stands for.
func (r *Reduction) Presolve(z program.Point) program.Point {
	p := point{x: make([]float64, r.givenColumns), y: make([]float64, r.givenRows)}
	copy(p.x, z.X)
	copy(p.y, z.Y)
	for _, s := range r.steps {
		if c, ok := s.(carrier); ok {
			c.carry(&p)
		}
	}
	return program.Point{X: pick(p.x, r.columns), Y: pick(p.y, r.rows)}
}
