package judge

import (
	"fmt"
	"math"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/machine/ranks"
)

// roundoff is the spacing of floating-point numbers, relative to their size.
const roundoff = 0x1p-52

// audit sums up the misses of a ray's product, each beside the sizes of its own terms.
type audit struct {
	share     float64 // the largest, relative to those
	violation float64 // the sum of the squares of those that are more than rounding
	doubt     float64 // what they could add to the objective, at the solver's point
}

// miss notes one, and returns 1 if it is too large.
func (a *audit) miss(by, terms, at float64) (mark float64) {
	if by == 0 {
		return 0
	}
	share := math.Abs(by) / terms
	if a.share, a.doubt = max(a.share, share), a.doubt+math.Abs(by*at); !(share <= rounding && terms <= math.MaxFloat64) {
		a.violation += float64(by * by)
	}
	if share > rayShare {
		return 1
	}
	return 0
}

// columns notes the misses of pulls = Aᵀy, and marks those that are too large. The point x may be nil.
func (a *audit) columns(f *core.Family, pulls, terms, x, marks []float64) {
	for j, pull := range pulls {
		switch bound := boundAgainst(f, j, pull); {
		case !math.IsInf(bound, 0):
			marks[j], a.doubt = 0, a.doubt+float64(roundoff*terms[j]*math.Abs(bound))
		case x == nil:
			marks[j] = a.miss(pull, terms[j], 0)
		default:
			marks[j] = a.miss(pull, terms[j], x[j])
		}
	}
}

func (a *audit) join(g *ranks.Group) {
	a.share = g.Max(a.share)
	g.Add(&a.violation, &a.doubt)
}

// proves reports whether the violation is nothing beside the objective.
func (a *audit) proves(e evidence) bool {
	return e.gains() && math.Sqrt(a.violation) <= rayTol*e.objective
}

// clears reports whether the objective is also beyond doubt.
func (a *audit) clears(e evidence) bool {
	return a.proves(e) && e.objective > rayMargin*max(a.doubt, a.share*e.terms)
}

func (a *audit) explain(e evidence, claim string) error {
	if a.proves(e) {
		return nil
	}
	return fmt.Errorf("lp: the ray does not prove the model %s: its objective is %.3g and its violation %.3g", claim, e.objective, math.Sqrt(a.violation))
}
