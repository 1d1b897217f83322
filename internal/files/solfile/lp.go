package solfile

import (
	"math"
	"slices"
	"time"

	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/pdhg"
	"github.com/saddle/saddle/sparse"
)

// SizeOf returns the size of a.
func SizeOf(a *sparse.CSR) Size {
	rows, cols := a.Dims()
	return Size{rows, cols, a.NNZ()}
}

// SummariseLP returns the summary of a model's solution.
func SummariseLP(m *lp.Model, s *lp.Solution) Summary {
	summary := Summarise(s.Report, SizeOf(m.A))
	summary.Reason = s.Reason
	if w := s.Worst; w != nil {
		summary.Worst = &Worst{Name: name(m.ConstraintNames, w.Constraint), Violation: Number(w.Relative)}
	}
	return summary
}

// FromLP returns the file for a model's solution.
func FromLP(m *lp.Model, s *lp.Solution) *File {
	f := &File{Format: Format, Summary: SummariseLP(m, s)}
	f.Variables, f.Constraints = make([]Variable, f.Columns), make([]Constraint, f.Rows)
	for j := range f.Variables {
		f.Variables[j] = Variable{Name: name(m.VariableNames, j), Value: at(s.Values, j), ReducedCost: at(s.ReducedCosts, j)}
	}
	for i := range f.Constraints {
		f.Constraints[i] = Constraint{Name: name(m.ConstraintNames, i), Activity: at(s.Activities, i), Dual: at(s.Duals, i)}
	}
	for k, v := range s.Ray {
		if s.Status == lp.Infeasible {
			f.Constraints[k].Ray = new(Number(v))
		} else {
			f.Variables[k].Ray = new(Number(v))
		}
	}
	return f
}

func name(names []string, k int) string {
	if names == nil {
		return ""
	}
	return names[k]
}

func at(values []float64, k int) Number {
	if values == nil {
		return Unknown
	}
	return Number(values[k])
}

// ToLP returns the solution that the file holds.
func (f *File) ToLP() *lp.Solution {
	seconds := func(n Number) time.Duration {
		if !n.known() {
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
	s.VariableNames = names(f.Variables, func(v Variable) string { return v.Name })
	s.Values = column(f.Variables, func(v Variable) *Number { return &v.Value })
	s.ReducedCosts = column(f.Variables, func(v Variable) *Number { return &v.ReducedCost })
	s.ConstraintNames = names(f.Constraints, func(c Constraint) string { return c.Name })
	if f.Worst != nil {
		if i := slices.Index(s.ConstraintNames, f.Worst.Name); i >= 0 {
			s.Worst = &lp.Violation{Constraint: i, Relative: float64(f.Worst.Violation)}
		}
	}
	s.Activities = column(f.Constraints, func(c Constraint) *Number { return &c.Activity })
	s.Duals = column(f.Constraints, func(c Constraint) *Number { return &c.Dual })
	if s.Ray = column(f.Variables, func(v Variable) *Number { return v.Ray }); s.Ray == nil {
		s.Ray = column(f.Constraints, func(c Constraint) *Number { return c.Ray })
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

// column returns one field of every item, or nil if no item has it. Where only
// some lack it they get 0.
func column[T any](items []T, field func(T) *Number) []float64 {
	var values []float64
	for k, item := range items {
		if n := field(item); n != nil && n.known() {
			if values == nil {
				values = make([]float64, len(items))
			}
			values[k] = float64(*n)
		}
	}
	return values
}

// names returns every item's name, or nil if none has one.
func names[T any](items []T, name func(T) string) []string {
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
