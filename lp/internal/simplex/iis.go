package simplex

import (
	"math"

	"github.com/saddle/saddle/lp/internal/effort"
	"github.com/saddle/saddle/lp/internal/method"
	"github.com/saddle/saddle/lp/internal/program"
)

// IIS shrinks a set of rows that cannot all be met to an irreducible infeasible subsystem: any one fewer can be
// met. It then does the same with the bounds. It returns a Farkas ray whose entries, and those of its product, are
// not zero only for what is left, or nil if it gives up.
func IIS(p *program.Program, factors []float64, tol float64, rows []bool, meter *effort.Meter) []float64 {
	s := FromBasis(p.WithoutObjective(), factors, tol, nil)
	for i, wanted := range rows {
		if !wanted {
			s.relax(int32(s.n + i))
		}
	}
	if s.Advance(meter) != method.Ray {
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
			implicated = nil
			if math.IsInf(lower, 0) && math.IsInf(upper, 0) {
				continue
			}
			s.relax(j)
			switch s.feasible() {
			case method.Paused, method.Stuck:
				return nil
			case method.Ray:
				implicated = s.implicated()
			default:
				s.given.lower[j], s.given.upper[j] = lower, upper
			}
		}
		if s.feasible() != method.Ray {
			return nil
		}
		implicated = s.implicated()
	}
	return s.ray.Y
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

func (s *Solver) feasible() method.Outcome {
	s.restoreBounds()
	clear(s.cost)
	clear(s.reduced)
	s.computeValues()
	s.pivots = 0
	s.startDual()
	return s.dual()
}
