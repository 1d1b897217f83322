package lp_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/internal/testkit/simdtest"
	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/lp/internal/oracle"
	"github.com/saddle/saddle/pdhg"
)

// The point of the line x + y = 0 that is nearest to (3, 1).
func ExampleBuilder_Cone() {
	var b lp.Builder
	free := func(name string, cost float64) []lp.Term {
		return []lp.Term{{Coefficient: 1, Variable: b.Variable(name, cost, math.Inf(-1), math.Inf(1))}}
	}
	x, y, distance := free("x", 0), free("y", 0), free("distance", 1)
	b.Constraint("line", 0, 0, x[0], y[0])
	b.Cone("reach", lp.Affine{Terms: distance}, lp.Affine{Constant: -3, Terms: x}, lp.Affine{Constant: -1, Terms: y})
	model, err := b.Model()
	if err != nil {
		log.Fatal(err)
	}
	solution, err := lp.Solve(context.Background(), model, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f\n", solution.Values)
	// Output: [1.000 -1.000 2.828]
}

// miss returns how far v is outside a cone.
func miss(v []float64, c lp.Cone) float64 {
	switch {
	case c.Exponential:
		return exponentialMiss(v, c.Dual)
	case c.Rotated:
		return floats.Norm(append([]float64{(v[0] - v[1]) / math.Sqrt2}, v[2:]...), 2) - (v[0]+v[1])/math.Sqrt2
	}
	return floats.Norm(v[1:], 2) - v[0]
}

// dualOf returns the dual of a cone.
func dualOf(c lp.Cone) lp.Cone {
	c.Dual = c.Exponential && !c.Dual
	return c
}

func checkCones(m *lp.Model, s *lp.Solution) error {
	activities := make([]float64, len(m.RowLower))
	m.A.MulVec(activities, s.Values)
	if !floats.EqualApprox(activities, s.Activities, 1e-13*(1+floats.Norm(s.Values, 1))) || s.Worst.Relative > 3e-6 {
		return fmt.Errorf("the activities are wrong, or the worst is %+v", s.Worst)
	}
	if err := checkReducedCosts(m, s); err != nil {
		return err
	}
	members, costs := floats.SubTo(make([]float64, len(activities)), activities, m.RowLower), floats.Norm(m.Cost, 2)
	for k, c := range m.Cones {
		v, dual, apex := s.Values, s.ReducedCosts, 0.0
		if !c.Variables {
			v, dual = members, s.Duals
			apex = floats.Norm(m.RowLower[c.First:][:c.Size], 2)
		}
		v, dual = v[c.First:][:c.Size], slices.Clone(dual[c.First:][:c.Size])
		if m.Maximize {
			floats.Scale(-1, dual)
		}
		if miss(v, c) > 2e-6*(1+apex) || miss(dual, dualOf(c)) > 1e-5*(1+costs) {
			return fmt.Errorf("cone %d has %v with the duals %v", k, v, dual)
		}
	}
	return nil
}

// checkReducedCosts returns an error unless they are Cost + Qx − AᵀDuals.
func checkReducedCosts(m *lp.Model, s *lp.Solution) error {
	want := slices.Clone(m.Cost)
	m.A.DoNonZero(func(i, j int, v float64) { want[j] -= v * s.Duals[i] })
	if m.Q != nil {
		m.Q.DoNonZero(func(i, j int, v float64) { want[i] += v * s.Values[j] })
	}
	if off := floats.Distance(want, s.ReducedCosts, math.Inf(1)); !(off <= 1e-10*(1+floats.Norm(s.Duals, 1))) {
		return fmt.Errorf("the reduced costs are off by %g", off)
	}
	return nil
}

func solveCones(t *testing.T, m *lp.Model, settings lp.Settings) *lp.Solution {
	t.Helper()
	s, err := lp.Solve(t.Context(), m, &settings)
	if err == nil && s.Status == lp.Optimal {
		err = checkCones(m, s)
	}
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestPlantedConePrograms(t *testing.T) { solvePlanted(t, oracle.PlantCones) }

// solvePlanted solves models of each status by several methods, and checks each answer.
func solvePlanted(t *testing.T, plant func(seed uint64, status pdhg.Status) (*lp.Model, float64)) {
	n := *draws / 9
	if testing.Short() {
		n /= 10
	}
	for _, status := range []pdhg.Status{lp.Optimal, lp.Infeasible, lp.Unbounded} {
		unsolved := map[string]int{}
		for seed := range n {
			m, optimum := plant(seed, status)
			for name, settings := range map[string]lp.Settings{"default": {}, "presolved": {Presolve: lp.Always}, "pdhg": {Method: lp.MethodPDHG}} {
				settings.MaxIters, settings.NoIDS = 30_000, true
				s := solveCones(t, m, settings)
				var err error
				switch {
				case s.Status == lp.IterationLimit || s.Status == lp.InfeasibleOrUnbounded:
					unsolved[name]++
				case s.Status != status || status == lp.Optimal && math.Abs(s.Objective-optimum) > 1e-4*(1+math.Abs(optimum)+m.Constant):
					err = fmt.Errorf("%v at %v, want %v", s.Status, s.Objective, optimum)
				case status == lp.Infeasible:
					err = m.CheckInfeasible(s.Ray)
				case status == lp.Unbounded:
					err = m.CheckUnbounded(s.Ray)
				}
				if err != nil {
					t.Errorf("%v, %s, seed %d: %v", status, name, seed, err)
				}
			}
		}
		t.Log(status, unsolved)
		if 20*uint64(unsolved["default"]) > n || 2*uint64(unsolved["pdhg"]) > n {
			t.Errorf("of %d that are %v, these are not solved: %v", n, status, unsolved)
		}
	}
}

// In 2·(α·t)·(v/α) ≥ x² with v = 1/2 and x = 3, the least t is 9. The sides' duals are 1/α and 18·α.
func TestARotatedConeKeepsBothSidesOfItsDuals(t *testing.T) {
	for _, alpha := range []float64{1e-9, 1, 1e9} {
		var b lp.Builder
		bound, x := b.Variable("", 1, -inf, inf), b.Variable("", 0, 3, 3)
		b.RotatedCone("", lp.Affine{Terms: []lp.Term{term(alpha, bound)}}, lp.Affine{Constant: 0.5 / alpha}, lp.Affine{Terms: []lp.Term{term(1, x)}})
		m, _ := b.Model()
		s, err := lp.Solve(t.Context(), m, nil)
		if err != nil {
			t.Fatal(err)
		}
		wantOptimum(t, s, 9, 1e-6)
		got := []float64{s.Duals[0] * alpha, s.Duals[1] / alpha, s.Activities[0] / alpha, s.ReducedCosts[bound], s.ReducedCosts[x], s.DualObjective}
		if !floats.EqualApprox(got, []float64{1, 18, 9, 0, 6, 9}, 1e-3) {
			t.Errorf("at α = %g the duals, the first side, the reduced costs and the dual objective come to %v", alpha, got)
		}
	}
}

func TestConicHashIsPinned(t *testing.T) {
	simdtest.EachBackend(t, func(t *testing.T) {
		var b lp.Builder
		r := corpus.Random(1)
		member := func(j int) lp.Affine { return lp.Affine{Constant: corpus.Uniform(r), Terms: []lp.Term{term(1, j)}} }
		x, y := b.Variable("", 0, -1, 1), b.Variable("", 0, -1, 1)
		for k := range 21 {
			b.Cone("", member(b.Variable("", 1, -9, 9)), slices.Repeat([]lp.Affine{member(x), member(y)}, 1+k/20*40)...)
		}
		m, _ := b.Model()
		interior, steps := solveCones(t, m, lp.Settings{}), solveCones(t, m, lp.Settings{Method: lp.MethodPDHG})
		wantOptimum(t, steps, interior.Objective, 1e-5)
		if got := simdtest.Hash(interior.Values, steps.Values, []float64{interior.IDS, steps.IDS}); got != 0x5275943a26aac9e6 {
			t.Errorf("the hash is %#x", got)
		}
	})
}

func TestASolverKeepsItsCones(t *testing.T) {
	m, optimum := oracle.PlantCones(1, lp.Optimal)
	solver, err := lp.NewSolver(m, nil)
	if err != nil {
		t.Fatal(err)
	}
	for range 2 {
		s, err := solver.Solve(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		wantOptimum(t, s, optimum, 1e-4)
	}
	remove := map[bool]func(...int) error{true: solver.RemoveVariables, false: solver.RemoveConstraints}[m.Cones[0].Variables]
	if err := remove(m.Cones[0].First); err == nil {
		t.Error("a part of a cone was removed")
	}
}

func TestWhatDoesNotSuitConesIsRefused(t *testing.T) {
	m, _ := oracle.PlantCones(1, lp.Optimal)
	for _, settings := range []lp.Settings{{Method: lp.MethodSimplex}, {Finish: lp.Always}, {Ranging: true}} {
		if _, err := lp.Solve(t.Context(), m, &settings); !errors.Is(err, lp.ErrMethod) || !strings.Contains(err.Error(), "cones") {
			t.Errorf("%+v gives %v", settings, err)
		}
	}
	for want, c := range map[string]lp.Cone{
		"in two cones": m.Cones[0], "has 99 members": {Size: 99}, "no upper one": {Size: 1},
		"exponential and has 4 members, want 3": {Size: 4, Exponential: true},
		"both exponential and rotated":          {Size: 3, Exponential: true, Rotated: true},
		"dual but not exponential":              {Size: 3, Dual: true},
	} {
		bad := *m
		bad.Cones = append(slices.Clone(m.Cones), c)
		if err := bad.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestConesOfTheCorpus(t *testing.T) {
	for _, set := range []string{"cones", "exponential"} {
		t.Run(set, func(t *testing.T) {
			for _, e := range corpus.Require(t, set) {
				if e.Number("columns") <= 25_000 {
					t.Run(e.Name, func(t *testing.T) { solveConicEntry(t, e) })
				}
			}
		})
	}
}

func solveConicEntry(t *testing.T, e corpus.Entry) {
	m := read(t, e)
	if m.A.NNZ() != int(e.Number("nonzeros")) {
		t.Fatalf("it has %d nonzeros", m.A.NNZ())
	}
	s := solveCones(t, m, lp.Settings{MaxIters: 100_000, NoIDS: true})
	if e.Fields["status"] == "optimal" {
		wantOptimum(t, s, e.Number("objective"), 1e-4)
	} else if err := m.CheckInfeasible(s.Ray); s.Status != lp.Infeasible || err != nil {
		t.Errorf("it is %v: %v", s.Status, err)
	}
}
