// Package judge decides the status of an LP or QP. Methods only propose points and rays.
package judge

import (
	"math"
	"slices"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/lp/internal/form"
	"github.com/saddle/saddle/lp/internal/program"
)

// Config is what a judge is asked for.
type Config struct {
	Tol float64
	// DualSlack, if above 1, loosens the tolerance of the reduced costs and the gap by that factor.
	DualSlack float64
	// Each asks that every row and cost hold on its own, and not only their norms.
	Each bool
}

// model is a form's view, with the images of its directions.
type model struct {
	*form.View
	along *images // nil if there are no directions
}

// Judge tests the points and rays of one model. It remembers the best point, and any proof that there is none.
type Judge struct {
	Config
	model
	// Sides is nil unless the program has cones.
	Sides *Sides
	// Inlined is nil unless variables of their own hide the sides of some cones.
	Inlined *Sides

	inspector *core.Inspector
	// One more than the norms of the row limits and of the costs.
	limitSize, costSize float64
	floors              *floors // nil under the norm test

	best, last   Errors
	bestX, bestY []float64
	// bestRestated is the best point as it came, with its tail, if it has been restated. Otherwise it is empty.
	bestRestated program.Point
	// provisional says that any point is better than the best. A cold start often has small residuals, and is no use.
	provisional bool
	proposed    core.Point // room for a point that comes in the caller's order
	proof       program.Point

	levelled core.Point // see asEqualities
	members  []uint32   // the rows in cones, in working order
}

// New returns the judge of a form's view.
func New(v *form.View, c Config) *Judge {
	p := v.Problem
	c.DualSlack = max(c.DualSlack, 1)
	j := &Judge{Config: c, model: model{View: v}, inspector: core.NewInspector(p), limitSize: 1 + p.Y.SlopeNorm(), costSize: 1 + p.X.SlopeNorm()}
	if v.Directions != nil {
		j.along = newImages(v)
	}
	if c.Each {
		j.floors = newFloors(&j.model)
	}
	j.Sides, j.Inlined = newSides(v.Sided, c), newSides(v.Inlined, c)
	return j
}

// Stricter returns another judge of the same model, which holds each row and cost to a tolerance.
func (j *Judge) Stricter(tol float64) *Judge {
	strict := &Judge{Config: Config{Tol: tol, DualSlack: 1, Each: true}, model: j.model, inspector: j.inspector, limitSize: j.limitSize, costSize: j.costSize}
	strict.floors, strict.proposed = newFloors(&strict.model), *j.room()
	if j.floors != nil {
		strict.floors.components = j.floors.components
	}
	return strict
}

// Status returns what has been proved so far, or 0.
func (j *Judge) Status() core.Status {
	switch {
	case j.proof.Y != nil:
		return core.Infeasible
	case j.proof.X != nil:
		return core.InfeasibleOrUnbounded
	case j.HasPoint() && j.best.Worst() <= j.Tol:
		return core.Optimal
	}
	return 0
}

// Errors measure a point, each relative to its own scale.
type Errors struct {
	KKT core.KKT
	// Primal, Dual and Gap are the three errors of the norm test.
	Primal, Dual, Gap float64
	// Row and Cost are the errors of the worst row and reduced cost. Under the norm test they repeat Primal and Dual.
	Row, Cost float64
	// ObjectiveSize is what the gap is held against.
	ObjectiveSize float64

	norms, ownGap float64 // the larger of Primal and Dual, and the gap, less any rounding that is forgiven
	sides         float64 // the worst in the cones' own units, if the point could otherwise be the best
	restated      float64 // the worst on the form that the point comes from, if that counts
}

// Worst returns the error that the tolerance bounds.
func (e Errors) Worst() float64 { return max(e.norms, e.Row, e.Cost, e.ownGap, e.sides, e.restated) }

// A Source says where a point comes from, and so how much rounding it is forgiven.
type Source int

const (
	// ColdStart is a point that nobody has worked on.
	ColdStart Source = iota
	// Iterate is one of a sequence that is still improving.
	Iterate
	// Settled is an iterate that has stopped improving. It is forgiven the rounding in its gap.
	Settled
	// Proposal is a point on its own, such as a warm start.
	Proposal
	// Exact solves its equations as well as floating point can. It is forgiven the rounding in its norms too.
	Exact
)

// Point judges a point in the caller's order. The error is for one of the wrong length, or that is not finite.
func (j *Judge) Point(z program.Point, source Source) (Errors, error) {
	if err := j.Problem.Place(j.room(), z.X, z.Y); err != nil {
		return Errors{norms: math.Inf(1)}, err
	}
	return j.Measure(&j.proposed, source), nil
}

// Restated judges a point that has the given errors in a better conditioned statement of the same program. It is no better than
// those say. If they meet the tolerance, it is forgiven the rounding that the way back has brought, as an [Exact] one is.
func (j *Judge) Restated(z program.Point, there Errors) Errors {
	if j.Problem.Place(j.room(), z.X, z.Y) != nil {
		return Errors{norms: math.Inf(1)}
	}
	source := Proposal
	if there.Worst() <= j.Tol {
		source = Exact
	}
	return j.measure(&j.proposed, source, restatement{z, there.Worst()})
}

// A restatement is a point as it has come from another form, with its error there. The zero value is none.
type restatement struct {
	program.Point
	error float64
}

func (j *Judge) room() *core.Point {
	if j.proposed.X == nil {
		j.proposed = j.Problem.NewPoint()
	}
	return &j.proposed
}

// Lend gives the judge a point to work in, in place of its own. It is for a method that has finished with it.
func (j *Judge) Lend(z core.Point) { j.proposed = z }

// Measure judges a point in working order, which has its products. It keeps the point if it is the best so far.
func (j *Judge) Measure(z *core.Point, source Source) Errors {
	return j.measure(z, source, restatement{})
}

func (j *Judge) measure(z *core.Point, source Source, from restatement) Errors {
	z = j.asEqualities(z)
	k := j.inspector.KKT(z)
	e := j.errors(z, k)
	if j.floors != nil && j.needsFreshFloors(e, source) {
		e = j.forgive(z, k, j.floors.refresh(z, j.Tol), source)
	}
	if e.restated = from.error; j.Sides != nil && j.floors != nil {
		e = j.withSides(e, z, source, from.Point)
	}
	if j.last = e; !j.HasPoint() {
		j.bestX, j.bestY, j.provisional = j.Problem.X.Vector(), j.Problem.Y.Vector(), true
	}
	if j.wouldKeep(e) {
		j.best, j.bestRestated = e, from.Point
		j.provisional = source == ColdStart && e.Worst() > j.Tol || math.IsNaN(e.Worst())
		j.Problem.X.Copy(j.bestX, z.X)
		j.Problem.Y.Copy(j.bestY, z.Y)
	}
	return e
}

// withSides adds a point's errors in the cones' own units, if it could otherwise be the best. If it has come with a tail, the
// sides alone have its gap: the plain rows may have rounded that away.
func (j *Judge) withSides(e Errors, z *core.Point, source Source, from program.Point) Errors {
	if from.Tail != nil {
		e.ownGap = 0
	}
	if !j.wouldKeep(e) {
		return e
	}
	given := program.Point{X: j.Problem.X.Export(z.X), Y: from.Y, Tail: from.Tail}
	if from.Tail == nil {
		given.Y = j.Problem.Y.Export(z.Y)
	}
	own := j.Sides.errors(given, source)
	if e.sides = own.Worst(); from.Tail != nil {
		e.KKT.Dual, e.Gap = own.KKT.Dual, own.Gap
	}
	if j.Inlined != nil && j.wouldKeep(e) {
		e.sides = max(e.sides, j.Inlined.errors(given, source).Worst())
	}
	return e
}

// wouldKeep reports whether a point with these errors is to be the best.
func (j *Judge) wouldKeep(e Errors) bool {
	return !j.HasPoint() || j.provisional || e.Worst() <= max(j.best.Worst(), j.Tol)
}

// needsFreshFloors reports whether the floors, which depend on the point, must be set for this one. They cost
// several products, so they may be stale while iterates are far off. They never are for a point that passes.
func (j *Judge) needsFreshFloors(e Errors, source Source) bool {
	due := j.floors.due()
	return e.Worst() <= j.Tol || source == Exact || e.norms <= j.Tol && (due || source == Proposal)
}

func (j *Judge) errors(z *core.Point, k core.KKT) Errors {
	gap := math.Abs(k.Primal - k.Dual)
	objectives := math.Abs(k.Primal) + math.Abs(k.Dual)
	e := Errors{KKT: k, Primal: k.PrimalViolation / j.limitSize, Dual: k.DualViolation / j.costSize, Gap: gap / (1 + objectives)}
	e.Row, e.Cost, e.ObjectiveSize = e.Primal, e.Dual, 1+objectives
	if f := j.floors; f != nil {
		e.Row, e.Cost = j.inspector.Excess(z, &f.rows, &f.columns)
		e.ObjectiveSize = f.gapFloor(k) + objectives
		gap = max(gap, (k.PrimalGap+k.DualGap)/cancellation)
	}
	e.Cost /= j.DualSlack
	e.Dual /= j.DualSlack
	e.ownGap = gap / e.ObjectiveSize / j.DualSlack
	e.norms = max(e.Primal, e.Dual)
	return e
}

// forgive returns the errors of a point whose floors are fresh, less the rounding that its source is forgiven.
func (j *Judge) forgive(z *core.Point, k core.KKT, r roundingErrors, source Source) Errors {
	e := j.errors(z, k)
	// Where columns cancel, the rounding of their terms can be most of the objective.
	if e.Worst() > j.Tol && (source == Settled && j.Directions == nil || source == Exact) {
		// Far enough out along a null direction of Q, any gap would pass for rounding.
		r.doubt += min(r.curved, j.Tol*e.ObjectiveSize)
		e = j.errors(z, r.removeFrom(k))
	}
	if source == Exact {
		e.norms = max(e.Primal-math.Sqrt(r.rows)/j.limitSize, e.Dual-math.Sqrt(r.columns)/j.costSize)
	}
	// The multipliers of dependent rows can grow without end, until their rounding would excuse any reduced cost. A basis has no such rows.
	// With no costs the gradient may tend to 0, and only an exact answer's duals keep up with it.
	if excess := r.pulled / r.sloped / mostPulled; excess > 1 && r.sloped > 0 && j.Ranks == nil && (source == Exact || slices.Max(j.floors.components.leastDual) > 0) {
		e.ownGap = max(e.ownGap, excess*j.Tol)
	}
	e.Cost = max(e.Cost, max(r.hidden, r.gain/e.ObjectiveSize/cancellation)/j.DualSlack)
	return e
}

// Excesses returns the error of each row and each column of the last point, in working order. They are nil
// under the norm test.
func (j *Judge) Excesses() (rows, columns []float64) {
	if j.floors == nil {
		return nil, nil
	}
	return j.floors.rows.Excess, j.floors.columns.Excess
}

// HasPoint reports whether any point has been judged.
func (j *Judge) HasPoint() bool { return j.bestX != nil }

// Provisional reports whether the best point is only a cold start, or is not finite.
func (j *Judge) Provisional() bool { return j.provisional }

// Inherit takes over the best point of another judge of the same program, which may be nil.
func (j *Judge) Inherit(old *Judge) {
	if old == nil || !old.HasPoint() {
		return
	}
	best, p := old.Best(), j.Problem
	j.bestX, j.bestY = p.X.Vector(), p.Y.Vector()
	p.X.Order.Pack(j.bestX, best.X)
	p.Y.Order.Pack(j.bestY, best.Y)
	j.best, j.bestRestated, j.provisional = old.best, old.bestRestated, old.provisional
}

// Best returns the best point so far.
func (j *Judge) Best() program.Point {
	return program.Point{X: j.Problem.X.Export(j.bestX), Y: j.Problem.Y.Export(j.bestY)}
}

// bestMultipliers returns those of the best point's sides.
func (j *Judge) bestMultipliers(s *Sides) []float64 {
	if j.bestRestated.Tail != nil {
		return s.Multipliers(j.bestRestated)
	}
	return s.Multipliers(j.Best())
}

// LastErrors returns the errors of the last point that was judged.
func (j *Judge) LastErrors() Errors { return j.last }

// BestErrors returns the best point's errors.
func (j *Judge) BestErrors() Errors { return j.best }

// BestWithProducts returns the best point in working order. The result is good until the next point is judged.
func (j *Judge) BestWithProducts() *core.Point {
	z, p := j.room(), j.Problem
	p.X.Copy(z.X, j.bestX)
	p.Y.Copy(z.Y, j.bestY)
	p.Multiply(z)
	return z
}
