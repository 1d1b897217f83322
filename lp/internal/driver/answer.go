package driver

import (
	"math"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/engine/effort"
	"github.com/saddle/saddle/internal/engine/metric"
	"github.com/saddle/saddle/internal/engine/run"
	"github.com/saddle/saddle/lp/internal/collinear"
	"github.com/saddle/saddle/lp/internal/policy"
	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/lp/internal/rays"
	"github.com/saddle/saddle/lp/internal/simplex"
)

// Answer is what a solve has found, in the terms of the program. Slices that do not apply are nil.
type Answer struct {
	Report run.Report
	// Method is the one that led to it.
	Method                     policy.Stage
	Pivots, InteriorIterations int
	// Presolved is the reduction that a method has worked on, if any.
	Presolved *program.Program

	Values, ReducedCosts, Activities, Duals []float64
	// Exact says that the point is a vertex, or is on its active set.
	Exact bool
	// Basis and Ranges are by column and then by row.
	Basis  []program.BasisStatus
	Ranges [][2]float64

	// Ray is an improving ray, or a Farkas ray that is signed like duals.
	Ray []float64
	// Pulls is a Farkas ray's product with each column, or 0 where that cancels. Irreducible says that the
	// ray's rows and those columns' bounds are an IIS.
	Pulls       []float64
	Irreducible bool
}

func (d *driver) newAnswer() *Answer {
	return &Answer{Method: d.lead, Pivots: d.state.Pivots, InteriorIterations: d.state.Of[policy.Interior].Steps, Presolved: d.presolved}
}

// answer gathers what the caller has asked for, once there is a status.
func (d *driver) answer() (a *Answer, err error) {
	d.Enter("the gathering of the answer")
	d.retire(d.jobs[policy.PDHG])
	for _, f := range [...]*form{d.given, d.lifted, d.reduced} {
		if f != nil && f.system != nil {
			d.Report.Threads = max(d.Report.Threads, f.system.Threads())
		}
	}
	d.keep()
	d.jobs, d.reduced = [policy.Stages]*job{}, nil
	a = d.newAnswer()
	switch d.Report.Status {
	case core.Infeasible:
		a.Ray = farkasRay(d.given.judge.Proof())
	case core.InfeasibleOrUnbounded:
		a.Ray = d.given.judge.Proof().X
		err = d.findFeasible(a)
	default:
		err = d.bestPoint(a)
	}
	if d.Report.Status == core.Infeasible && d.Conflict {
		d.explain(a)
	}
	d.Report.Progress = d.within(d.lead, d.Report.Progress)
	return a, err
}

func farkasRay(proof program.Point) []float64 { return program.Scaled(-1, proof.Y) }

func (d *driver) bestPoint(a *Answer) error {
	if err := d.load(d.given, false); err != nil {
		if core.Stopped(err) != 0 {
			return nil // a limit came before there was a point
		}
		return err
	}
	j := d.given.judge
	if !j.HasPoint() {
		if err := d.judgeStart(); err != nil {
			return err
		}
	}
	d.Describe(d.progress())
	z := j.BestWithProducts()
	d.fill(a, z)
	if d.exact != nil {
		d.describeExact(a)
	}
	if d.IDS {
		d.Enter("the measuring of IDS")
		d.Report.IDS = d.finalIDS(z)
	}
	return nil
}

// finalIDS returns that of the best point. It takes so many products that packing the matrices repays itself.
func (d *driver) finalIDS(z *core.Point) float64 {
	p := d.given.judge.Problem
	if p.Packed || d.given.Entries() < leastPacked || p.Kept.Norms != nil {
		return metric.Final(d.Ctx, p, z)
	}
	spec := d.given.Spec()
	spec.Kept = p.Kept.Checked()
	packed, err := core.New(d.Ctx, spec, d.Threads)
	if err != nil {
		return metric.Final(d.Ctx, p, z)
	}
	defer packed.Close()
	point := packed.NewPoint()
	_ = packed.Place(&point, z.X, z.Y) // the judge has seen that it is finite
	ids := metric.Final(d.Ctx, packed, &point)
	p.Kept.Norms = packed.Kept.Norms
	return ids
}

// fill copies a point from working order.
func (d *driver) fill(a *Answer, z *core.Point) {
	p := d.given.judge.Problem
	a.Values, a.Activities = p.X.Export(z.X), p.Y.Export(z.Activity)
	a.Duals, a.ReducedCosts = p.Y.Export(z.Y), p.X.Export(z.Gradient)
	for i, y := range a.Duals {
		a.Duals[i] = 0 - y
	}
	for j, c := range d.given.Cost {
		a.ReducedCosts[j] += c
	}
	if q := d.given.Q; q != nil && p.Q == nil { // a diagonal Q is in f, and not in the gradient
		q.DoNonZero(func(i, j int, v float64) { a.ReducedCosts[i] += float64(v * a.Values[j]) })
	}
}

// describeExact adds the basis and the ranges of a vertex.
func (d *driver) describeExact(a *Answer) {
	a.Exact = true
	if objective := d.given.Objective(a.Values); !math.IsNaN(objective) { // that sum overflows sooner
		d.Report.Objective = objective
	}
	solver, vertex := d.exact.Method.(*simplex.Solver)
	if !vertex {
		return
	}
	a.Basis = solver.Basis()
	if d.Ranges {
		d.Enter("the ranging")
		a.Ranges = solver.Ranges(d.meterFor(policy.Unlimited))
		if a.Ranges == nil {
			d.warn("a limit came before the ranges were found")
		}
	}
	if lifted := d.exact.form.lift(); lifted != nil {
		a.Basis = collinear.Given(lifted, a.Basis)
		if a.Ranges != nil {
			a.Ranges = collinear.Given(lifted, a.Ranges)
		}
	}
	for j := range a.ReducedCosts {
		if a.Basis[j] == program.Basic {
			a.ReducedCosts[j] = 0 // and not its rounding
		}
	}
}

func (d *driver) meterFor(budget int64) *effort.Meter {
	return &effort.Meter{Ctx: d.Ctx, Budget: budget, Tick: d.meter.Tick}
}

// explain finds the bounds that a Farkas ray leans on. It first shrinks the ray to an IIS, if it may finish the model.
func (d *driver) explain(a *Answer) {
	d.Enter("the search for a conflict")
	lines := float64(len(d.given.RowLower) + len(d.given.Cost))
	j, meter := d.given.judge, d.meterFor(int64(min(iisPasses*lines*(lines+float64(d.given.A.NNZ())), iisBudget)))
	finishes := d.Finish == policy.Always || d.Finish == policy.Auto && d.state.Small() && !d.state.Conic
	if finishes && meter.Affords(simplex.Footprint(d.given.WithoutObjective())) {
		rows := make([]bool, len(a.Ray))
		for i, v := range a.Ray {
			rows[i] = v != 0
		}
		var basis []program.BasisStatus
		if last := d.lastSimplex(); last != nil {
			basis = last.Basis()
		}
		spare := max(d.state.Work()/iisSpare, leastIISSpare)
		ray := simplex.IIS(d.given.Program, d.given.factors(), d.Tol, rows, basis, meter, spare)
		a.Irreducible = ray != nil && rays.New(j).Prove(program.Point{Y: ray}, &rays.Effort{Refine: rayRefinement}, meter)
		if a.Irreducible {
			a.Ray = farkasRay(j.Proof())
		}
	}
	p := j.Problem
	weights, pulls, terms := p.Y.Vector(), p.X.Vector(), p.X.Vector()
	p.Y.Order.Pack(weights, a.Ray)
	p.X.MulVec(pulls, weights)
	p.X.Terms(terms, weights)
	for k, pull := range pulls {
		if math.Abs(pull) <= cancelled*terms[k] {
			pulls[k] = 0
		}
	}
	a.Pulls = p.X.Export(pulls)
}
