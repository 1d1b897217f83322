package lp

import (
	"fmt"

	"github.com/saddle/saddle/lp/internal/judge"
)

// CheckInfeasible returns nil if ray proves that the model is infeasible.
//
// The ray has an entry for each constraint, signed like a minimisation's dual:
// positive only against a finite RowLower, and negative only against a finite
// RowUpper. The constraints imply rayᵀAx ≥ β. The ray is a proof if no x within
// its bounds reaches β, where the entries of Aᵀ·ray that meet an infinite bound
// must have a norm below 1e-8 of the shortfall. An entry below 1e-14 of the sizes
// of its terms is rounding, and counts as zero. [Solve] asks more of its own rays:
// each such entry must also be below 1e-8 of those sizes.
func (m *Model) CheckInfeasible(ray []float64) error {
	if err := m.checkRay(ray, len(m.RowLower)); err != nil {
		return err
	}
	at, err := judge.CheckInfeasible(m.linearPart(), ray)
	if at >= 0 {
		return fmt.Errorf("lp: the ray's entry for %s points at a limit that is infinite", m.constraint(at))
	}
	return err
}

// CheckUnbounded returns nil if ray proves that the model is unbounded, provided
// that it is feasible.
//
// The ray has an entry for each variable. It is a proof if following it improves
// the objective and meets no bound, where Q·ray and the parts of A·ray that head
// for a limit must have a norm below 1e-8 of the improvement, rounding aside.
func (m *Model) CheckUnbounded(ray []float64) error {
	if err := m.checkRay(ray, len(m.Cost)); err != nil {
		return err
	}
	p := m.linearPart()
	p.Q = m.Q // its sign does not matter here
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
