package judge

import (
	"errors"
	"fmt"
	"math"

	"github.com/saddle/saddle/internal/machine/exact"
	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/sparse"
)

var errWrongSign = errors.New("lp: an entry of the ray has the wrong sign")

// CheckInfeasible returns an error unless the ray, which is signed like duals, proves the
// program infeasible. It also returns the first entry of the wrong sign, or −1. The columns of each
// cone of variables share their rounding, as its multipliers have come from a projection of their pulls.
func CheckInfeasible(p *program.Program, ray []float64, ofVariables []program.Cone) (wrong int, err error) {
	c, wrong := weighFarkas(p, program.Scaled(-1, ray), ofVariables)
	if wrong >= 0 {
		return wrong, errWrongSign
	}
	return -1, c.explain("infeasible")
}

// CheckUnbounded is [CheckInfeasible] for a direction that improves the objective for ever.
func CheckUnbounded(p *program.Program, ray []float64) (wrong int, err error) {
	c, wrong := improvingCertificate(p, ray)
	if wrong >= 0 {
		return wrong, errWrongSign
	}
	return -1, c.explain("unbounded")
}

// A certificate is what a ray shows.
type certificate struct {
	// objective is positive for a true ray, and terms is the sum of the sizes of its terms.
	objective, terms float64
	// violation sums the squares of the misses that are more than [Rounding].
	violation float64
	// inexact says that some miss is more than the last digits of the data and of the ray could explain.
	inexact bool
	// misses are by column for a Farkas ray, and by row for an improving one.
	misses []float64
}

func (c *certificate) gain(term float64) {
	c.objective += term
	c.terms += math.Abs(term)
}

// miss notes a sum that should be 0, or on the other side of it.
func (c *certificate) miss(by float64, sum *product) {
	size := math.Abs(by)
	if by != 0 && !(size <= Rounding*sum.terms && sum.terms <= math.MaxFloat64) {
		c.violation += float64(by * by)
	}
	c.inexact = c.inexact || !(size <= lastDigits(sum.count, sum.terms))
}

// lastDigits returns what those of the data and of a ray can do to a sum of so many terms, given the sum of their sizes.
func lastDigits(count, terms float64) float64 {
	return float64(epsilon * (2 + math.Sqrt(count)) * terms)
}

func (c *certificate) proves() bool {
	return Gains(c.objective, c.terms) && math.Sqrt(c.violation) <= rayTol*c.objective
}

// isExact reports whether the ray is a proof but for last digits, and whether those could not account for its objective
// at the other side of the best point. That may be nil.
func (c *certificate) isExact(best []float64) bool {
	doubt := 0.0
	for k, v := range best {
		doubt += math.Abs(v * c.misses[k])
	}
	return c.proves() && !c.inexact && c.objective > rayMargin*doubt
}

func (c *certificate) explain(claim string) error {
	if c.proves() {
		return nil
	}
	return fmt.Errorf("lp: the ray does not prove the model %s: its objective is %.3g and its violation %.3g", claim, c.objective, math.Sqrt(c.violation))
}

// product is one entry of a matrix times a ray, summed in twice the precision.
type product struct {
	exact.Sum
	terms, count float64
}

func (p *product) add(a, v float64) {
	if v != 0 {
		p.AddProduct(a, v)
		p.terms += math.Abs(a * v)
		p.count++
	}
}

func rowProduct(a *sparse.CSR, i int, v []float64) (p product) {
	columns, values := a.Row(i)
	for k, j := range columns {
		p.add(values[k], v[j])
	}
	return p
}

// farkasCertificate weighs multipliers y. It also returns the first of the wrong sign, or −1.
func farkasCertificate(p *program.Program, y []float64) (c certificate, wrong int) {
	return weighFarkas(p, y, nil)
}

func weighFarkas(p *program.Program, y []float64, ofVariables []program.Cone) (c certificate, wrong int) {
	if wrong := outsideCone(p, y); wrong >= 0 {
		return c, wrong
	}
	f, g := p.Families()
	pulls := make([]product, len(p.Cost))
	for i, v := range y {
		switch {
		case v != DualDirection(&g, i, v):
			return c, i
		case v == 0:
			continue
		case v < 0:
			c.gain(float64(-v * p.RowLower[i]))
		default:
			c.gain(float64(-v * p.RowUpper[i]))
		}
		columns, values := p.A.Row(i)
		for k, j := range columns {
			pulls[j].add(values[k], v)
		}
	}
	for _, cone := range ofVariables {
		own, terms := pulls[cone.First:][:cone.Size], 0.0
		for _, pull := range own {
			terms += pull.terms
		}
		for k := range own {
			own[k].terms = terms
		}
	}
	c.misses = make([]float64, len(pulls))
	for j := range pulls {
		pull := pulls[j].Value()
		if bound := boundAgainst(&f, j, pull); math.IsInf(bound, 0) {
			c.miss(pull, &pulls[j])
			c.misses[j] = pull
		} else {
			c.gain(float64(pull * bound))
		}
	}
	return c, -1
}

// improvingCertificate weighs a direction x. It also returns the first entry of the wrong sign, or −1.
func improvingCertificate(p *program.Program, x []float64) (c certificate, wrong int) {
	f, g := p.Families()
	for j, v := range x {
		if v != PrimalDirection(&f, j, v) {
			return c, j
		}
		c.gain(float64(-v * p.Cost[j]))
	}
	c.misses = make([]float64, len(p.RowLower))
	c.missCones(p, x)
	for i, inCone := range p.InCone() {
		if inCone {
			continue
		}
		activity := rowProduct(p.A, i, x)
		c.misses[i] = DualDirection(&g, i, activity.Value())
		c.miss(c.misses[i], &activity)
	}
	for j := 0; j < len(x) && p.Q != nil; j++ {
		curve := rowProduct(p.Q, j, x)
		c.miss(curve.Value(), &curve)
	}
	return c, -1
}
