package serve

import (
	"fmt"

	"github.com/saddle/saddle/lp"
)

// An edit changes the open solver's matrix. Costs, bounds and limits follow with the request's vectors.
type edit struct {
	Kind    string    `json:"kind"`
	Indexes []int     `json:"indexes"`
	Values  []float64 `json:"values"`
}

func (s *server) apply(e edit) (err error) {
	paired := len(e.Values) == len(e.Indexes)
	switch {
	case e.Kind == "add_variable" && paired:
		entries := make([]lp.Entry, len(e.Indexes))
		for k, i := range e.Indexes {
			entries[k] = lp.Entry{Coefficient: e.Values[k], Constraint: i}
		}
		_, err = s.solver.AddVariable("", 0, 0, 0, entries...)
		s.cols++
	case e.Kind == "add_constraint" && paired:
		terms := make([]lp.Term, len(e.Indexes))
		for k, j := range e.Indexes {
			terms[k] = lp.Term{Coefficient: e.Values[k], Variable: j}
		}
		_, err = s.solver.AddConstraint("", 0, 0, terms...)
		s.rows++
	case e.Kind == "remove_variables":
		err = s.solver.RemoveVariables(e.Indexes...)
		s.cols -= len(e.Indexes)
	case e.Kind == "remove_constraints":
		err = s.solver.RemoveConstraints(e.Indexes...)
		s.rows -= len(e.Indexes)
	case e.Kind == "set_coefficient" && len(e.Indexes) == 2 && len(e.Values) == 1:
		err = s.solver.SetCoefficient(e.Indexes[0], e.Indexes[1], e.Values[0])
	default:
		err = fmt.Errorf("the edit %q is not valid", e.Kind)
	}
	if err != nil {
		s.solver = nil // its size is no longer known
	}
	return err
}
