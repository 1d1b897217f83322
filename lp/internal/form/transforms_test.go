package form_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/saddle/saddle/internal/engine/run"
	"github.com/saddle/saddle/lp/internal/form"
	"github.com/saddle/saddle/lp/internal/judge"
	"github.com/saddle/saddle/lp/internal/method"
	"github.com/saddle/saddle/lp/internal/methodtest"
	"github.com/saddle/saddle/lp/internal/oracle"
	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/lp/internal/simplex"
	"github.com/saddle/saddle/pdhg"
	"github.com/saddle/saddle/sparse"
)

var inf = math.Inf(1)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func matrix(rows, cols int, values ...float64) *sparse.CSR {
	return must(sparse.FromMatrix(mat.NewDense(rows, cols, values)))
}

func begin(t *testing.T) *run.Run {
	r := must(run.Begin(t.Context(), run.Options{Threads: 1}))
	t.Cleanup(func() { r.End() })
	return r
}

// given returns a program's given form, not yet loaded.
func given(t *testing.T, p *program.Program) *form.Form {
	return must(form.Given(begin(t), p, new(form.Kept)))
}

func solve(t *testing.T, f *form.Form, basis []program.BasisStatus) method.Result {
	return methodtest.Run(t, simplex.FromBasis(f.Program, must(f.Scaling()), 1e-9, basis), 1e9, 1)
}

func reduce(f *form.Form) *form.Form {
	reduced, _, _ := f.Reduce(0)
	return reduced
}

// timestamps needs every transform. Its columns of ones and of times are nearly parallel, its fixed third variable
// costs 5, and its last row is constant and missed by the given amount.
//
// It seeks the line a + b·time that is lowest at the middle time, and no lower than 1, 0 and 3. That is 2 there.
func timestamps(miss float64) *program.Program {
	const epoch = 1 << 30
	return &program.Program{
		Cost: []float64{1, epoch + 1, 5}, A: matrix(4, 3, 1, epoch, 0, 1, epoch+1, 0, 1, epoch+2, 0, 0, 0, 1),
		RowLower: []float64{1, 0, 3, 1 + miss}, RowUpper: []float64{inf, inf, inf, inf},
		Lower: []float64{-inf, -inf, 1}, Upper: []float64{inf, inf, 1},
	}
}

func TestAPointIsCarriedBetweenAnyTwoForms(t *testing.T) {
	root := given(t, timestamps(1e-8))
	relaxed := root.Relax(judge.Rounding)
	lifted := relaxed.Lift(nil)
	forms := map[string]*form.Form{"given": root, "relaxed": relaxed, "lifted": lifted, "reduced": reduce(lifted), "dual": must(lifted.Dualise())}
	optimum := program.Point{X: []float64{1 - 1<<30, 1, 1}, Y: []float64{-0.5, 0, -0.5, 0}}
	for first, from := range forms {
		for second, to := range forms {
			there := from.Carry(root.Carry(optimum, from), to)
			back, objective := to.Carry(there, root), to.GivenObjective(to.Objective(there.X))
			if !floats.EqualApprox(slices.Concat(back.X, back.Y), slices.Concat(optimum.X, optimum.Y), 1e-9) || !(math.Abs(objective-7) <= 1e-6) {
				t.Errorf("by the %s form and the %s, the optimum comes back as %v, at %v", first, second, back, objective)
			}
		}
	}
}

func TestABasisIsCarriedThroughTheLiftedForm(t *testing.T) {
	root := given(t, timestamps(1e-8))
	lifted := root.Relax(judge.Rounding).Lift(nil)
	const basic, lower = program.Basic, program.AtLower
	want := []program.BasisStatus{basic, basic, lower, lower, basic, lower, basic}
	own := lifted.OwnBasis(want)
	r := solve(t, lifted, own)
	if got := lifted.GivenBasis(r.Basis, r.Point); !slices.Equal(r.Basis, own) || !slices.Equal(got, want) {
		t.Errorf("the optimal basis goes there as %v, is solved to %v, and comes back as %v", own, r.Basis, got)
	}
}

func TestARayIsCarriedBackThroughEveryForm(t *testing.T) {
	infeasible, unbounded := timestamps(1e-8), timestamps(1e-8)
	infeasible.RowUpper[1] = 1 // where no line is under 2
	unbounded.Cost[1] += 2     // the height beyond the last time, which a steep line brings as low as it likes
	for want, p := range map[*program.Point]*program.Program{
		{Y: []float64{-0.5, 1, -0.5, 0}}: infeasible,
		{X: []float64{1<<30 + 2, -1, 0}}: unbounded,
	} {
		lifted := given(t, p).Relax(judge.Rounding).Lift(nil)
		for name, f := range map[string]*form.Form{"lifted": lifted, "reduced": reduce(lifted), "dual": must(lifted.Dualise())} {
			ray := f.GivenRay(solve(t, f, nil).Point)
			got, along := slices.Concat(ray.X, ray.Y), slices.Concat(want.X, want.Y)
			if len(got) != len(along) || !floats.EqualApprox(program.Scaled(math.Abs(along[1]/got[1]), got), along, 1e-9) {
				t.Errorf("the %s form's ray comes back as %v, want %v", name, ray, *want)
			}
		}
	}
}

func TestADerivedFormHasTheOraclesAnswer(t *testing.T) {
	for name, derive := range map[string]func(*form.Form) *form.Form{"reduced": reduce, "dual": func(f *form.Form) *form.Form { dual, _ := f.Dualise(); return dual }} {
		var points, rays int
		methodtest.Each(t, oracle.Plain, 400, false, func(c methodtest.Case) {
			if c.Q != nil {
				return
			}
			root := given(t, c.Program)
			f := derive(root)
			if f == nil {
				if c.Status == pdhg.Optimal {
					t.Errorf("seed %d has an optimum, but no %s form", c.Seed, name)
				}
				return
			}
			r := solve(t, f, nil)
			if r.Outcome == method.Ray {
				rays++
				c.WantRay(t, f.GivenRay(r.Point))
				return
			}
			points++
			c.WantOptimum(t, f.Carry(r.Point, root), 1e-9)
			if got := f.GivenObjective(f.Objective(r.Point.X)); !(math.Abs(got-c.Objective) <= 1e-9*(1+math.Abs(got))) {
				t.Errorf("seed %d: the %s form's objective stands for %v, want %v", c.Seed, name, got, c.Objective)
			}
		})
		if points == 0 || rays == 0 {
			t.Errorf("the %s form gave %d points and %d rays", name, points, rays)
		}
	}
}

func TestOnlyARowThatIsMissedWithinTheToleranceIsRelaxed(t *testing.T) {
	for miss, want := range map[float64]bool{0: false, 1.9e-6: true, 2.1e-6: false} {
		if relaxed := given(t, timestamps(miss)).Relax(judge.Rounding); (relaxed != nil) != want {
			t.Errorf("with a limit of 1 missed by %v, the relaxed form is %v", miss, relaxed)
		}
	}
}
