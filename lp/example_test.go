package lp_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"slices"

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

// Cut rolls of width 100 into the pieces that are ordered, by column generation. A variable is a way to cut one roll. The
// duals price the pieces, and a knapsack finds the way that is worth most. It is added for as long as that is over one roll.
func ExampleSolver_AddVariable() {
	const roll = 100
	widths, ordered := []int{45, 36, 31, 14}, []float64{97, 610, 395, 211}
	var b lp.Builder
	for i, width := range widths {
		plain := b.Variable("", 1, 0, math.Inf(1))
		b.Constraint("", ordered[i], math.Inf(1), lp.Term{Coefficient: float64(roll / width), Variable: plain})
	}
	model, err := b.Model()
	if err != nil {
		log.Fatal(err)
	}
	solver, err := lp.NewSolver(model, nil)
	for err == nil {
		var s *lp.Solution
		if s, err = solver.Solve(context.Background()); err != nil {
			break
		}
		var worth [roll + 1]float64
		var pieces [roll + 1][]lp.Entry
		for room := range worth {
			for i, width := range widths {
				if width <= room && worth[room-width]+s.Duals[i] > worth[room] {
					worth[room] = worth[room-width] + s.Duals[i]
					pieces[room] = append(slices.Clone(pieces[room-width]), lp.Entry{Coefficient: 1, Constraint: i})
				}
			}
		}
		if worth[roll] <= 1+1e-9 {
			fmt.Println(s.Objective, "rolls")
			return
		}
		_, err = solver.AddVariable("", 1, 0, math.Inf(1), pieces[roll]...)
	}
	log.Fatal(err)
	// Output: 452.25 rolls
}
