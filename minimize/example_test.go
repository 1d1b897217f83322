package minimize_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/saddle/saddle/functions"
	"github.com/saddle/saddle/minimize"
	"github.com/saddle/saddle/operators"
	"github.com/saddle/saddle/sparse"
)

// Two spikes are found again, after a blur has merged them.
func ExampleSolve() {
	blur := operators.Convolution([]float64{0.1, 0.2, 0.4, 0.2, 0.1}, []int{5}, []int{8})
	seen := make([]float64, 8)
	blur.MulVec(seen, []float64{0, 0, 0, 5, 0, 3, 0, 0})

	found, err := minimize.Solve(context.Background(), minimize.Problem{
		F:     functions.L1(0.001),
		Terms: []minimize.Term{{G: functions.SquaredDistance(seen), A: blur}},
	}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v %.1f\n", found.Status, found.X[2:7])
	// Output: optimal [0.0 5.0 0.0 3.0 0.0]
}

// A picture of 256 pixels comes back from the 94 sums along its rows, its columns and its diagonals, as the one with the least
// total variation.
func Example_tomography() {
	const side = 16
	var rays, pixels []int
	var lengths []float64
	truth := make([]float64, side*side)
	for k := range truth {
		row, column := k/side, k%side
		if math.Hypot(float64(row-7), float64(column-9)) < 4.5 {
			truth[k] = 1
		}
		rays = append(rays, row, side+column, 2*side+row+column, 5*side-2+row-column)
		pixels, lengths = append(pixels, k, k, k, k), append(lengths, 1, 1, math.Sqrt2, math.Sqrt2)
	}
	scanner, err := sparse.FromTriplets(6*side-2, side*side, rays, pixels, lengths)
	if err != nil {
		log.Fatal(err)
	}
	sums := make([]float64, 6*side-2)
	scanner.MulVec(sums, truth)

	found, err := minimize.Solve(context.Background(), minimize.Problem{
		F: functions.Box([]float64{0}, nil),
		Terms: []minimize.Term{
			{G: functions.SquaredDistance(sums), A: scanner},
			{G: functions.GroupNorm(0.01, 2), A: operators.Gradient(side, side)},
		},
	}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(found.Status, floats.Distance(found.X, truth, math.Inf(1)) < 0.05)
	// Output: optimal true
}

// One player mixes the columns so that the other's best row pays least. The dual is the other's best mix.
func Example_matrixGame() {
	payoffs := mat.NewDense(3, 3, []float64{ // 1 plus those of rock, paper and scissors, where a win by rock counts twice
		1, 0, 3,
		2, 1, 0,
		-1, 2, 1,
	})
	greatest := functions.Conjugate(functions.Simplex(1))
	found, err := minimize.Solve(context.Background(), minimize.Problem{
		F:     functions.Simplex(1),
		Terms: []minimize.Term{{G: greatest, A: operators.Matrix(payoffs)}},
	}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.2f %.2f %.2f\n", found.Objective, found.X, found.Duals[0])
	// Output: 1.00 [0.25 0.50 0.25] [0.25 0.50 0.25]
}

// Features come in three pairs, and the penalty keeps or drops each pair whole. The intercept is free.
func Example_groupLogistic() {
	const samples = 200
	features, labels := mat.NewDense(samples, 7, nil), make([]float64, samples)
	for i := range labels {
		t := float64(i)
		row := []float64{math.Sin(t), math.Cos(t), math.Sin(2 * t), math.Cos(2 * t), math.Sin(5 * t), math.Cos(5 * t), 1}
		features.SetRow(i, row)
		labels[i] = math.Copysign(1, row[0]+0.5*row[1]+0.3+math.Sin(t*t))
	}
	pair := functions.Block{Function: functions.Norm(12), Size: 2}
	found, err := minimize.Solve(context.Background(), minimize.Problem{
		F:     functions.Blocks(pair, pair, pair, functions.Block{Size: 1}),
		Terms: []minimize.Term{{G: functions.Logistic(labels), A: operators.Matrix(features)}},
	}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v %.1f\n", found.Status, found.X)
	// Output: optimal [1.3 0.7 0.0 0.0 0.0 0.0 0.5]
}

// cubic is the sum of |u|³/3, which the catalogue lacks.
type cubic struct{}

func (cubic) Prox(dst, v []float64, step float64) {
	for i, t := range v {
		dst[i] = 2 * t / (1 + math.Sqrt(1+4*step*math.Abs(t)))
	}
}

// A function of your own needs only a prox. This is the c that minimises the sum of |c − d|³.
func Example_ownFunction() {
	found, err := minimize.Solve(context.Background(), minimize.Problem{
		Terms: []minimize.Term{{
			G: functions.Shift(functions.Own(cubic{}), []float64{0, 0, 0, 0, 3}),
			A: operators.Matrix(mat.NewDense(5, 1, []float64{1, 1, 1, 1, 1})),
		}},
	}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v %.3f\n", found.Status, found.X)
	// Output: optimal [1.000]
}
