package judge

import (
	"math"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/engine/halpern"
	"github.com/saddle/saddle/internal/engine/run"
	"github.com/saddle/saddle/lp/internal/program"
)

// Consider judges another stage's point, and returns its largest error. It is optimal if that is
// within Tol. A point is settled if its stage can make it no better.
func (j *Judge) Consider(z program.Point, settled bool) float64 {
	if j.proposed.X == nil {
		j.proposed = j.p.NewPoint()
	}
	if j.p.Place(&j.proposed, z.X, z.Y) != nil {
		return math.Inf(1) // it has overflowed
	}
	return j.measure(&j.proposed, 0, settled).worst()
}

// ConsiderRay judges another stage's ray: a direction X, or multipliers Y. It returns the status
// that the ray proves, or 0.
func (j *Judge) ConsiderRay(ray program.Point) (status halpern.Status) {
	r := &j.search
	r.prepare(j.solver)
	r.polishSteps = 0
	if ray.Y != nil {
		y := j.p.Y.Vector()
		j.p.Y.Order.Pack(y, ray.Y)
		status, j.Ray = r.tryDual(j, core.Direction(y))
	} else {
		x := j.p.X.Vector()
		j.p.X.Order.Pack(x, ray.X)
		status, j.Ray = r.tryPrimal(j, core.Direction(x))
	}
	return status
}

// Best returns the best point so far.
func (j *Judge) Best() program.Point {
	return program.Point{X: j.p.X.Export(j.bestX), Y: j.p.Y.Export(j.bestY)}
}

// BestWithProducts returns a copy of that point, in working order.
func (j *Judge) BestWithProducts() core.Point {
	z := j.p.NewPoint()
	j.p.X.Copy(z.X, j.bestX)
	j.p.Y.Copy(z.Y, j.bestY)
	j.p.Multiply(&z)
	return z
}

// Progress describes that point, as of a solver's iterations.
func (j *Judge) Progress(s *halpern.Solver) run.Progress { return j.progress(s, j.best) }
