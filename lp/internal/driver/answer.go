package driver

import (
	"math"
	"slices"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/engine/effort"
	"github.com/saddle/saddle/internal/engine/metric"
	"github.com/saddle/saddle/internal/engine/run"
	"github.com/saddle/saddle/lp/internal/conflict"
	"github.com/saddle/saddle/lp/internal/policy"
	"github.com/saddle/saddle/lp/internal/program"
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
	a := &Answer{Method: d.state.Lead, Pivots: d.state.Pivots, InteriorIterations: d.state.Of[policy.Interior].Steps}
	// What is left of a lifted form can be larger than the given one.
	if r, g := d.forms[policy.Reduced], d.given; r != nil && len(r.RowLower) <= len(g.RowLower) && len(r.Cost) <= len(g.Cost) && r.A.NNZ() <= g.A.NNZ() {
		a.Presolved = r.Program
	}
	return a
}

// answer gathers what the caller has asked for, once there is a status.
func (d *driver) answer() (a *Answer, err error) {
	d.Enter("the gathering of the answer")
	a = d.newAnswer()
	d.Kept.guesses = d.state.NextGuesses()
	d.wrapUp()
	switch d.Report.Status {
	case core.Infeasible:
		a.Ray = farkasRay(d.judge.Proof())
	case core.InfeasibleOrUnbounded:
		a.Ray = d.judge.Proof().X
		err = d.findFeasible(a)
	default:
		err = d.bestPoint(a)
	}
	if d.Report.Status == core.Infeasible && d.Conflict {
		d.explain(a)
	}
	d.Report.Progress = d.within(d.state.Lead, d.Report.Progress)
	return a, err
}

// wrapUp saves what the next solve can use, and lets go of the jobs and the derived forms.
func (d *driver) wrapUp() {
	d.Kept.simplex, d.Kept.guesser, d.Kept.mostWork = nil, nil, max(d.Kept.mostWork, d.state.LastingWork())
	if d.final.job != nil {
		d.Kept.guesser = d.final.guesser
	}
	if d.final.job != nil && d.final.form == d.given {
		d.Kept.simplex = d.final.solver
	}
	d.retire(func(policy.Stage) bool { return true })
	clear(d.forms[policy.Given+1:])
	clear(d.tests[policy.Given+1:])
}

func farkasRay(proof program.Point) []float64 { return program.Scaled(-1, proof.Y) }

func (d *driver) bestPoint(a *Answer) error {
	if !d.hasPoint() {
		if err := d.judgeStart(); core.Stopped(err) != 0 {
			return nil // a limit came before there was a point
		} else if err != nil {
			return err
		}
	}
	d.Describe(d.progress())
	z := d.judge.BestWithProducts()
	a.Values, a.ReducedCosts, a.Activities, a.Duals = d.judge.Export(z)
	if d.state.Finished {
		d.describeExact(a)
	}
	if d.IDS {
		d.Report.IDS = d.ids(z)
	}
	return nil
}

// ids returns that of the answer.
func (d *driver) ids(z *core.Point) float64 {
	d.Enter("the measuring of IDS")
	if d.state.Finished {
		return metric.FinalExact(d.Ctx, d.judge.Problem, z)
	}
	return metric.FinalPacked(d.Ctx, d.judge.Problem, d.given.Spec(), z, d.Threads)
}

// describeExact adds the basis and the ranges of a vertex.
func (d *driver) describeExact(a *Answer) {
	a.Exact, a.Basis = true, d.final.form.GivenBasis(d.final.Basis, d.final.Point)
	if objective := d.given.Objective(a.Values); !math.IsNaN(objective) { // that sum overflows sooner
		d.Report.Objective = objective
	}
	if a.Basis == nil {
		return
	}
	for j := range a.ReducedCosts {
		if a.Basis[j] == program.Basic {
			a.ReducedCosts[j] = 0 // and not its rounding
		}
	}
	if !d.Ranges {
		return
	}
	d.Enter("the ranging")
	ranges := d.final.solver.Ranges(&effort.Meter{Ctx: d.Ctx, Budget: policy.Unlimited, Tick: d.meter.Tick})
	if ranges == nil {
		d.warn("a limit came before the ranges were found")
		return
	}
	// A final form has the given columns and rows first.
	a.Ranges = slices.Concat(ranges[:len(a.Values)], ranges[len(d.final.form.Cost):][:len(a.Duals)])
}

// explain finds the bounds that a Farkas ray leans on. It first shrinks the ray to an IIS, if the policy would finish the model.
func (d *driver) explain(a *Answer) {
	d.Enter("the search for a conflict")
	if d.state.Finishes() {
		meter := &effort.Meter{Ctx: d.Ctx, Tick: d.meter.Tick}
		if a.Irreducible = conflict.Shrink(d.given, d.judge, a.Ray, d.Kept.simplex, d.state.Work(), meter); a.Irreducible {
			a.Ray = farkasRay(d.judge.Proof())
		}
	}
	a.Pulls = d.judge.Pulls(a.Ray)
}
