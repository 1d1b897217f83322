package lpio

import (
	"math"
	"slices"
	"time"

	"github.com/saddle/saddle/internal/engine/run"
	"github.com/saddle/saddle/internal/files/solfile"
	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/pdhg"
)

// summarise returns the summary of a model's solution.
func summarise(m *lp.Model, s *lp.Solution) solfile.Summary {
	summary := solfile.Summarise(s.Status, run.Progress(s.Progress), solfile.SizeOf(m.A), s.Threads, s.SetupTime, s.SolveTime)
	summary.Reason = s.Reason
	if w := s.Worst; w != nil {
		summary.Worst = &solfile.Worst{Name: nameAt(m.ConstraintNames, w.Constraint), Violation: solfile.Number(w.Relative)}
	}
	return summary
}

// toFile returns the file for a model's solution.
func toFile(m *lp.Model, s *lp.Solution) *solfile.File {
	f := &solfile.File{Format: solfile.Format, Summary: summarise(m, s)}
	f.Variables, f.Constraints = make([]solfile.Variable, f.Columns), make([]solfile.Constraint, f.Rows)
	for j := range f.Variables {
		f.Variables[j] = solfile.Variable{Name: nameAt(m.VariableNames, j), Value: numberAt(s.Values, j), ReducedCost: numberAt(s.ReducedCosts, j)}
	}
	for i := range f.Constraints {
		f.Constraints[i] = solfile.Constraint{Name: nameAt(m.ConstraintNames, i), Activity: numberAt(s.Activities, i), Dual: numberAt(s.Duals, i)}
	}
	for k, v := range s.Ray {
		if s.Status == lp.Infeasible {
			f.Constraints[k].Ray = new(solfile.Number(v))
		} else {
			f.Variables[k].Ray = new(solfile.Number(v))
		}
	}
	return f
}

func nameAt(names []string, k int) string {
	if names == nil {
		return ""
	}
	return names[k]
}

func numberAt(values []float64, k int) solfile.Number {
	if values == nil {
		return solfile.Unknown
	}
	return solfile.Number(values[k])
}

// fromFile returns the solution that the file holds.
func fromFile(f *solfile.File) *lp.Solution {
	seconds := func(n solfile.Number) time.Duration {
		if !n.Known() {
			return 0
		}
		return time.Duration(n * 1e9)
	}
	s := &lp.Solution{Reason: f.Reason, Report: pdhg.Report{
		Status: parseStatus(f.Status), Threads: f.Threads, SetupTime: seconds(f.SetupSeconds), SolveTime: seconds(f.SolveSeconds),
		Progress: pdhg.Progress{
			Iterations: f.Iterations, Objective: float64(f.Objective), DualObjective: float64(f.DualObjective),
			PrimalResidual: float64(f.PrimalResidual), DualResidual: float64(f.DualResidual), Gap: float64(f.Gap), IDS: float64(f.IDS),
			WorstError: math.NaN(), Stalled: f.Stalled,
		},
	}}
	s.VariableNames = namesOf(f.Variables, func(v solfile.Variable) string { return v.Name })
	s.Values = columnOf(f.Variables, func(v solfile.Variable) *solfile.Number { return &v.Value })
	s.ReducedCosts = columnOf(f.Variables, func(v solfile.Variable) *solfile.Number { return &v.ReducedCost })
	s.ConstraintNames = namesOf(f.Constraints, func(c solfile.Constraint) string { return c.Name })
	if f.Worst != nil {
		if i := slices.Index(s.ConstraintNames, f.Worst.Name); i >= 0 {
			s.Worst = &lp.Violation{Constraint: i, Relative: float64(f.Worst.Violation)}
		}
	}
	s.Activities = columnOf(f.Constraints, func(c solfile.Constraint) *solfile.Number { return &c.Activity })
	s.Duals = columnOf(f.Constraints, func(c solfile.Constraint) *solfile.Number { return &c.Dual })
	if s.Ray = columnOf(f.Variables, func(v solfile.Variable) *solfile.Number { return v.Ray }); s.Ray == nil {
		s.Ray = columnOf(f.Constraints, func(c solfile.Constraint) *solfile.Number { return c.Ray })
	}
	return s
}

func parseStatus(name string) pdhg.Status {
	for s := pdhg.Optimal; s <= pdhg.NumericalError; s++ {
		if s.String() == name {
			return s
		}
	}
	return 0
}

// columnOf returns one field of every item, or nil if no item has it. Where only
// some lack it they get 0.
func columnOf[T any](items []T, field func(T) *solfile.Number) []float64 {
	var values []float64
	for k, item := range items {
		if n := field(item); n != nil && n.Known() {
			if values == nil {
				values = make([]float64, len(items))
			}
			values[k] = float64(*n)
		}
	}
	return values
}

// namesOf returns every item's name, or nil if none has one.
func namesOf[T any](items []T, name func(T) string) []string {
	all, named := make([]string, len(items)), len(items) == 0
	for k, item := range items {
		all[k] = name(item)
		named = named || all[k] != ""
	}
	if !named {
		return nil
	}
	return all
}
