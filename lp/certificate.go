package lp

import (
	"fmt"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/lp/internal/judge"
	"github.com/saddle/saddle/lp/internal/program"
)

// CheckInfeasible returns nil if ray proves that the model is infeasible.
//
// The ray has an entry for each constraint, signed like a minimisation's dual:
// positive only against a finite RowLower, and negative only against a finite
// RowUpper. The constraints imply rayᵀAx ≥ β. The ray is a proof if no x within
// its bounds reaches β, where the entries of Aᵀ·ray that meet an infinite bound
// must have a norm below 1e-8 of the shortfall. An entry below 1e-14 of the sizes
// of its terms is rounding, and counts as zero. On a cone's constraints the ray must
// lie in the dual cone, and on a cone's variables −Aᵀ·ray must. [Solve] asks more of its own rays: each such
// entry must be only rounding.
func (m *Model) CheckInfeasible(ray []float64) error {
	if err := m.checkRay(ray, len(m.RowLower)); err != nil {
		return err
	}
	p, err := m.linearPart()
	if err != nil {
		return err
	}
	y := m.conicMultipliers(p, program.Scaled(-1, ray), func(y []float64) []float64 {
		pulls := make([]float64, len(p.Cost))
		p.A.MulTransVec(pulls, y)
		return pulls
	})
	var ofVariables []program.Cone
	for _, c := range m.Cones {
		if c.Variables {
			ofVariables = append(ofVariables, program.Cone{First: c.First, Size: c.Size})
		}
	}
	at, err := judge.CheckInfeasible(p, program.Scaled(-1, y), ofVariables)
	if at >= 0 && at < len(ray) {
		return fmt.Errorf("lp: the ray's entry for %s points at a limit that is infinite, or out of its cone", m.constraint(at))
	}
	return err
}

// CheckUnbounded returns nil if ray proves that the model is unbounded, provided
// that it is feasible.
//
// The ray has an entry for each variable. It is a proof if following it improves
// the objective and meets no bound, where Q·ray and the parts of A·ray that head
// for a limit or out of a cone must have a norm below 1e-8 of the improvement, rounding aside.
func (m *Model) CheckUnbounded(ray []float64) error {
	if err := m.checkRay(ray, len(m.Cost)); err != nil {
		return err
	}
	p, err := m.linearPart()
	if err != nil {
		return err
	}
	if m.Q != nil {
		// Its sign does not matter here.
		if p.Q, err = core.Symmetrise(m.Q); err != nil {
			return fmt.Errorf("lp: %w", err)
		}
	}
	at, err := judge.CheckUnbounded(p, ray)
	if at >= 0 {
		return fmt.Errorf("lp: the ray's entry for %s runs into a bound", m.variable(at))
	}
	return err
}

func (m *Model) checkRay(ray []float64, want int) error {
	if err := m.Validate(); err != nil {
		return err
	}
	if len(ray) != want {
		return fmt.Errorf("lp: the ray has %d entries, want %d", len(ray), want)
	}
	return nil
}
