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
	// AtLower says of each of the Variables whether it is the lower bound that takes part. It is nil where
	// bounds cross, and is not saved.
	AtLower []bool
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
	found.Conflict = s.conflict(found.Ray)
	found.Conflict.Irreducible = irreducible
	return nil
}

// conflict lists the rows that a ray weighs, and the bounds that their sum leans on.
func (s *solving) conflict(ray []float64) *Conflict {
	const cancelled = 1e-8 // of the sizes of a sum's terms, as in the test of a ray
	p := s.solver.Problem()
	weights, pulls, terms := p.Y.Vector(), p.X.Vector(), p.X.Vector()
	p.Y.Order.Pack(weights, ray)
	p.X.MulVec(pulls, weights)
	p.X.Terms(terms, weights)
	pulls, terms = s.columns.outward(p.X.Export(pulls)), s.columns.outward(p.X.Export(terms))
	c := new(Conflict)
	for i, weight := range s.rows.outward(ray) {
		if weight != 0 {
			c.Constraints = append(c.Constraints, i)
		}
	}
	for j, pull := range pulls {
		if math.Abs(pull) > cancelled*terms[j] {
			c.Variables, c.AtLower = append(c.Variables, j), append(c.AtLower, pull < 0)
		}
	}
	return c
}
