package lp

import (
	"fmt"
	"math"

	"github.com/saddle/saddle/internal/machine/simd"
)

const (
	// rayTol bounds a ray's violation, relative to its objective.
	rayTol = 1e-8
	// rayNoise is the least objective, relative to the sizes of its terms, that
	// is more than rounding.
	rayNoise = 1e-12
)

// CheckInfeasible returns nil if ray proves that the model is infeasible.
//
// The ray has an entry for each constraint, signed like a minimisation's dual:
// positive only against a finite RowLower, and negative only against a finite
// RowUpper. The constraints imply rayᵀAx ≥ β. The ray is a proof if no x within
// its bounds reaches β, where the entries of Aᵀ·ray that meet an infinite bound
// must have a norm below 1e-8 of the shortfall. [Solve] asks more of its own rays:
// each such entry must also be below 1e-8 of the sizes of its terms.
func (m *Model) CheckInfeasible(ray []float64) error {
	if err := m.checkRay(ray, len(m.RowLower)); err != nil {
		return err
	}
	f, g := m.families()
	y, pull := scaled(-1, ray), make([]float64, len(m.Cost))
	for i, v := range y {
		if v != dualDirection(&g, i, v) {
			return fmt.Errorf("lp: the ray's entry for %s points at a limit that is infinite", m.constraint(i))
		}
	}
	m.A.MulTransVec(pull, y)
	return weighDualRay(&f, &g, y, pull, nil).explain("infeasible")
}

// CheckUnbounded returns nil if ray proves that the model is unbounded, provided
// that it is feasible.
//
// The ray has an entry for each variable. It is a proof if following it improves
// the objective and meets no bound, where Q·ray and the parts of A·ray that head
// for a limit must have a norm below 1e-8 of the improvement.
func (m *Model) CheckUnbounded(ray []float64) error {
	if err := m.checkRay(ray, len(m.Cost)); err != nil {
		return err
	}
	f, g := m.families()
	for j, v := range ray {
		if v != primalDirection(&f, j, v) {
			return fmt.Errorf("lp: the ray's entry for %s runs into a bound", m.variable(j))
		}
	}
	activity, curvature := make([]float64, len(m.RowLower)), make([]float64, len(ray))
	m.A.MulVec(activity, ray)
	if m.Q != nil {
		m.Q.MulVec(curvature, ray)
	}
	return weighPrimalRay(&f, &g, primalRay{ray, activity, curvature}, nil).explain("unbounded")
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

func (m *Model) families() (f, g simd.Family) {
	cost := scaled(m.sense(), m.Cost)
	return simd.NewFamily(nil, cost, cost, m.Lower, m.Upper), simd.NewFamily(nil, m.RowLower, m.RowUpper, nil, nil)
}

// dualDirection returns v if y[i] may grow that way without end, and else 0.
func dualDirection(g *simd.Family, i int, v float64) float64 {
	if v < 0 && math.IsInf(simd.At(g.A, i), 0) || v > 0 && math.IsInf(simd.At(g.B, i), 0) {
		return 0
	}
	return v
}

// primalDirection returns v if x[j] may grow that way without end, and else 0.
func primalDirection(f *simd.Family, j int, v float64) float64 {
	if v < 0 && !math.IsInf(simd.At(f.L, j), 0) || v > 0 && !math.IsInf(simd.At(f.U, j), 0) {
		return 0
	}
	return v
}

// boundAgainst returns the bound that a slope pushes x[j] towards.
func boundAgainst(f *simd.Family, j int, slope float64) float64 {
	if slope > 0 {
		return simd.At(f.L, j)
	}
	return simd.At(f.U, j)
}

// evidence is what a ray shows.
type evidence struct {
	objective, terms  float64 // a sum, and that of its terms' sizes
	violation, scaled float64 // sums of squares: in the model's units, and weighted
}

func (e *evidence) gain(term float64) {
	e.objective += term
	e.terms += math.Abs(term)
}

func (e *evidence) miss(by float64, weights []float64, i int) {
	e.violation += float64(by * by)
	if weights != nil {
		by *= weights[i]
		e.scaled += float64(by * by)
	}
}

// gains reports whether the objective is more than rounding.
func (e evidence) gains() bool { return e.objective > rayNoise*e.terms }

func (e evidence) explain(claim string) error {
	if e.gains() && math.Sqrt(e.violation) <= rayTol*e.objective {
		return nil
	}
	return fmt.Errorf("lp: the ray does not prove the model %s: its objective is %.3g and its violation %.3g", claim, e.objective, math.Sqrt(e.violation))
}

// weighDualRay weighs y, given pull = Aᵀy.
func weighDualRay(f, g *simd.Family, y, pull, columnWeights []float64) (e evidence) {
	for i, v := range y {
		if v < 0 {
			e.gain(float64(-v * simd.At(g.A, i)))
		} else if v != 0 {
			e.gain(float64(-v * simd.At(g.B, i)))
		}
	}
	for j, r := range pull {
		if bound := boundAgainst(f, j, r); math.IsInf(bound, 0) {
			e.miss(r, columnWeights, j)
		} else {
			e.gain(float64(r * bound))
		}
	}
	return e
}

// primalRay is a direction d, with Ad and Qd.
type primalRay struct{ direction, activity, curvature []float64 }

// curve returns entry j of Qd, with the part of Q that is in f.
func (r primalRay) curve(f *simd.Family, j int) float64 {
	curve := float64(r.direction[j] * simd.At(f.Q, j))
	if r.curvature != nil {
		curve += r.curvature[j]
	}
	return curve
}

func weighPrimalRay(f, g *simd.Family, ray primalRay, rowWeights []float64) (e evidence) {
	for j, d := range ray.direction {
		e.gain(float64(-d * simd.At(f.A, j)))
		e.miss(ray.curve(f, j), nil, j)
	}
	for i, a := range ray.activity {
		e.miss(dualDirection(g, i, a), rowWeights, i)
	}
	return e
}
