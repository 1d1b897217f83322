package simplex

import (
	"math"

	"github.com/saddle/saddle/internal/engine/effort"
	"github.com/saddle/saddle/lp/internal/method"
	"github.com/saddle/saddle/lp/internal/program"
)

// IIS finds an irreducible infeasible subsystem among the rows of a known Farkas ray. It returns a Farkas ray whose entries, and those
// of its product, are not zero only for those rows and bounds, or nil if the meter runs out first. The basis may be nil.
//
// Any ray of the dual simplex method will do. It joins one basic variable to nonbasic ones, which are independent, so without any one
// member the rest can be met. A conflict of few rows is easier to read, though. So for as much more work as is spare, rows
// are left out in groups, and stay out if the others still conflict.
func IIS(p *program.Program, scaling []float64, tol float64, known []float64, basis []program.BasisStatus, meter *effort.Meter, spare int64) []float64 {
	if basis == nil {
		basis = make([]program.BasisStatus, len(scaling))
	}
	s := FromBasis(p.WithoutObjective(), scaling, tol, basis)
	for i, y := range known {
		if y == 0 {
			s.relax(i)
		}
	}
	if s.Advance(meter).Outcome != method.Ray {
		return nil
	}
	meter.Budget = meter.Work + spare
	ray, needed := s.rayWithoutDust(), make([]bool, s.m)
	for group := 1; !s.stopped(); {
		var trial []int
		for i, y := range ray {
			if y == 0 {
				s.relax(i)
			} else if !needed[i] && len(trial) < group {
				trial = append(trial, i)
			}
		}
		switch {
		case trial == nil:
			return ray
		case s.conflictsWithout(trial):
			ray, group = s.rayWithoutDust(), 2*group
		case len(trial) == 1:
			needed[trial[0]] = true
		default:
			group = len(trial) / 2
		}
	}
	return ray
}

// rayWithoutDust returns the last Farkas ray, without the entries that only make up for the rounding of decimal data.
// The conflict does not need their rows.
func (s *Solver) rayWithoutDust() []float64 {
	ray, units, largest := s.ray.Y, s.unit[s.n:], 0.0
	for i, y := range ray {
		largest = max(largest, math.Abs(y*units[i]))
	}
	for i, y := range ray {
		if math.Abs(y*units[i]) <= dust*largest {
			ray[i] = 0
		}
	}
	return ray
}

func (s *Solver) relax(row int) {
	s.given.lower[s.n+row], s.given.upper[s.n+row] = math.Inf(-1), math.Inf(1)
}

// conflictsWithout reports whether the dual method finds a ray with some rows left out.
func (s *Solver) conflictsWithout(rows []int) bool {
	limits := make([][2]float64, len(rows))
	for k, i := range rows {
		limits[k] = [2]float64{s.given.lower[s.n+i], s.given.upper[s.n+i]}
		s.relax(i)
	}
	s.restoreBounds()
	for k, i := range rows {
		s.given.lower[s.n+i], s.given.upper[s.n+i] = limits[k][0], limits[k][1]
	}
	clear(s.cost)
	clear(s.reduced)
	s.computeValues()
	s.pivots = 0
	s.startDual()
	return s.dual() == method.Ray
}
