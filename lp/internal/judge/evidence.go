package judge

import (
	"errors"
	"fmt"
	"math"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/machine/ranks"
	"github.com/saddle/saddle/lp/internal/program"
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
	return -1, weighDualRay(&f, &g, y, pull, nil).explain("infeasible")
}

// CheckUnbounded is [CheckInfeasible] for a direction that improves the objective for ever.
func CheckUnbounded(p *program.Program, ray []float64) (wrong int, err error) {
	f, g := p.Families()
	for j, v := range ray {
		if v != primalDirection(&f, j, v) {
			return j, errWrongSign
		}
	}
	activity, curvature := make([]float64, len(p.RowLower)), make([]float64, len(ray))
	p.A.MulVec(activity, ray)
	if p.Q != nil {
		p.Q.MulVec(curvature, ray)
	}
	return -1, weighPrimalRay(&f, &g, primalRay{ray, activity, curvature}, nil).explain("unbounded")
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

// over returns the evidence of all ranks, given each one's.
func (e evidence) over(g *ranks.Group) evidence {
	g.Add(&e.objective, &e.terms, &e.violation, &e.scaled)
	return e
}

// proves reports whether the violation is nothing beside the objective.
func (e evidence) proves() bool { return e.gains() && math.Sqrt(e.violation) <= rayTol*e.objective }

// gains reports whether the objective is more than rounding.
func (e evidence) gains() bool { return e.objective > rayNoise*e.terms }

func (e evidence) explain(claim string) error {
	if e.proves() {
		return nil
	}
	return fmt.Errorf("lp: the ray does not prove the model %s: its objective is %.3g and its violation %.3g", claim, e.objective, math.Sqrt(e.violation))
}

// weighDualRay weighs y, given pull = Aᵀy.
func weighDualRay(f, g *core.Family, y, pull, columnWeights []float64) (e evidence) {
	for i, v := range y {
		if v < 0 {
			e.gain(float64(-v * g.Left(i)))
		} else if v != 0 {
			e.gain(float64(-v * g.Right(i)))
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
func (r primalRay) curve(f *core.Family, j int) float64 {
	curve := float64(r.direction[j] * f.Curvature(j))
	if r.curvature != nil {
		curve += r.curvature[j]
	}
	return curve
}

func weighPrimalRay(f, g *core.Family, ray primalRay, rowWeights []float64) (e evidence) {
	for j, d := range ray.direction {
		e.gain(float64(-d * f.Left(j)))
		e.miss(ray.curve(f, j), nil, j)
	}
	for i, a := range ray.activity {
		e.miss(dualDirection(g, i, a), rowWeights, i)
	}
	return e
}
