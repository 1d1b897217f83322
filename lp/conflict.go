package lp

import (
	"math"

	"github.com/saddle/saddle/internal/engine/halpern"
	"github.com/saddle/saddle/lp/internal/effort"
	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/lp/internal/simplex"
)

// Conflict is some constraints and bounds that no point can meet together.
type Conflict struct {
	// Constraints and Variables are indexes, in rising order. The latter are those whose bounds take part.
	Constraints, Variables []int
	// Irreducible says that the rest could be met without any one of them. It is sought where
	// the model is small enough to finish.
	Irreducible bool
}

// explain names the conflict that an infeasible model's ray shows, and makes it irreducible if it can.
func (s *solving) explain() error {
	found := s.solution
	if s.Report.Status != halpern.Infeasible || found.Ray == nil || s.terse {
		return nil
	}
	irreducible := false
	if s.finishing == Always || s.finishing == Auto && s.small() {
		const budget = 2_000_000_000
		rows, meter := make([]bool, len(found.Ray)), &effort.Meter{Ctx: s.Ctx, Budget: budget}
		for i, v := range found.Ray {
			rows[i] = v != 0
		}
		if meter.Affords(simplex.Footprint(s.program)) {
			ray := simplex.New(s.program.WithoutObjective(), s.factors(), s.Tol, meter).Irreducible(rows)
			if irreducible = ray != nil && s.judge.ConsiderRay(program.Point{Y: ray}) != 0; irreducible {
				found.Ray = s.judge.Ray
			}
		}
	}
	found.Conflict = s.model.conflict(found.Ray)
	found.Conflict.Irreducible = irreducible
	return nil
}

// conflict lists the rows that a ray weighs, and the bounds that their sum leans on.
func (m *Model) conflict(ray []float64) *Conflict {
	const cancelled = 1e-8 // of the sizes of a sum's terms, as in the test of a ray
	c, pulls, terms := new(Conflict), make([]float64, len(m.Cost)), make([]float64, len(m.Cost))
	for i, weight := range ray {
		if weight == 0 {
			continue
		}
		c.Constraints = append(c.Constraints, i)
		columns, values := m.A.Row(i)
		for k, j := range columns {
			term := float64(weight * values[k])
			pulls[j], terms[j] = pulls[j]+term, terms[j]+math.Abs(term)
		}
	}
	for j, pull := range pulls {
		if math.Abs(pull) > cancelled*terms[j] {
			c.Variables = append(c.Variables, j)
		}
	}
	return c
}
