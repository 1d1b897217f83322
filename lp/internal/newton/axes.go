package newton

import (
	"math"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/lp/internal/kkt"
	"github.com/saddle/saddle/lp/internal/program"
)

// axes are a test that needs no units. Where a variable's unit is far too small, the proximal term holds it back, and its reduced
// cost passes for rounding. Its curvature still shows what that is worth.
type axes struct {
	curvatures []float64
	// floor is an objective that stands for 0.
	floor float64
}

func newAxes(p *program.Program, units *kkt.Units) axes {
	return axes{core.Diagonal(p.Q), float64(leastObjective * units.Objective)}
}

// promise reports whether some curved variable could, by itself, take more off the Lagrangian than rounding explains.
func (a axes) promise(p *program.Program, x, reducedCosts []float64) bool {
	most, size := 0.0, a.floor
	for j, curvature := range a.curvatures {
		size += math.Abs(p.Cost[j]*x[j]) + float64(curvature*x[j]*x[j])
		if reduced := reducedCosts[j]; curvature > 0 && reduced != 0 {
			step := min(max(-reduced/curvature, p.Lower[j]-x[j]), p.Upper[j]-x[j])
			most = max(most, -reduced*step/2)
		}
	}
	return most > roundingGain*size
}
