package planted

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/saddle/saddle/functions"
	"github.com/saddle/saddle/minimize"
	"github.com/saddle/saddle/operators"
)

// A Term is a pair whose point is A·x, for the x of its sum.
type Term struct {
	Pair
	A *mat.Dense
}

// A Sum is f and some terms. If it is Solvable, the point of F is a solution, and the subgradients balance there.
type Sum struct {
	F        Pair
	Terms    []Term
	Solvable bool
	// Unit is the factor by which the objective has been multiplied.
	Unit float64
	// Recipe says how it was made.
	Recipe []string
}

// Optimum returns the least value of a solvable sum, and a size for its rounding.
func (s *Sum) Optimum() (value, size float64) {
	value, size = s.F.Value, s.Unit+math.Abs(s.F.Value)
	for _, t := range s.Terms {
		value, size = value+t.Value, size+math.Abs(t.Value)
	}
	return value, size
}

// Problem returns the sum as the solver takes it.
func (s *Sum) Problem() minimize.Problem {
	p := minimize.Problem{F: s.F.Function}
	for _, t := range s.Terms {
		p.Terms = append(p.Terms, minimize.Term{G: t.Function, A: operators.Matrix(t.A)})
	}
	return p
}

func (s *Sum) add(p Pair, a *mat.Dense) {
	s.Terms, s.Recipe = append(s.Terms, Term{p, a}), append(s.Recipe, fmt.Sprintf("%s of %d", p.Name, len(p.U)))
}

func product(a mat.Matrix, x []float64) []float64 {
	var y mat.VecDense
	y.MulVec(a, mat.NewVecDense(len(x), x))
	return y.RawVector().Data
}

// matrix is dense, sparse or diagonal.
func matrix(r *rand.Rand, cols int) *mat.Dense {
	rows, kind := 1+r.IntN(2*cols), r.IntN(4)
	if kind == 0 {
		return diagonal(Normal(r, cols))
	}
	values := Normal(r, rows*cols)
	for k := range values {
		if kind == 1 && r.IntN(3) > 0 && k%cols != k/cols%cols {
			values[k] = 0
		}
	}
	return mat.NewDense(rows, cols, values)
}

func diagonal(values []float64) *mat.Dense {
	return mat.DenseCopyOf(mat.NewDiagDense(len(values), values))
}

func anyPair(r *rand.Rand, n int) Pair {
	if n > 1 && r.IntN(6) == 0 {
		first := 1 + r.IntN(n-1)
		return Join(anyPair(r, first), anyPair(r, n-first))
	}
	return Draw(r, Names[r.IntN(len(Names))], n).Ruled(r, r.IntN(3))
}

// Solvable returns a sum of any functions with a planted solution. A last, linear term balances the subgradients.
func Solvable(r *rand.Rand) *Sum {
	n := 1 + r.IntN(12)
	s := &Sum{F: anyPair(r, n), Solvable: true, Unit: 1}
	s.Recipe = []string{fmt.Sprintf("f is %s of %d", s.F.Name, n)}
	x, slope := s.F.U, slices.Clone(s.F.Y)
	for range 1 + r.IntN(3) {
		a := matrix(r, n)
		p := anyPair(r, a.RawMatrix().Rows).MovedTo(product(a, x))
		s.add(p, a)
		floats.Add(slope, product(a.T(), p.Y))
	}
	s.addSlope(times(-1, slope))
	return s
}

func (s *Sum) addSlope(c []float64) {
	value := floats.Dot(c, s.F.U)
	s.add(Pair{"slope", functions.Linear([]float64{1}), []float64{value}, []float64{1}, value}, mat.NewDense(1, len(c), c))
}

// Unsolvable returns a sum that has no minimum: its constraints conflict, it falls without end, or it is a logistic loss
// of data that can be separated, wholly or in part.
func Unsolvable(r *rand.Rand) *Sum {
	n := 2 + r.IntN(8)
	s := &Sum{F: Draw(r, "zero", n), Unit: 1}
	way := Normal(r, n)
	// The rows of level do not change along the way. They are whole numbers, so that rounding cannot tilt them.
	for j := range way {
		way[j] = math.Copysign(float64(r.IntN(2)), way[j])
	}
	way[0] = 1
	level := mat.NewDense(3*n, n, nil)
	for i := range 3 * n {
		row := level.RawRowView(i)
		for j := 1; j < n; j++ {
			row[j] = float64(r.IntN(9) - 4)
		}
		row[0] = -floats.Dot(row, way)
	}
	loss := []string{"squared", "absolute", "huber", "logistic", "hinge", "norm"}[r.IntN(6)]
	s.add(Draw(r, loss, 3*n), level)
	blank := func(name string, h functions.Function) Pair {
		return Pair{name, h, make([]float64, 1), make([]float64, 1), 0}
	}
	along := func(factor float64) *mat.Dense { return mat.NewDense(1, n, times(factor, way)) }
	slight := math.Pow(10, -3*r.Float64())
	switch r.IntN(4) {
	case 0:
		s.add(blank("floor", functions.Box([]float64{1 + slight}, nil)), along(1))
		s.add(blank("ceiling", functions.Box(nil, []float64{2})), along(2))
	case 1:
		s.add(blank("fall", functions.Linear([]float64{slight})), along(1))
	case 2:
		s.Terms, s.Recipe = nil, nil
		fallthrough
	default:
		s.add(blank("separable", functions.Logistic([]float64{1})), along(1))
		s.add(blank("separable", functions.Logistic([]float64{-1})), along(-2))
	}
	return s
}
