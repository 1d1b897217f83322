package simplex

import (
	"math"

	"github.com/saddle/saddle/lp/internal/program"
)

// Irreducible shrinks a set of rows that cannot all be met, until any one fewer can be. It then does
// the same with the bounds. It returns a ray whose entries, and those of its product, are not zero only
// for what is left, or nil if it gives up. The program must have no objective.
func (s *Solver) Irreducible(rows []bool) []float64 {
	places := make([]program.Place, len(s.x))
	for i, wanted := range rows {
		if places[s.n+i] = program.Basic; !wanted {
			s.relax(int32(s.n + i))
		}
	}
	if s.FromBasis(places) != Infeasible {
		return nil
	}
	implicated := s.implicated()
	// Each member is left out in turn. If the rest still conflict it stays out, and so does
	// whatever their proof does not use.
	for _, part := range [...][2]int32{{int32(s.n), s.variables()}, {0, int32(s.n)}} {
		for j := part[0]; j < part[1]; j++ {
			for k := j; k < part[1] && implicated != nil; k++ {
				if !implicated[k] {
					s.relax(k)
				}
			}
			lower, upper := s.given.lower[j], s.given.upper[j]
			if implicated = nil; math.IsInf(lower, 0) && math.IsInf(upper, 0) {
				continue
			}
			switch s.relax(j); s.feasible() {
			case GaveUp:
				return nil
			case Infeasible:
				implicated = s.implicated()
			default:
				s.given.lower[j], s.given.upper[j] = lower, upper
			}
		}
		if s.feasible() != Infeasible {
			return nil
		}
		implicated = s.implicated()
	}
	return s.ray
}

func (s *Solver) relax(j int32) { s.given.lower[j], s.given.upper[j] = math.Inf(-1), math.Inf(1) }

// implicated marks the variables in the row that has just proved infeasibility.
func (s *Solver) implicated() []bool {
	marks := make([]bool, len(s.x))
	for _, j := range s.row.Index {
		marks[j] = true
	}
	return marks
}

func (s *Solver) feasible() Outcome {
	s.restoreBounds()
	clear(s.cost)
	clear(s.reduced)
	s.computeValues()
	return s.dual()
}
