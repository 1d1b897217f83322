package balance_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/saddle/saddle/lp/internal/balance"
	"github.com/saddle/saddle/lp/internal/interior"
	"github.com/saddle/saddle/lp/internal/kkt"
	"github.com/saddle/saddle/lp/internal/methodtest"
	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/sparse"
)

var inf = math.Inf(1)

// square is to find the least t with x² ≤ t and x ≥ least. As in CVXPY, that is ‖(2x, t − 1)‖ ≤ s and s ≤ t + 1.
// The columns are t, x and s.
func square(least float64) *program.Program {
	a, _ := sparse.FromMatrix(mat.NewDense(4, 3, []float64{0, 0, 1, 0, 2, 0, 1, 0, 0, 1, 0, -1}))
	return &program.Program{
		Cost: []float64{1, 0, 0}, A: a, RowLower: []float64{0, 0, 1, -1}, RowUpper: []float64{0, 0, 1, inf},
		Lower: []float64{-inf, least, -inf}, Upper: []float64{inf, inf, inf}, Cones: []program.Cone{{First: 0, Size: 3}},
	}
}

// sides returns u and v at a point of the balanced program.
func sides(b *balance.Balanced, x []float64) (u, v float64) {
	rows := make([]float64, len(b.RowLower))
	b.Unrotated.A.MulVec(rows, x)
	floats.Sub(rows, b.Unrotated.Apexes)
	return rows[0], rows[1]
}

func TestASquareIsSolvedInAnyUnit(t *testing.T) {
	for _, x := range []float64{1e-4, 1, 3e4} {
		p := square(x)
		b, err := balance.New(p)
		if err != nil {
			t.Fatal(err)
		}
		if u, v := sides(b, []float64{x * x, x, 0}); !(u < 8*v && v < 8*u) {
			t.Errorf("at x = %v the sides are %v and %v", x, u, v)
		}
		m := interior.New(methodtest.NewJudge(t, b.Program, false), kkt.New(b.Program, 1), b.Scaling(), 1e-9)
		own := methodtest.Run(t, m, 1e6, 1).Point
		z := b.Postsolve(own)
		if !(math.Abs(z.X[0]/(x*x)-1) < 1e-6) || z.X[2] != z.X[0]+1 {
			t.Errorf("at x = %v the values are %v", x, z.X)
		}
		// The reduced cost of x is the slope of its square, and the free variables have none.
		if r := p.ReducedCosts(z); !(math.Abs(r[0]) < 1e-6 && math.Abs(r[1]/(2*x)-1) < 1e-4) || r[2] != 0 {
			t.Errorf("at x = %v the reduced costs are %v", x, r)
		}
		if back := b.Presolve(z); !floats.EqualApprox(back.Y, own.Y, 1e-6) {
			t.Errorf("at x = %v the multipliers %v come back as %v", x, own.Y, back.Y)
		}
	}
}

func TestAPointCorrectsWhatTheDataSuggest(t *testing.T) {
	// The bound suggests that x is near 1, but its cost takes it to 1,000.
	p := square(1)
	p.Cost[1] = -2000
	b, err := balance.New(p)
	if err != nil {
		t.Fatal(err)
	}
	optimum := program.Point{X: []float64{1e6, 1000, 1e6 + 1}, Y: []float64{-(1 + 1e6) / 2, 1000, (1e6 - 1) / 2, -(1 + 1e6) / 2}}
	refitted, err := b.Refit(b.Presolve(optimum))
	if err != nil {
		t.Fatal(err)
	}
	u, v := sides(b, optimum.X)
	if s, w := sides(refitted, optimum.X); u < 100*v || !(s < 4*w && w < 4*s) {
		t.Errorf("the sides go from %v and %v to %v and %v", u, v, s, w)
	}
}

func TestAnExponentialIsSolvedAtAnySize(t *testing.T) {
	for _, shift := range []float64{-25, 0, 25} {
		// This is to find the least t ≥ exp(x + shift), with x ≥ 1.
		a, _ := sparse.FromMatrix(mat.NewDense(3, 2, []float64{1, 0, 0, 0, 0, 1}))
		apex := []float64{0, -1, -shift}
		p := &program.Program{
			Cost: []float64{1, 0}, A: a, RowLower: apex, RowUpper: apex, Lower: []float64{-inf, 1}, Upper: []float64{inf, inf},
			Cones: []program.Cone{{Size: 3, Kind: program.Exponential}},
		}
		b, err := balance.New(p)
		if err != nil {
			t.Fatal(err)
		}
		want := math.Exp(1 + shift)
		optimum := program.Point{X: []float64{want, 1}, Y: []float64{-1, -want * shift, want}}
		if b, err = b.Refit(b.Presolve(optimum)); err != nil {
			t.Fatal(err)
		}
		if bound, scale := sides(b, optimum.X); !(bound < 4*scale && scale < 4*bound) {
			t.Errorf("at %v the bound is %v and the scale %v", shift, bound, scale)
		}
		m := interior.New(methodtest.NewJudge(t, b.Program, false), kkt.New(b.Program, 1), b.Scaling(), 1e-9)
		z := b.Postsolve(methodtest.Run(t, m, 1e6, 1).Point)
		if !(math.Abs(z.X[0]/want-1) < 1e-6 && floats.Distance(z.Y, optimum.Y, 2) < 1e-3*floats.Norm(optimum.Y, 2)) {
			t.Errorf("at %v it ends at %v, want %v", shift, z, optimum)
		}
	}
}

func TestARayGetsItsLinkedVariableBack(t *testing.T) {
	b, err := balance.New(square(1))
	if err != nil {
		t.Fatal(err)
	}
	if ray := b.PostsolveRay(program.Point{X: []float64{2, 0, 0}}); !floats.Equal(ray.X, []float64{2, 0, 2}) || ray.Y != nil {
		t.Errorf("got %v", ray)
	}
}
