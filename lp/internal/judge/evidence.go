package judge

import (
	"errors"
	"math"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/sparse"
)

const (
	// rayTol bounds a ray's violation, relative to its objective.
	rayTol = 1e-8
	// rayNoise is the least objective, relative to the sizes of its terms, that
	// is more than rounding.
	rayNoise = 1e-12
)

// CheckInfeasible returns an error unless the ray, which is signed like duals, proves the
// program infeasible. It also returns the first entry of the wrong sign, or −1.
func CheckInfeasible(p *program.Program, ray []float64) (wrong int, err error) {
	f, g := p.Families()
	y, pull := program.Scaled(-1, ray), make([]float64, len(p.Cost))
	for i, v := range y {
		if v != dualDirection(&g, i, v) {
			return i, errWrongSign
		}
	}
	p.A.MulTransVec(pull, y)
	terms := make([]float64, len(pull))
	p.A.DoNonZero(func(i, j int, a float64) { terms[j] += math.Abs(a * y[i]) })
	var a audit
	a.columns(&f, pull, terms, nil, terms)
	return -1, a.explain(weighDualRay(&f, &g, y, pull), "infeasible")
}

// CheckUnbounded is [CheckInfeasible] for a direction that improves the objective for ever.
func CheckUnbounded(p *program.Program, ray []float64) (wrong int, err error) {
	f, g := p.Families()
	var e evidence
	for j, v := range ray {
		if v != primalDirection(&f, j, v) {
			return j, errWrongSign
		}
		e.gain(float64(-v * f.Left(j)))
	}
	var a audit
	for i := range p.RowLower {
		activity, terms := rowTimes(p.A, i, ray)
		a.miss(dualDirection(&g, i, activity), terms, 0)
	}
	for j := 0; j < len(ray) && p.Q != nil; j++ {
		curve, terms := rowTimes(p.Q, j, ray)
		a.miss(curve, terms, 0)
	}
	return -1, a.explain(e, "unbounded")
}

// rowTimes returns the product of a row with v, and the sum of the sizes of its terms.
func rowTimes(a *sparse.CSR, i int, v []float64) (sum, terms float64) {
	columns, values := a.Row(i)
	for k, j := range columns {
		term := float64(values[k] * v[j])
		sum, terms = sum+term, terms+math.Abs(term)
	}
	return sum, terms
}

var errWrongSign = errors.New("lp: an entry of the ray has the wrong sign")

// dualDirection returns v if y[i] may grow that way without end, and else 0.
func dualDirection(g *core.Family, i int, v float64) float64 {
	if v < 0 && math.IsInf(g.Left(i), 0) || v > 0 && math.IsInf(g.Right(i), 0) {
		return 0
	}
	return v
}

// primalDirection returns v if x[j] may grow that way without end, and else 0.
func primalDirection(f *core.Family, j int, v float64) float64 {
	if v < 0 && !math.IsInf(f.Lower(j), 0) || v > 0 && !math.IsInf(f.Upper(j), 0) {
		return 0
	}
	return v
}

// boundAgainst returns the bound that a slope pushes x[j] towards.
func boundAgainst(f *core.Family, j int, slope float64) float64 {
	if slope > 0 {
		return f.Lower(j)
	}
	return f.Upper(j)
}

// evidence is a ray's objective, and the sum of the sizes of its terms.
type evidence struct{ objective, terms float64 }

func (e *evidence) gain(term float64) {
	e.objective += term
	e.terms += math.Abs(term)
}

// gains reports whether the objective is more than rounding.
func (e evidence) gains() bool { return e.objective > rayNoise*e.terms }

// weighDualRay weighs y, given pull = Aᵀy.
func weighDualRay(f, g *core.Family, y, pull []float64) (e evidence) {
	for i, v := range y {
		if v < 0 {
			e.gain(float64(-v * g.Left(i)))
		} else if v != 0 {
			e.gain(float64(-v * g.Right(i)))
		}
	}
	for j, r := range pull {
		if bound := boundAgainst(f, j, r); !math.IsInf(bound, 0) {
			e.gain(float64(r * bound))
		}
	}
	return e
}
