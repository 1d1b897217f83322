// Package rays turns a direction that is nearly a ray into one that holds to rounding, as the judge demands.
package rays

import (
	"cmp"
	"math"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/engine/effort"
	"github.com/saddle/saddle/lp/internal/form"
	"github.com/saddle/saddle/lp/internal/judge"
	"github.com/saddle/saddle/lp/internal/program"
)

// Kind is what a ray would prove.
type Kind int

const (
	// Farkas is multipliers for the rows, which prove a model infeasible.
	Farkas Kind = iota
	// Improving is a direction in which the objective falls for ever.
	Improving
)

// Refiner works on the rays of one model.
type Refiner struct {
	judge *judge.Judge
	x, y  core.RaySide
	// The room to clean and polish a ray of each kind, which most solves never need.
	polishers [2]*polisher
	sided     [2]*sided // in their place, for a cone program
}

// New returns a refiner whose rays go to the judge.
func New(j *judge.Judge) *Refiner {
	r := &Refiner{judge: j}
	r.x, r.y = raySides(j.View)
	return r
}

func raySides(m *form.View) (x, y core.RaySide) {
	p := m.Problem
	return core.RaySide{Half: &p.X, Unit: m.Scaling.Columns, V: p.X.Vector()}, core.RaySide{Half: &p.Y, Unit: m.Scaling.Rows, V: p.Y.Vector()}
}

// Effort is the pairs of products that a candidate may take.
type Effort struct {
	// Polish is for a direction that is still far off. Refine is for one that is near.
	Polish, Refine int
	// Nearness, unless it is 0, passes over a cone program's candidate that misses by more. It is for one that is still improving fast.
	Nearness float64
}

// Confirm reports whether the judge accepts a ray that is exact but for the rounding of postsolve, once that has been refined away.
func Confirm(j *judge.Judge, ray program.Point, meter *effort.Meter) bool {
	const refinement = 200 // pairs of products
	if j.Cones != nil {
		return confirmConic(j, ray, meter)
	}
	return New(j).Prove(ray, &Effort{Refine: refinement}, meter)
}

// Prove is Try for a ray in the caller's order.
func (r *Refiner) Prove(ray program.Point, allowed *Effort, meter *effort.Meter) bool {
	kind, side, given := Improving, &r.x, ray.X
	if ray.Y != nil {
		kind, side, given = Farkas, &r.y, ray.Y
	}
	meter.Add(testWork * r.judge.Bulk())
	if r.judge.Cones == nil && r.judge.Ray(ray) {
		return true
	}
	side.Order.Pack(side.V, given)
	return r.Try(kind, core.Direction(side.V), allowed, meter)
}

// Try makes a ray from a candidate in working order, and reports whether the judge accepts it. It takes
// what it uses off the effort that is allowed.
func (r *Refiner) Try(kind Kind, candidate core.Difference, allowed *Effort, meter *effort.Meter) bool {
	own, other := &r.y, &r.x
	if kind == Improving {
		own, other = other, own
	}
	found := own.Aim(candidate, dust, other)
	if r.judge.Cones != nil {
		return judge.Gains(found.Objective, found.Terms) && r.tryConic(kind, min(cmp.Or(allowed.Nearness, promising), promising), meter)
	}
	if !judge.Gains(found.Objective, found.Terms) || found.Miss > promising {
		return false
	}
	gains := func() bool {
		found = own.Aim(core.Direction(own.V), dust, other)
		return judge.Gains(found.Objective, found.Terms)
	}
	p := r.polisher(kind)
	p.meter = meter
	if allowed.Polish > 0 {
		p.weighByScaling()
		allowed.Polish -= p.polish(allowed.Polish, polished)
	}
	if !p.clean(gains) {
		return false
	}
	p.weighByTerms()
	allowed.Refine -= p.polish(allowed.Refine, refined)
	if kind == Farkas {
		return r.judge.Ray(program.Point{Y: own.Export(own.V)})
	}
	return r.judge.Ray(program.Point{X: own.Export(own.V)})
}

// polisher returns that of a kind of ray.
func (r *Refiner) polisher(kind Kind) *polisher {
	if r.polishers[kind] == nil {
		r.polishers[kind] = conditions(r.judge.View, kind, &r.x, &r.y, rowMiss(kind, &r.y))
	}
	return r.polishers[kind]
}

// rowMiss returns the miss of a linear row's multiplier in a Farkas ray, or of its activity along an improving one.
func rowMiss(kind Kind, y *core.RaySide) func(i int, v float64) float64 {
	g := &y.Family
	if kind == Farkas {
		return func(i int, multiplier float64) float64 { return multiplier - judge.DualDirection(g, i, multiplier) }
	}
	return func(i int, activity float64) float64 { return judge.DualDirection(g, i, activity) }
}

// conditions returns a polisher for the conditions that a kind of ray must meet, and for any more products.
// ByRow returns the miss of each row, as [rowMiss] does for a linear one.
func conditions(m *form.View, kind Kind, x, y *core.RaySide, byRow func(int, float64) float64, more ...*product) *polisher {
	p, f := m.Problem, &x.Family
	if kind == Farkas {
		unbounded := func(j int, pull float64) float64 { return -judge.PrimalDirection(f, j, -pull) }
		return newPolisher(p, y, byRow, append(more, productOf(x, y, unbounded))...)
	}
	signs := func(j int, v float64) float64 { return v - judge.PrimalDirection(f, j, v) }
	more = append(more, productOf(y, x, byRow))
	if p.Ranks.Any(m.Q != nil) {
		more = append(more, &product{
			signed:  newSigned(x, func(_ int, curve float64) float64 { return curve }),
			forward: p.WholeCurvature, backward: p.WholeCurvature, forwardTerms: p.CurvatureTerms, backwardTerms: p.CurvatureTerms,
		})
	}
	return newPolisher(p, x, signs, more...)
}

func productOf(out, in *core.RaySide, miss func(int, float64) float64) *product {
	return &product{signed: newSigned(out, miss), forward: out.MulVec, backward: in.MulVec, forwardTerms: out.Terms, backwardTerms: in.Terms}
}

// clean reports whether the ray can be brought near a proof by dropping entries. If there is a ray at all, a
// product that misses by much can only be fed by noise. Dropping its entries may expose others.
func (p *polisher) clean(gains func() bool) bool {
	for range mostCleanings {
		if p.stopped(2) || !gains() {
			return false
		}
		clean := true
		for _, q := range p.products {
			clean = p.dropFeeders(q) && clean
		}
		if clean {
			return true
		}
	}
	return false
}

// dropFeeders zeroes the ray's entries in each part of the product that is not near, and reports whether all are.
func (p *polisher) dropFeeders(q *product) (allNear bool) {
	v, terms, marks := p.ray.at, q.step, q.change
	q.forward(q.at, v)
	q.forwardTerms(terms, v)
	allNear = true
	for k, sum := range q.at {
		marks[k] = 0
		if math.Abs(q.miss(k, sum)) > near*terms[k] {
			marks[k], allNear = 1, false
		}
	}
	if !q.Ranks.Any(!allNear) {
		return true
	}
	q.backwardTerms(p.scratch, marks)
	for k, mark := range p.scratch {
		if mark > 0 {
			v[k] = 0
		}
	}
	return false
}
