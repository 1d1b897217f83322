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

// loadVectors scales the costs, bounds and limits, and sets their tolerances. It reports whether any cost differs from the last, and any limit.
func (s *problem) loadVectors(p *program.Program, tolerance float64) (newCosts, newLimits bool) {
	g, objective := &s.given, p.ObjectiveUnit()
	tolerance = min(max(tolerance/4, 0), coarsest)
	for j, unit := range s.unit {
		lower, upper := p.Limits(j)
		lower, upper = lower*inverse(unit), upper*inverse(unit)
		if lower != g.lower[j] || upper != g.upper[j] {
			newLimits = true
		}
		g.lower[j], g.upper[j] = lower, upper
		nearest := 0.0 // the size of the value within the limits that is nearest to 0
		if lower > 0 {
			nearest = lower
		} else if upper < 0 {
			nearest = -upper
		}
		s.primalTol[j] = within(tolerance*inverse(unit), finest, tolerance) + float64(finest*nearest)
		perCost := unit * inverse(s.objectiveUnit)
		if j < s.n && p.Cost[j]*perCost != g.cost[j] {
			g.cost[j], newCosts = p.Cost[j]*perCost, true
		}
		s.dualTol[j] = within(tolerance*(objective*perCost), finest, tolerance) + float64(finest*math.Abs(g.cost[j]))
	}
	return newCosts, newLimits
}

// inverse returns that of a power of two.
func inverse(unit float64) float64 {
	return math.Float64frombits(2*math.Float64bits(1) - math.Float64bits(unit))
}

// within returns the larger of least and of the smaller of v and most. It needs no branch, as the bits of numbers that are not negative rise with them.
func within(v, least, most float64) float64 {
	return math.Float64frombits(max(min(math.Float64bits(v), math.Float64bits(most)), math.Float64bits(least)))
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
