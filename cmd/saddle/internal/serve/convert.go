package serve

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/saddle/saddle/input"
	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/pdhg"
	"github.com/saddle/saddle/sparse"
)

func choose[T any](what, name string, known map[string]T) (T, error) {
	choice, ok := known[name]
	if !ok {
		return choice, fmt.Errorf("%s is %q, want one of %s", what, name, strings.Join(slices.Sorted(maps.Keys(known)), ", "))
	}
	return choice, nil
}

// vectors returns a model with only its costs, bounds and limits.
func (f *frame) vectors() *lp.Model {
	v := f.floats
	return &lp.Model{Cost: v["cost"], Lower: v["lower"], Upper: v["upper"], RowLower: v["row_lower"], RowUpper: v["row_upper"]}
}

// coneFields is the number of indexes that a cone is sent as. They are the fields of [lp.Cone], in order.
const coneFields = 6

func (f *frame) model(maximize bool) (*lp.Model, error) {
	m := f.vectors()
	rows, cols := len(m.RowLower), len(m.Cost)
	if max(rows, cols) > input.DefaultMaxDimension {
		return nil, fmt.Errorf("the model is %d×%d, and the limit on either is %d", rows, cols, input.DefaultMaxDimension)
	}
	m.Maximize, m.VariableNames, m.ConstraintNames = maximize, f.names("variable_names"), f.names("constraint_names")
	if constant := f.floats["constant"]; len(constant) > 0 {
		m.Constant = constant[0]
	}
	for c := range slices.Chunk(f.indexes["cones"], coneFields) {
		if len(c) == coneFields {
			m.Cones = append(m.Cones, lp.Cone{
				First: c[0], Size: c[1], Rotated: c[2] != 0, Variables: c[3] != 0, Exponential: c[4] != 0, Dual: c[5] != 0,
			})
		}
	}
	var errA, errQ error
	if m.A, errA = f.matrix("A", rows, cols); f.indexes["Q.starts"] != nil {
		m.Q, errQ = f.matrix("Q", cols, cols)
	}
	return m, cmp.Or(errA, errQ)
}

func (f *frame) setModel(m *lp.Model) {
	maps.Copy(f.floats, map[string][]float64{
		"constant": {m.Constant}, "cost": m.Cost, "lower": m.Lower, "upper": m.Upper, "row_lower": m.RowLower, "row_upper": m.RowUpper,
	})
	bit := map[bool]int{true: 1}
	for _, c := range m.Cones {
		f.indexes["cones"] = append(f.indexes["cones"], c.First, c.Size, bit[c.Rotated], bit[c.Variables], bit[c.Exponential], bit[c.Dual])
	}
	f.setNames("variable_names", m.VariableNames)
	f.setNames("constraint_names", m.ConstraintNames)
	if f.setMatrix("A", m.A); m.Q != nil {
		f.setMatrix("Q", m.Q)
	}
}

func (f *frame) matrix(name string, rows, cols int) (*sparse.CSR, error) {
	a, err := sparse.NewCSR(rows, cols, f.indexes[name+".starts"], f.indexes[name+".columns"], f.floats[name+".values"])
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return a, nil
}

func (f *frame) setMatrix(name string, a *sparse.CSR) {
	rows, _ := a.Dims()
	starts, columns, values := make([]int, rows+1), make([]int, 0, a.NNZ()), make([]float64, 0, a.NNZ())
	for i := range rows {
		j, v := a.Row(i)
		columns, values = append(columns, j...), append(values, v...)
		starts[i+1] = len(columns)
	}
	f.indexes[name+".starts"], f.indexes[name+".columns"], f.floats[name+".values"] = starts, columns, values
}

// warmStart returns nil if the request has none.
func (f *frame) warmStart() *lp.Solution {
	if f.floats["start.values"] == nil {
		return nil
	}
	return &lp.Solution{
		Values: f.floats["start.values"], Duals: f.floats["start.duals"],
		VariableBasis: recast[lp.Place](f.octets["start.variable_basis"]), ConstraintBasis: recast[lp.Place](f.octets["start.constraint_basis"]),
		VariableNames: f.names("start.variable_names"), ConstraintNames: f.names("start.constraint_names"),
	}
}

// solutionFields are the same for most solves of a run, so that the other side need not parse them again.
type solutionFields struct {
	Status   string   `json:"status"`
	Method   string   `json:"method"`
	Finish   string   `json:"finish"`
	Stage    string   `json:"stage"`
	Reason   string   `json:"reason"`
	Warnings []string `json:"warnings"`
	// Irreducible is nil unless there is a conflict.
	Irreducible *bool `json:"irreducible,omitempty"`
}

func (f *frame) setSolution(s *lp.Solution) solutionFields {
	v := f.floats
	v["values"], v["reduced_costs"], v["activities"], v["duals"] = s.Values, s.ReducedCosts, s.Activities, s.Duals
	v["progress"] = measures(s.Progress)
	v["effort"] = []float64{(s.SetupTime + s.SolveTime).Seconds(), float64(s.Pivots), float64(s.InteriorIterations)}
	if s.Ray != nil || s.CostRanges != nil {
		v["ray"], v["cost_ranges"], v["limit_ranges"] = s.Ray, ends(s.CostRanges), ends(s.LimitRanges)
	}
	f.octets["variable_basis"], f.octets["constraint_basis"] = recast[byte](s.VariableBasis), recast[byte](s.ConstraintBasis)
	said := solutionFields{Status: s.Status.String(), Method: s.Method.String(), Finish: s.Finish.String(), Stage: s.Stage, Reason: s.Reason, Warnings: s.Warnings}
	if c := s.Conflict; c != nil {
		f.indexes["conflict.constraints"], f.indexes["conflict.variables"], said.Irreducible = c.Constraints, c.Variables, &c.Irreducible
	}
	return said
}

// measures are in the order of the fields of Python's Progress.
func measures(p pdhg.Progress) []float64 {
	return []float64{float64(p.Iterations), p.Objective, p.DualObjective, p.PrimalResidual, p.DualResidual, p.Gap, p.IDS, p.WorstError, float64(p.Steps)}
}

func ends(ranges []lp.Range) (flat []float64) {
	for _, r := range ranges {
		flat = append(flat, r.Lower, r.Upper)
	}
	return flat
}

func recast[To, From ~uint8](from []From) []To {
	if from == nil {
		return nil
	}
	to := make([]To, len(from))
	for k, v := range from {
		to[k] = To(v)
	}
	return to
}
