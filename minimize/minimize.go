// Package minimize finds the least value of a sum of convex terms,
//
//	f(x) + g₁(A₁x) + g₂(A₂x) + …
//
// Write each term as it stands in the objective, from packages functions and operators. The solver takes the conjugates,
// scales each term and chooses the steps of PDHG.
package minimize

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"github.com/saddle/saddle/functions"
	"github.com/saddle/saddle/internal/engine/convex"
	"github.com/saddle/saddle/internal/engine/run"
	"github.com/saddle/saddle/internal/engine/terms"
	"github.com/saddle/saddle/pdhg"
	"github.com/saddle/saddle/sparse"
)

// A Term is G(A·x).
type Term struct {
	G functions.Function
	A sparse.Linear
}

// Problem is F(x) plus the sum of the Terms, of which there must be one. Nothing in a Problem is ever changed.
type Problem struct {
	// F may be left out.
	F     functions.Function
	Terms []Term
	// X0 and Duals0 are where to start, such as the X and the Duals of an earlier [Result]. Either may be nil.
	X0     []float64
	Duals0 [][]float64
}

// Settings controls a solve. The zero value, like nil, gives the defaults.
type Settings struct {
	// Tol bounds the relative error of the objective. Zero means 1e-5, and a negative one is never met, so that
	// the solve runs to a limit.
	Tol float64
	// MaxIters limits the iterations, and TimeLimit the time, set-up included. Zero means no limit.
	MaxIters  int
	TimeLimit time.Duration
	// Threads is the most threads to use; zero means GOMAXPROCS. The result has the same bits at any number.
	Threads int
	// Progress, if not nil, is called at each check, on the caller's goroutine. It must neither change nor keep x.
	Progress func(p pdhg.Progress, x []float64)
	// NoIDS leaves IDS out of the report. It costs some tens of steps.
	NoIDS bool
}

const defaultTol = 1e-5

// Result is the outcome of [Solve]. After a limit or a stall it holds the best point.
//
// In its Report, DualObjective is a proved lower bound and Gap the relative distance to that. Each is NaN if there is no such
// proof. The Objective leaves out any constraint that is a term, and PrimalResidual says how far those are from being met.
type Result struct {
	pdhg.Report
	X []float64
	// Duals holds a subgradient y of each term's G at A·x. Minus the sum of their Aᵀy is one of F at x.
	Duals [][]float64
	// Reason says why a solve has [pdhg.Stalled]. It tells a problem with no minimum from one that rounding holds up.
	Reason string
}

// Solve minimises the sum. A problem that has no minimum ends as [pdhg.Stalled], with a Reason. Limits and cancellation
// are statuses too. The error is for bad input, and names the term. It is also for a panic within the solve.
func Solve(ctx context.Context, problem Problem, settings *Settings) (*Result, error) {
	s := cmp.Or(settings, &Settings{})
	r, err := run.Begin(ctx, run.Options{Tol: cmp.Or(s.Tol, defaultTol), MaxIters: s.MaxIters, TimeLimit: s.TimeLimit, Threads: s.Threads})
	if err != nil {
		return nil, fmt.Errorf("minimize: %w", err)
	}
	defer r.End()
	found, err := solve(r, problem, s)
	if err != nil {
		return nil, fmt.Errorf("minimize: %w", err)
	}
	end := r.End()
	report := pdhg.Report{
		Status: pdhg.Status(end.Status), Progress: pdhg.Progress(end.Progress), Threads: end.Threads, SetupTime: end.SetupTime, SolveTime: end.SolveTime,
	}
	return &Result{Report: report, X: found.X, Duals: found.Duals, Reason: found.Reason}, nil
}

func solve(r *run.Run, problem Problem, s *Settings) (_ *terms.Solution, err error) {
	defer r.Recover(&err)
	p := &terms.Problem{F: convex.Function(problem.F), X0: problem.X0, Y0: problem.Duals0}
	for _, t := range problem.Terms {
		p.Terms = append(p.Terms, terms.Term{G: convex.Function(t.G), A: t.A})
	}
	options := terms.Options{NoIDS: s.NoIDS}
	if s.Progress != nil {
		options.Progress = run.Callback(r, func(c terms.Check) { s.Progress(pdhg.Progress(c.Progress), c.X) })
	}
	return terms.Solve(r, p, options)
}
