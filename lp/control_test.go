package lp_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"testing"

	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/sparse"
)

// cart returns the plan that brings a cart to rest at 0, with a force of at most 1 and a speed of at most 3. Its variables are
// the position, the speed and the force in each period. The first two constraints say where the cart starts.
func cart(periods int) (*lp.Model, error) {
	var b lp.Builder
	inf, places, ones := math.Inf(1), []int{}, []float64{}
	for range periods {
		places = append(places, b.Variable("", 0, -inf, inf), b.Variable("", 0, -3, 3), b.Variable("", 0, -1, 1))
		ones = append(ones, 1, 1, 1)
	}
	plus := func(j int) lp.Term { return lp.Term{Coefficient: 1, Variable: j} }
	minus := func(j int) lp.Term { return lp.Term{Coefficient: -1, Variable: j} }
	b.Constraint("position", 0, 0, plus(0))
	b.Constraint("speed", 0, 0, plus(1))
	for position := 0; position+3 < len(places); position += 3 {
		speed, force := position+1, position+2
		b.Constraint("", 0, 0, plus(position), plus(speed), minus(position+3))
		b.Constraint("", 0, 0, plus(speed), plus(force), minus(speed+3))
	}
	m, err := b.Model()
	if err != nil {
		return nil, err
	}
	m.Q, err = sparse.FromTriplets(len(places), len(places), places, places, ones)
	return m, err
}

// A predictive controller plans ahead in each period, and applies the plan's first force. Each solve starts from the last active set.
func ExampleSolver_control() {
	model, err := cart(15)
	if err != nil {
		log.Fatal(err)
	}
	solver, err := lp.NewSolver(model, &lp.Settings{NoIDS: true})
	if err != nil {
		log.Fatal(err)
	}
	position, speed := 12.0, 0.0
	for range 8 {
		solver.SetLimits(0, position, position)
		solver.SetLimits(1, speed, speed)
		plan, err := solver.Solve(context.Background())
		if err != nil || plan.Status != lp.Optimal {
			log.Fatal(plan, err)
		}
		position, speed = position+speed, speed+plan.Values[2]
		fmt.Printf("%.1f ", position)
	}
	fmt.Println("m")
	// Output: 12.0 11.0 9.0 6.0 3.1 1.2 0.3 0.0 m
}

// The cart is knocked about, and now and then beyond its top speed, which no plan allows.
func TestARunOfQPsAgreesWithColdSolvesAndStartsWarm(t *testing.T) {
	m, err := cart(20)
	if err != nil {
		t.Fatal(err)
	}
	solver, err := lp.NewSolver(m, nil)
	if err != nil {
		t.Fatal(err)
	}
	r, state := corpus.Random(1), [2]float64{}
	var warmSteps, coldSteps, infeasible int
	for step := range 200 {
		state[0], state[1] = state[0]+2*corpus.Uniform(r), 0.7*state[1]+2.2*corpus.Uniform(r)
		for i, v := range state {
			solver.SetLimits(i, v, v)
			m.RowLower[i], m.RowUpper[i] = v, v
		}
		j := r.IntN(len(m.Cost))
		m.Cost[j] = corpus.Uniform(r)
		solver.SetCost(j, m.Cost[j])
		warm, errWarm := solver.Solve(t.Context())
		cold, errCold := lp.Solve(t.Context(), m, nil)
		switch {
		case errWarm != nil || errCold != nil:
			t.Fatal(errWarm, errCold)
		case warm.Status != cold.Status || (warm.Status == lp.Infeasible) != (math.Abs(state[1]) > 3):
			t.Fatalf("step %d is %v, and %v from cold, at a speed of %v", step, warm.Status, cold.Status, state[1])
		case warm.Status == lp.Infeasible:
			infeasible++
		case warm.Finish != lp.ActiveSet || !(math.Abs(warm.Objective-cold.Objective) <= 1e-9*(1+math.Abs(cold.Objective))):
			t.Fatalf("step %d ends with %q at %v, want %v", step, warm.Finish, warm.Objective, cold.Objective)
		}
		warmSteps, coldSteps = warmSteps+warm.InteriorIterations, coldSteps+cold.InteriorIterations
	}
	if infeasible == 0 || 3*warmSteps > coldSteps {
		t.Errorf("%d are infeasible, and the interior point takes %d steps, or %d from cold", infeasible, warmSteps, coldSteps)
	}
}
