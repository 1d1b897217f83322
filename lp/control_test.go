package lp_test

import (
	"cmp"
	"context"
	"fmt"
	"log"
	"math"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/lp/internal/policy"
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
	var infeasible int
	var warmWork, coldWork int64
	counting := func(total *int64) context.Context {
		return policy.WithTrial(t.Context(), &policy.Trial{Constants: policy.Default, Observe: func(_ policy.Turn, work int64, _ time.Duration) { *total += work }})
	}
	for step := range 200 {
		state[0], state[1] = state[0]+2*corpus.Uniform(r), 0.7*state[1]+2.2*corpus.Uniform(r)
		for i, v := range state {
			solver.SetLimits(i, v, v)
			m.RowLower[i], m.RowUpper[i] = v, v
		}
		j := r.IntN(len(m.Cost))
		m.Cost[j] = corpus.Uniform(r)
		solver.SetCost(j, m.Cost[j])
		warm, errWarm := solver.Solve(counting(&warmWork))
		cold, errCold := lp.Solve(counting(&coldWork), m, nil)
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
	}
	if infeasible == 0 || 2*warmWork > coldWork {
		t.Errorf("%d are infeasible, and the work is %d, or %d from cold", infeasible, warmWork, coldWork)
	}
}

func TestNewMatricesAgreeWithColdSolvesAndABadOneIsRefused(t *testing.T) {
	m, err := cart(10)
	if err != nil {
		t.Fatal(err)
	}
	m.RowLower[0], m.RowUpper[0] = 5, 5
	solver, err := lp.NewSolver(m, nil)
	if err != nil {
		t.Fatal(err)
	}
	scaled := func(a *sparse.CSR, factor func(i, j int) float64) *sparse.CSR {
		var dense mat.Dense
		dense.Apply(func(i, j int, v float64) float64 { return v * factor(i, j) }, a)
		b, err := sparse.FromMatrix(&dense)
		if err != nil {
			t.Fatal(err)
		}
		return b
	}
	for step := range 6 {
		var a, q *sparse.CSR
		if step%2 == 0 {
			a = scaled(m.A, func(_, j int) float64 { return 1 + 0.1*float64(j%3) })
		} else {
			q = scaled(m.Q, func(i, _ int) float64 { return float64(1 + i%3) })
		}
		m.A, m.Q, m.Constant = cmp.Or(a, m.A), cmp.Or(q, m.Q), float64(step)
		solver.SetConstant(m.Constant)
		if solver.SetMatrices(m.Q, nil) == nil || solver.SetMatrices(a, q) != nil {
			t.Fatal("it must refuse just the matrix of the wrong shape")
		}
		got, err := solver.Solve(t.Context())
		if want := solve(t, m, lp.Settings{}); err != nil || !(math.Abs(got.Objective-want.Objective) <= 1e-9*want.Objective) {
			t.Fatalf("step %d gives %+v and %v, want %v", step, got, err, want.Objective)
		}
	}
	coupled := mat.DenseCopyOf(m.Q)
	coupled.Set(0, 1, 100)
	coupled.Set(1, 0, 100)
	if q, err := sparse.FromMatrix(coupled); err != nil || solver.SetMatrices(nil, q) != nil {
		t.Fatal(err)
	}
	if _, err := solver.Solve(t.Context()); err == nil || !strings.Contains(err.Error(), "not convex") {
		t.Errorf("a new Q that is not convex gives %v", err)
	}
}

// Most holdings are the dust of an earlier solve. They must not set the units.
func TestLimitsThatAreMostlyDustCostNoMoreSteps(t *testing.T) {
	steps := func(dust float64) int {
		var b lp.Builder
		var budget []lp.Term
		r, inf := corpus.Random(1), math.Inf(1)
		for j := range 100 {
			x, bought, sold := b.Variable("", 0.03*corpus.Uniform(r), 0, inf), b.Variable("", 0.002, 0, inf), b.Variable("", 0.002, 0, inf)
			held := dust
			if j < 10 {
				held = 0.1
			}
			budget = append(budget, lp.Term{Coefficient: 1, Variable: x})
			b.Constraint("", held, held, budget[j], lp.Term{Coefficient: -1, Variable: bought}, lp.Term{Coefficient: 1, Variable: sold})
		}
		b.Constraint("", 1, 1, budget...)
		m, err := b.Model()
		if err != nil {
			t.Fatal(err)
		}
		return solve(t, m, lp.Settings{Method: lp.MethodInterior, Presolve: lp.Never}).InteriorIterations
	}
	if dusty, clean := steps(1e-13), steps(0); dusty > clean+3 {
		t.Errorf("it takes %d steps, and %d without the dust", dusty, clean)
	}
}

// One row is the sum of two others, so its multiplier can keep the size of an earlier solve's.
func TestARunWhoseScaleFallsKeepsItsAnswers(t *testing.T) {
	for seed := range uint64(40) {
		r := corpus.Random(seed)
		rows := mat.NewDense(3, 5, nil)
		for j := range 5 {
			first, second := float64(r.IntN(7)-3), float64(r.IntN(7)-3)
			rows.SetCol(j, []float64{first, second, first + second})
		}
		m := &lp.Model{Cost: make([]float64, 5), Lower: make([]float64, 5), Upper: make([]float64, 5), RowLower: make([]float64, 3), RowUpper: make([]float64, 3)}
		m.A, _ = sparse.FromMatrix(rows)
		m.Q, _ = sparse.FromMatrix(mat.NewDiagDense(5, []float64{1, 2, 3, 4, 5}))
		solver, err := lp.NewSolver(m, nil)
		if err != nil {
			t.Fatal(err)
		}
		for exponent := 10; exponent > -40; exponent -= 4 + 23*int(seed%2) {
			scale, x := math.Ldexp(1, exponent), corpus.Vector(r, 5)
			m.A.MulVec(m.RowLower, x)
			copy(m.RowUpper, m.RowLower)
			for j := range x {
				m.Cost[j], m.Lower[j], m.Upper[j] = 5*corpus.Uniform(r), x[j]-1, x[j]+1
				solver.SetCost(j, scale*m.Cost[j])
				solver.SetBounds(j, scale*m.Lower[j], scale*m.Upper[j])
			}
			for i, limit := range m.RowLower {
				solver.SetLimits(i, scale*limit, scale*limit)
			}
			got, err := solver.Solve(t.Context())
			want := solve(t, m, lp.Settings{}).Objective
			if err != nil || !(math.Abs(got.Objective/scale/scale-want) <= 1e-6) || floats.Norm(got.Duals, 1) > 1e7*scale {
				t.Fatalf("seed %d, scale %g: %v, %v at %v with the duals %v, want %v", seed, scale, err, got.Status, got.Objective/scale/scale, got.Duals, want)
			}
		}
	}
}
