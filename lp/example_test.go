package lp_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/saddle/saddle/lp"
)

// This is written for gonum.org/v1/gonum/optimize/convex/lp. Only the import changed.
func ExampleSimplex() {
	c := []float64{-3, -5, 0, 0}
	a := mat.NewDense(2, 4, []float64{1, 2, 1, 0, 3, 2, 0, 1})
	b := []float64{14, 18}
	optimum, x, err := lp.Simplex(c, a, b, 0, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.4f at %.4f\n", optimum, x)
	// Output: -36.0000 at [2.0000 6.0000 0.0000 0.0000]
}

// Build a model, read a dual, change a bound, and solve again warm.
func ExampleBuilder() {
	inf := math.Inf(1)
	var b lp.Builder
	b.Maximize()
	chairs, tables := b.Variable("chairs", 3, 0, inf), b.Variable("tables", 5, 0, inf)
	wood := b.Constraint("wood", -inf, 14, lp.Term{Coefficient: 1, Variable: chairs}, lp.Term{Coefficient: 2, Variable: tables})
	b.Constraint("labour", -inf, 18, lp.Term{Coefficient: 3, Variable: chairs}, lp.Term{Coefficient: 2, Variable: tables})
	model, err := b.Model()
	if err != nil {
		log.Fatal(err)
	}

	first, err := lp.Solve(context.Background(), model, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("profit %.2f, and %.2f for each unit more of wood\n", first.Objective, first.Duals[wood])

	model.Upper[tables] = 3
	second, err := lp.Solve(context.Background(), model, &lp.Settings{WarmStart: first})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("profit %.2f with %.2f chairs\n", second.Objective, second.Values[chairs])
	// Output:
	// profit 36.00, and 2.25 for each unit more of wood
	// profit 27.00 with 4.00 chairs
}

// Solve one model again and again, as a price changes.
func ExampleSolver() {
	var b lp.Builder
	coal, wind := b.Variable("coal", 3, 0, 8), b.Variable("wind", 1, 0, 6)
	b.Constraint("demand", 10, 10, lp.Term{Coefficient: 1, Variable: coal}, lp.Term{Coefficient: 1, Variable: wind})
	model, err := b.Model()
	if err != nil {
		log.Fatal(err)
	}
	solver, err := lp.NewSolver(model, nil)
	if err != nil {
		log.Fatal(err)
	}
	for _, price := range []float64{2, 4} {
		solver.SetCost(wind, price)
		s, err := solver.Solve(context.Background())
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(s.Objective, s.Values)
	}
	// Output:
	// 24 [4 6]
	// 32 [8 2]
}
