package driver_test

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/lp/internal/driver"
	"github.com/saddle/saddle/lp/internal/oracle"
	"github.com/saddle/saddle/lp/internal/policy"
	"github.com/saddle/saddle/lp/internal/program"
)

// workshop maximises 3x + 5y with x ≤ 4, 2y ≤ 12 and 3x + 2y ≤ 18. The last two rows meet at the optimum, (2, 6).
func workshop() *lp.Model {
	return &lp.Model{
		Cost: []float64{-3, -5}, A: matrix(3, 2, 1, 0, 0, 2, 3, 2),
		RowLower: []float64{-inf, -inf, -inf}, RowUpper: []float64{4, 12, 18}, Lower: []float64{0, 0}, Upper: []float64{inf, inf},
	}
}

func TestAVertexHasItsBasisDualsAndRanges(t *testing.T) {
	basis := []program.BasisStatus{program.Basic, program.Basic, program.Basic, program.AtUpper, program.AtUpper}
	// The costs must stay between the normals of those two rows, and their limits must keep x within [0, 4].
	ranges := [][2]float64{{-7.5, 0}, {-inf, -2}, {2, inf}, {6, 18}, {12, 24}}
	sameEnds := func(a, b [2]float64) bool { return floats.EqualApprox(a[:], b[:], 1e-12) }
	for _, method := range methods {
		for _, presolve := range []policy.When{policy.Auto, policy.Always, policy.Never} {
			a := solve(t, workshop(), driver.Options{Method: method, Presolve: presolve, Ranges: true, IDS: true})
			point := slices.Concat(a.Values, a.ReducedCosts, a.Activities, a.Duals)
			if !floats.EqualApprox(point, []float64{2, 6, 0, 0, 2, 12, 18, 0, -1.5, -1}, 1e-12) || !(a.Report.IDS < 1e-20) ||
				!slices.Equal(a.Basis, basis) || !slices.EqualFunc(a.Ranges, ranges, sameEnds) {
				t.Errorf("%v, presolve %v: %+v", method, presolve, a)
			}
		}
	}
}

// A member is a limit or a bound of a conflict, and the infinity that would remove it.
type member struct {
	limit *float64
	none  float64
}

// conflictOf returns the model with only the limits and bounds that a Farkas ray leans on.
func conflictOf(m *lp.Model, a *driver.Answer) (conflict *lp.Model, members []member) {
	keep := func(signs, lower, upper []float64) (keptLower, keptUpper []float64) {
		keptLower, keptUpper = slices.Repeat([]float64{-inf}, len(signs)), slices.Repeat([]float64{inf}, len(signs))
		for k, sign := range signs {
			if sign > 0 {
				keptLower[k], members = lower[k], append(members, member{&keptLower[k], -inf})
			} else if sign < 0 {
				keptUpper[k], members = upper[k], append(members, member{&keptUpper[k], inf})
			}
		}
		return keptLower, keptUpper
	}
	conflict = &lp.Model{Cost: make([]float64, len(m.Cost)), A: m.A}
	conflict.RowLower, conflict.RowUpper = keep(a.Ray, m.RowLower, m.RowUpper)
	conflict.Lower, conflict.Upper = keep(program.Scaled(-1, a.Pulls), m.Lower, m.Upper)
	return conflict, members
}

func TestAConflictIsInfeasibleAndNeedsEveryMember(t *testing.T) {
	for seed, c := range draws(oracle.Plain, 120) {
		if c.Status != lp.Infeasible {
			continue
		}
		for _, method := range []policy.Stage{0, policy.PDHG} {
			a := solve(t, c.Model, driver.Options{Method: method, Conflict: true})
			conflict, members := conflictOf(c.Model, a)
			if !a.Irreducible || oracle.Solve(conflict).Status != lp.Infeasible {
				t.Errorf("seed %d, %v: the ray %v gives no IIS", seed, method, a.Ray)
			}
			for k, member := range members {
				limit := *member.limit
				if *member.limit = member.none; oracle.Solve(conflict).Status != lp.Optimal {
					t.Errorf("seed %d, %v: the conflict holds without its member %d", seed, method, k)
				}
				*member.limit = limit
			}
		}
	}
}
