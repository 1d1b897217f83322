package simplex

import (
	"math"

	"github.com/saddle/saddle/lp/internal/lu"
	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/lp/internal/units"
	"github.com/saddle/saddle/sparse"
)

// problem is an LP in units in which its entries, its typical limit and its typical cost are near 1.
// They are powers of two, so scaling rounds nothing.
type problem struct {
	m, n          int
	matrix        *sparse.CSR // unscaled
	columns, rows lu.Lines
	given         struct{ cost, lower, upper []float64 }
	// A variable is unit times its scaled value, and its cost objectiveUnit/unit times its scaled one.
	unit          []float64
	objectiveUnit float64
	// How far a value may be outside its bounds, and a reduced cost on the wrong side of 0.
	primalTol, dualTol []float64
}

func scale(p *program.Program, scaling []float64, tolerance float64) (s problem) {
	s.matrix = p.A
	s.m, s.n = p.A.Dims()
	u, all := units.New(scaling, s.n), s.n+s.m
	u.FitData(p, 0)
	s.unit, s.objectiveUnit = u.Value, u.Objective
	s.given.cost, s.given.lower, s.given.upper = make([]float64, all), make([]float64, all), make([]float64, all)
	s.primalTol, s.dualTol = make([]float64, all), make([]float64, all)
	s.load(p)
	s.loadVectors(p, tolerance)
	return s
}

// loadVectors scales the costs, bounds and limits, and sets their tolerances.
func (s *problem) loadVectors(p *program.Program, tolerance float64) {
	g, objective := &s.given, p.ObjectiveUnit()
	tolerance = min(tolerance/4, coarsest)
	copy(g.cost, p.Cost)
	g.lower, g.upper = append(append(g.lower[:0], p.Lower...), p.RowLower...), append(append(g.upper[:0], p.Upper...), p.RowUpper...)
	for j := range s.unit {
		unit, costUnit := s.unit[j], s.objectiveUnit/s.unit[j]
		g.lower[j], g.upper[j], g.cost[j] = g.lower[j]/unit, g.upper[j]/unit, g.cost[j]/costUnit
		nearest := math.Abs(min(max(0, g.lower[j]), g.upper[j]))
		s.primalTol[j] = max(tolerance/max(1, unit), finest) + float64(finest*nearest)
		s.dualTol[j] = max(tolerance*min(1, objective/costUnit), finest) + float64(finest*math.Abs(g.cost[j]))
	}
}

// load scales the matrix, and appends the logical columns.
func (s *problem) load(p *program.Program) {
	s.rows.Reserve(s.m, p.A.NNZ()+s.m)
	for i := range s.m {
		columns, values := p.A.Row(i)
		factor := 1 / s.unit[s.n+i]
		for k, j := range columns {
			s.rows.Entries = append(s.rows.Entries, lu.Entry{Index: int32(j), Value: values[k] * s.unit[j] * factor})
		}
		s.rows.Entries = append(s.rows.Entries, lu.Entry{Index: int32(s.n + i), Value: -1})
		s.rows.End()
	}
	s.columns.Transpose(&s.rows, s.n+s.m)
}

func (s *problem) loosen() {
	for j := range s.unit {
		s.primalTol[j] *= 4
		s.dualTol[j] *= 4
	}
}
