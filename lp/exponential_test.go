package lp_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/saddle/saddle/internal/testkit/simdtest"
	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/lp/internal/oracle"
	"github.com/saddle/saddle/pdhg"
)

// The die of the greatest entropy whose mean is 4.5.
func ExampleBuilder_ExponentialCone() {
	var b lp.Builder
	var total, mean []lp.Term
	for face := 1.0; face <= 6; face++ {
		chance, entropy := b.Variable("", 0, 0, 1), b.Variable("", 1, math.Inf(-1), math.Inf(1))
		// 1 ≥ chance·exp(entropy/chance) says that entropy ≤ −chance·log(chance).
		b.ExponentialCone("", lp.Affine{Constant: 1},
			lp.Affine{Terms: []lp.Term{{Coefficient: 1, Variable: chance}}},
			lp.Affine{Terms: []lp.Term{{Coefficient: 1, Variable: entropy}}})
		total = append(total, lp.Term{Coefficient: 1, Variable: chance})
		mean = append(mean, lp.Term{Coefficient: face, Variable: chance})
	}
	b.Constraint("total", 1, 1, total...)
	b.Constraint("mean", 4.5, 4.5, mean...)
	b.Maximize()
	model, err := b.Model()
	if err != nil {
		log.Fatal(err)
	}
	solution, err := lp.Solve(context.Background(), model, nil)
	if err != nil {
		log.Fatal(err)
	}
	for _, chance := range total {
		fmt.Printf("%.2f ", solution.Values[chance.Variable])
	}
	fmt.Printf("with the entropy %.3f\n", solution.Objective)
	// Output: 0.05 0.08 0.11 0.17 0.24 0.35 with the entropy 1.614
}

// exponentialMiss returns the least step along (1, 1, −1) that brings v into the exponential cone, or into its dual. That
// direction lies well inside both, so the step is between about a half and twice the distance to the cone.
func exponentialMiss(v []float64, dual bool) float64 {
	inside := func(step float64) bool {
		a, b, c := v[0]+step, v[1]+step, v[2]-step
		if dual {
			return c < 0 && a >= -c*math.Exp(b/c-1)
		}
		return b > 0 && a >= b*math.Exp(c/b)
	}
	short, long := 0.0, 4*floats.Norm(v, 2)
	for range 100 {
		if middle := (short + long) / 2; inside(middle) {
			long = middle
		} else {
			short = middle
		}
	}
	return long
}

func TestPlantedExponentialPrograms(t *testing.T) { solvePlanted(t, oracle.PlantExponentials) }

func TestExponentialHashIsPinned(t *testing.T) {
	simdtest.EachBackend(t, func(t *testing.T) {
		// Four points of a curve draw x together, each by exp(slope·(x − point)).
		var b lp.Builder
		x := b.Variable("", 0, -inf, inf)
		for k, slope := range []float64{-2, -0.5, 1, 3} {
			bound := lp.Affine{Terms: []lp.Term{term(1, b.Variable("", 1, -inf, inf))}}
			b.ExponentialCone("", bound, lp.Affine{Constant: 1}, lp.Affine{Constant: -slope * float64(k), Terms: []lp.Term{term(slope, x)}})
		}
		m, _ := b.Model()
		interior, steps := solveCones(t, m, lp.Settings{}), solveCones(t, m, lp.Settings{Method: lp.MethodPDHG})
		wantOptimum(t, steps, interior.Objective, 1e-5)
		if got := simdtest.Hash(interior.Values, steps.Values, []float64{interior.IDS, steps.IDS}); got != 0x2db9c5ae9d8e9a4e {
			t.Errorf("the hash is %#x", got)
		}
	})
}

// exponentialCones lists the four ways to state one.
var exponentialCones = map[string]lp.Cone{
	"rows":           {Size: 3, Exponential: true},
	"variables":      {Size: 3, Exponential: true, Variables: true},
	"dual rows":      {Size: 3, Exponential: true, Dual: true},
	"dual variables": {Size: 3, Exponential: true, Dual: true, Variables: true},
}

// leastHead returns the model that minimises x₀ with x in a cone, whose first two constraints fix x₁ and x₂. The limits
// of a cone of rows are not 0, as a fourth variable is fixed at 1 and added to them.
func leastHead(t *testing.T, c lp.Cone, x1, x2 float64) *lp.Model {
	t.Helper()
	var b lp.Builder
	for _, cost := range []float64{1, 0, 0} {
		b.Variable("", cost, -inf, inf)
	}
	one := b.Variable("", 0, 1, 1)
	b.Constraint("", x1, x1, term(1, 1))
	b.Constraint("", x2, x2, term(1, 2))
	if !c.Variables {
		c.First = 2
		for j, apex := range []float64{7, -2, 5} {
			b.Constraint("", apex, inf, term(1, j), term(apex, one))
		}
	}
	m, err := b.Model()
	if err != nil {
		t.Fatal(err)
	}
	m.Cones = []lp.Cone{c}
	return m
}

// head returns the least first member of a cone, and its slopes in the other two.
func head(c lp.Cone, x1, x2 float64) (least float64, slopes []float64) {
	if c.Dual {
		growth := math.Exp(x1/x2 - 1)
		return -x2 * growth, []float64{-growth, growth * (x1/x2 - 1)}
	}
	growth := math.Exp(x2 / x1)
	return x1 * growth, []float64{growth * (1 - x2/x1), growth}
}

func TestDualsOfExponentialConesAreSlopes(t *testing.T) {
	for name, c := range exponentialCones {
		for _, sense := range []float64{1, -1} {
			t.Run(fmt.Sprint(name, sense), func(t *testing.T) {
				m := leastHead(t, c, 2, -3)
				m.Cost[0], m.Maximize = sense, sense < 0
				s := solveCones(t, m, lp.Settings{Tol: 1e-8})
				least, slopes := head(c, 2, -3)
				wantOptimum(t, s, sense*least, 1e-6)
				ofCone := s.Duals[2:]
				if c.Variables {
					ofCone = s.ReducedCosts[:3]
				}
				got, want := slices.Concat(s.Duals[:2], ofCone), []float64{slopes[0], slopes[1], 1, -slopes[0], -slopes[1]}
				if floats.Scale(sense, want); !floats.EqualApprox(got, want, 1e-3) {
					t.Errorf("the duals are %v, want %v", got, want)
				}
			})
		}
	}
}

func TestAnOptimumInExponentialConesIsAWarmStart(t *testing.T) {
	for seed := range uint64(10) {
		m, optimum := oracle.PlantExponentials(seed, lp.Optimal)
		cold := solveCones(t, m, lp.Settings{Tol: 1e-8})
		warm := solveCones(t, m, lp.Settings{WarmStart: cold})
		wantOptimum(t, warm, optimum, 1e-4)
		if steps := warm.Iterations + warm.InteriorIterations; steps > 0 {
			t.Errorf("seed %d takes %d steps from its optimum", seed, steps)
		}
	}
}

func TestRaysAreCheckedAgainstTheRightExponentialCone(t *testing.T) {
	// Each of these lies in only one of the two cones.
	inPrimal, inDual := []float64{1, 0.5, 0.25}, []float64{1, -0.5, -1}
	for name, c := range exponentialCones {
		own, other := inPrimal, inDual
		if c.Dual {
			own, other = inDual, inPrimal
		}
		// With no limits on x₁ and x₂, the greatest x₀ is unbounded along the cone's own rays.
		m := leastHead(t, c, 0, 0)
		m.Maximize = true
		m.RowLower[0], m.RowLower[1], m.RowUpper[0], m.RowUpper[1] = -inf, -inf, inf, inf
		if err := m.CheckUnbounded(slices.Concat(own, []float64{0})); err != nil {
			t.Errorf("%s: %v", name, err)
		}
		if m.CheckUnbounded(slices.Concat(other, []float64{0})) == nil {
			t.Errorf("%s: a direction that leaves the cone passes", name)
		}
		if err := checkSeparation(t, c, other); err != nil {
			t.Errorf("%s: %v", name, err)
		}
		if checkSeparation(t, c, own) == nil {
			t.Errorf("%s: multipliers outside the dual cone pass", name)
		}
	}
}

// checkSeparation checks the multipliers y as a proof that no x in the cone has yᵀx ≤ −1.
func checkSeparation(t *testing.T, c lp.Cone, y []float64) error {
	var b lp.Builder
	var product []lp.Term
	for _, weight := range y {
		product = append(product, term(weight, b.Variable("", 0, -inf, inf)))
	}
	b.Constraint("", -inf, -1, product...)
	ray := []float64{-1}
	if !c.Variables {
		c.First, ray = 1, append(ray, y...)
		for j := range y {
			b.Constraint("", 0, inf, term(1, j))
		}
	}
	m, err := b.Model()
	if err != nil {
		t.Fatal(err)
	}
	m.Cones = []lp.Cone{c}
	return m.CheckInfeasible(ray)
}

func TestTheWorstConstraintCanBeAnExponentialCone(t *testing.T) {
	for _, name := range []string{"rows", "dual rows"} {
		c := exponentialCones[name]
		m := leastHead(t, c, 2, -3)
		least, _ := head(c, 2, -3)
		m.Upper[0] = least / 2
		m.Lower[1], m.Upper[1], m.Lower[2], m.Upper[2] = 2, 2, -3, -3
		s, err := lp.Solve(t.Context(), m, &lp.Settings{Method: lp.MethodPDHG, Tol: -1, MaxIters: 1, Presolve: lp.Never})
		if err != nil || s.Worst == nil || s.Worst.Constraint != 2 || s.Worst.Relative < 1e-3 {
			t.Errorf("%s: %v, %+v", name, err, s)
		}
	}
}

func TestASolverEditsAroundExponentialCones(t *testing.T) {
	for name, c := range exponentialCones {
		t.Run(name, func(t *testing.T) {
			m := leastHead(t, c, 2, -3)
			solver, err := lp.NewSolver(m, nil)
			if err != nil {
				t.Fatal(err)
			}
			want := func(x1, x2 float64) {
				t.Helper()
				s, err := solver.Solve(t.Context())
				if err != nil {
					t.Fatal(err)
				}
				least, _ := head(c, x1, x2)
				wantOptimum(t, s, least, 1e-5)
			}
			want(2, -3)
			solver.SetLimits(0, 1, 1)
			want(1, -3)
			if err := solver.RemoveConstraints(1); err != nil {
				t.Fatal(err)
			}
			if _, err := solver.AddConstraint("", -2, -2, term(1, 2)); err != nil {
				t.Fatal(err)
			}
			want(1, -2)
			remove := map[bool]func(...int) error{true: solver.RemoveVariables, false: solver.RemoveConstraints}[c.Variables]
			if err := remove(1); err == nil || !strings.Contains(err.Error(), "removed whole") {
				t.Errorf("removing a part of the cone gives %v", err)
			}
		})
	}
}

func TestExponentialConesAsASaddlePointProblem(t *testing.T) {
	for name, c := range exponentialCones {
		problem, err := leastHead(t, c, 2, -3).Problem()
		if err != nil {
			t.Fatal(err)
		}
		result, err := pdhg.Solve(t.Context(), problem, &pdhg.Settings{Tol: 1e-8, MaxIters: 100_000})
		if least, _ := head(c, 2, -3); err != nil || !(math.Abs(result.X[0]-least) < 1e-5) {
			t.Errorf("%s: %v, %+v, want %v", name, err, result, least)
		}
	}
}
