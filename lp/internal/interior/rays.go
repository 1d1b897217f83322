package interior

import (
	"math"

	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/lp/internal/rays"
)

// seemsToDiverge reports whether a ray is worth seeking: the last step was idle, or the embedding's τ has fallen far.
func (m *Method) seemsToDiverge() bool {
	return m.idle > 0 || m.embedding != nil && m.embedding.tau < fallenTau
}

// diverges reports whether the last step leads to a ray, as it does in the end if there is no optimum.
func (m *Method) diverges() bool {
	if m.refiner == nil {
		m.refiner = rays.New(m.judge)
	}
	// A cone program's candidate is dear to refine, and one with a huge optimum offers many that fail.
	if m.curved != nil && m.rayWork > m.stepWork+leastRayWork {
		return false
	}
	// In any other program short steps are common, and those that lead to a ray go on for long.
	if m.curved == nil && m.rayWork > m.stepWork/rayShare && m.idle < patience/2 {
		return false
	}
	before := m.meter.Work
	defer func() { m.rayWork += m.meter.Work - before }()
	nearness := math.Ldexp(firstNearness, 2*m.idle)
	proves := func(ray program.Point) bool {
		return m.refiner.Prove(ray, &rays.Effort{Polish: rayEffort, Refine: rayEffort, Nearness: nearness}, m.meter)
	}
	return m.now.primal > m.target && (proves(program.Point{Y: m.du[m.n:]}) || proves(program.Point{Y: m.u[m.n:]})) ||
		m.now.dual > m.target && (proves(program.Point{X: m.du[:m.n]}) || m.embedding != nil && proves(program.Point{X: m.u[:m.n]}))
}
