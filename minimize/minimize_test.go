package minimize_test

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/saddle/saddle/functions"
	"github.com/saddle/saddle/ids"
	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/internal/testkit/planted"
	"github.com/saddle/saddle/internal/testkit/simdtest"
	"github.com/saddle/saddle/minimize"
	"github.com/saddle/saddle/operators"
	"github.com/saddle/saddle/pdhg"
	"github.com/saddle/saddle/prox"
	"github.com/saddle/saddle/sparse"
)

func solve(t *testing.T, p minimize.Problem, settings *minimize.Settings, want pdhg.Status) *minimize.Result {
	t.Helper()
	found, err := minimize.Solve(t.Context(), p, settings)
	if err != nil {
		t.Fatal(err)
	}
	if found.Status != want {
		t.Fatalf("%v after %d steps at an error of %.1e, want %v", found.Status, found.Iterations, found.WorstError, want)
	}
	return found
}

func near(a, b, tol float64) bool { return math.Abs(a-b) <= tol*math.Abs(b) }

func TestImagesAreWithinTheTolerance(t *testing.T) {
	if testing.Short() {
		t.Skip("the references are slow")
	}
	for _, kind := range imageKinds {
		p := imageProblem(kind, 64)
		best := solve(t, p, &minimize.Settings{Tol: -1, MaxIters: 5000}, pdhg.IterationLimit)
		for _, tol := range []float64{1e-3, 1e-4, 0} {
			found := solve(t, p, &minimize.Settings{Tol: tol}, pdhg.Optimal)
			if !near(found.Objective, best.Objective, max(tol, 1e-5)) || found.DualObjective > best.Objective || slices.Min(found.X) < 0 {
				t.Errorf("%s at a tolerance of %v: %+v, want %v", kind, tol, found.Progress, best.Objective)
			}
			if proved := kind == "denoise" || kind == "anisotropic"; proved && !(found.Gap <= max(tol, 1e-5)) {
				t.Errorf("%s: the gap is %v", kind, found.Gap)
			}
		}
	}
}

func TestMinimizeHashIsPinned(t *testing.T) {
	problems := []minimize.Problem{imageProblem("poisson", 90), imageProblem("impulse", 20)}
	// Planted sums would not do: the arithmetic that draws them differs between machines.
	const n = 42
	r, labels := corpus.Random(1), slices.Repeat([]float64{1, -1, -1}, n/3)
	d, a := corpus.Vector(r, n), corpus.Matrix(r, n, n, 9)
	for _, h := range []functions.Function{
		functions.HuberDistance(d, 0.3), functions.Logistic(labels), functions.Hinge(labels), functions.Shift(functions.KL([]float64{2}), []float64{-3}),
		functions.GroupNorm(0.4, 3), functions.Norm(2), functions.L1Ball(1), functions.Simplex(1),
	} {
		fit := functions.SquaredDistance(d)
		problems = append(problems,
			minimize.Problem{F: h, Terms: []minimize.Term{{G: fit, A: a}}}, minimize.Problem{F: fit, Terms: []minimize.Term{{G: h, A: a}}})
	}
	simdtest.EachBackend(t, func(t *testing.T) {
		for _, threads := range []int{1, 2} {
			var all [][]float64
			for k, p := range problems {
				found := solve(t, p, &minimize.Settings{Tol: -1, MaxIters: 12 + 100*min(k, 1), Threads: threads}, pdhg.IterationLimit)
				all = append(append(all, found.X, []float64{found.Objective, found.WorstError, found.IDS}), found.Duals...)
			}
			if got := simdtest.Hash(all...); got != 0xd85e31c9ff106df8 {
				t.Errorf("on %d threads the hash is %#x", threads, got)
			}
		}
	})
}

func TestAPerfectFitIsOptimal(t *testing.T) {
	r := corpus.Random(1)
	for _, shape := range [][2]int{{3, 5}, {40, 10}} {
		for _, unit := range []float64{1e-6, 1, 1e6} {
			a, x := operators.Matrix(mat.NewDense(shape[0], shape[1], corpus.Vector(r, shape[0]*shape[1]))), corpus.Vector(r, shape[1])
			for j, v := range x {
				x[j] = unit * math.Abs(v)
			}
			d := make([]float64, shape[0])
			a.MulVec(d, x)
			greatest := functions.Shift(functions.Conjugate(functions.L1Ball(1)), d)
			for _, loss := range []functions.Function{functions.SquaredDistance(d), functions.AbsoluteDistance(d), functions.HuberDistance(d, unit), greatest} {
				for _, f := range []functions.Function{{}, nonnegative} {
					found := solve(t, minimize.Problem{F: f, Terms: []minimize.Term{{G: loss, A: a}}}, &minimize.Settings{MaxIters: 20_000}, pdhg.Optimal)
					fitted := make([]float64, len(d))
					if a.MulVec(fitted, found.X); floats.Distance(fitted, d, 2) > 1e-11*floats.Norm(d, 2) {
						t.Errorf("%v in units of %v: the fit is off by %v", shape, unit, floats.Distance(fitted, d, 2))
					}
				}
			}
		}
	}
}

// Some of these reach their rounding at a weight so large that the rounding of x keeps the duals from settling.
func TestAMinimaxFitWithLittleNoiseIsOptimal(t *testing.T) {
	const rows, cols = 120, 10
	for seed := range uint64(30) {
		r := corpus.Random(seed)
		a, d := operators.Matrix(mat.NewDense(rows, cols, planted.Normal(r, rows*cols))), make([]float64, rows)
		a.MulVec(d, planted.Normal(r, cols))
		floats.AddScaled(d, 1e-4, planted.Normal(r, rows))
		greatest := functions.Shift(functions.Conjugate(functions.L1Ball(1)), d)
		solve(t, minimize.Problem{Terms: []minimize.Term{{G: greatest, A: a}}}, &minimize.Settings{MaxIters: 20_000}, pdhg.Optimal)
	}
}

// lasso has features in units from 1e-3 to 1e3, unless they are even.
func lasso(even bool) (a *sparse.CSR, d []float64, lambda float64) {
	const rows, cols = 120, 40
	r := corpus.Random(1)
	table := mat.NewDense(rows, cols, planted.Normal(r, rows*cols))
	for i := 0; i < rows && !even; i++ {
		for j := range cols {
			table.Set(i, j, table.At(i, j)*math.Pow(10, float64(j%7-3)))
		}
	}
	a, _ = sparse.FromMatrix(table)
	return a, planted.Normal(r, rows), 3
}

// squared is ‖u − d‖²/2 by its prox, and valued is the same with its values.
type (
	squared struct{ d []float64 }
	valued  struct{ squared }
)

func (h squared) Prox(dst, v []float64, step float64) {
	for i, d := range h.d {
		dst[i] = (v[i] + step*d) / (1 + step)
	}
}

func (h valued) Value(u []float64) float64 { return math.Pow(floats.Distance(u, h.d, 2), 2) / 2 }

func TestOwnFunctionsKeepTheScalingOfTheRest(t *testing.T) {
	a, d, lambda := lasso(false)
	sum := func(g functions.Function) minimize.Problem {
		return minimize.Problem{F: functions.L1(lambda), Terms: []minimize.Term{{G: g, A: a}}}
	}
	want := solve(t, sum(functions.SquaredDistance(d)), &minimize.Settings{Tol: 1e-9}, pdhg.Optimal)
	for name, g := range map[string]functions.Function{
		"own":       functions.Own(valued{squared{d}}),
		"rules":     functions.Shift(functions.Scale(0.25, functions.Conjugate(functions.Scale(0.25, functions.Own(valued{squared{make([]float64, len(d))}})))), d),
		"in part":   functions.Blocks(functions.Block{Function: functions.Own(valued{squared{d[:50]}}), Size: 50}, functions.Block{Function: functions.SquaredDistance(d[50:]), Size: 70}),
		"no values": functions.Own(squared{d}),
	} {
		got := solve(t, sum(g), &minimize.Settings{Tol: 1e-9, MaxIters: 3 * want.Iterations}, pdhg.Optimal)
		if !floats.EqualApprox(got.X, want.X, 1e-5) || near(got.Objective, want.Objective, 1e-8) == (name == "no values") || !math.IsNaN(got.Gap) || !(got.IDS < 1e-9) {
			t.Errorf("%s: %+v, want %v", name, got.Progress, want.Objective)
		}
	}
}

// steep is 1e5·‖u‖₁.
type steep struct{ prox.Separable }

func (steep) Value(u []float64) float64 { return 1e5 * floats.Norm(u, 1) }

// The duals lie far inside their box, so a miss costs far more than they show.
func TestAnOwnFunctionIsJudgedByItsValues(t *testing.T) {
	const n = 100
	d := planted.Normal(corpus.Random(1), n)
	floats.AddConst(-floats.Sum(d)/n, d)
	want := floats.Dot(d, d) / 2
	floats.AddConst(1e4, d)
	p := minimize.Problem{F: functions.SquaredDistance(d), Terms: []minimize.Term{{G: functions.Own(steep{prox.L1(1e5)}), A: operators.Gradient(n)}}}
	if found, err := minimize.Solve(t.Context(), p, &minimize.Settings{MaxIters: 20_000}); err != nil || found.Status == pdhg.Optimal && !near(found.Objective, want, 2e-5) {
		t.Errorf("%v, %+v, want %v", err, found.Report, want)
	}
}

// The duals of this isotonic regression run far off, and the steps of x become too short to move it.
func TestAnXThatCannotMoveIsNotOptimal(t *testing.T) {
	if testing.Short() {
		t.Skip("it takes many steps")
	}
	const n = 5000
	d := planted.Normal(corpus.Random(1), n)
	for i := range d {
		d[i] = 0.1*d[i] + math.Sin(6*float64(i)/n)
	}
	p := minimize.Problem{F: functions.SquaredDistance(d), Terms: []minimize.Term{{G: nonnegative, A: operators.Gradient(n)}}}
	found, err := minimize.Solve(t.Context(), p, &minimize.Settings{MaxIters: 100_000})
	if level := floats.Dot(d, d) / 2; err != nil || found.Status == pdhg.Optimal && found.Objective > level {
		t.Errorf("%v, %+v, although a constant has %v", err, found.Report, level)
	}
}

func TestFarBoundsChangeNothing(t *testing.T) {
	a, d, _ := lasso(true)
	p := minimize.Problem{Terms: []minimize.Term{{G: functions.HuberDistance(d, 0.5), A: a}}}
	want := solve(t, p, nil, pdhg.Optimal)
	p.F = functions.Box([]float64{-1e15}, []float64{1e15})
	if got := solve(t, p, nil, pdhg.Optimal); !near(got.Objective, want.Objective, 1e-8) {
		t.Errorf("%v, want %v", got.Objective, want.Objective)
	}
}

// opaque hides what kind an operator is.
type opaque struct{ sparse.Linear }

func TestOwnOperatorsAndAnOwnF(t *testing.T) {
	a, d, lambda := lasso(true)
	want := solve(t, minimize.Problem{F: functions.L1(lambda), Terms: []minimize.Term{{G: functions.SquaredDistance(d), A: a}}}, &minimize.Settings{Tol: 1e-9}, pdhg.Optimal)
	for _, op := range []sparse.Linear{opaque{a}, sparse.NewOperator(a), sparse.WithNorm(opaque{a}, 20)} {
		p := minimize.Problem{F: functions.Own(prox.L1(lambda)), Terms: []minimize.Term{{G: functions.SquaredDistance(d), A: op}}}
		if got := solve(t, p, &minimize.Settings{Tol: 1e-9}, pdhg.Optimal); !floats.EqualApprox(got.X, want.X, 1e-6) {
			t.Errorf("%T: x is %v, want %v", op, got.X, want.X)
		}
	}
}

func TestIDSIsThatOfAMeter(t *testing.T) {
	const side, weight = 9, 0.1
	d, gradient := corpus.Vector(corpus.Random(1), side*side), operators.Gradient(side, side)
	p := minimize.Problem{F: functions.SquaredDistance(d), Terms: []minimize.Term{{G: functions.GroupNorm(weight, 2), A: gradient}}}
	found := solve(t, p, &minimize.Settings{MaxIters: 10}, pdhg.IterationLimit)
	floats.Scale(-1, d)
	balls := prox.Grouped{Groups: []prox.Group{{Set: prox.Ball, Radius: weight, Size: 2, Count: len(d), Interleaved: true}}}
	step := 1 / (2 * sparse.Norm(gradient))
	meter, err := ids.NewMeter(gradient, prox.LeastSquares(d), balls, step, step)
	if err != nil {
		t.Fatal(err)
	}
	if want := meter.At(found.X, found.Duals[0]).Upper; !near(found.IDS, want, 1e-5) {
		t.Errorf("IDS is %v, want %v", found.IDS, want)
	}
	if found = solve(t, p, &minimize.Settings{NoIDS: true}, pdhg.Optimal); !math.IsNaN(found.IDS) {
		t.Errorf("IDS is %v although it is not wanted", found.IDS)
	}
}

// A term that only picks and scales entries of x is folded into f. Hidden from that, it must give the same answer and dual.
func TestFoldedTermsKeepTheirDuals(t *testing.T) {
	const n = 12
	r := corpus.Random(1)
	factors := planted.Normal(r, n)
	factors[3] = 0
	for _, a := range []sparse.Linear{operators.Identity(n), operators.Diagonal(factors), operators.Selection([]int{7, 2, 3, 11, 0}, n)} {
		rows, _ := a.Dims()
		for _, name := range []string{"squared", "absolute", "huber", "l1", "linear", "kl", "hinge"} {
			if _, stored := a.(*sparse.CSR); name == "kl" && stored && rows == n {
				continue // the factor of 0 leaves no x
			}
			g := planted.Draw(r, name, rows).Function
			other := minimize.Term{G: functions.SquaredDistance(planted.Normal(r, 2*n)), A: operators.Matrix(mat.NewDense(2*n, n, planted.Normal(r, 2*n*n)))}
			sum := func(a sparse.Linear) minimize.Problem {
				return minimize.Problem{F: functions.Box([]float64{-0.3}, []float64{5}), Terms: []minimize.Term{other, {G: g, A: a}}}
			}
			got, want := solve(t, sum(a), &minimize.Settings{Tol: 1e-10}, pdhg.Optimal), solve(t, sum(opaque{a}), &minimize.Settings{Tol: 1e-10}, pdhg.Optimal)
			if !near(got.Objective, want.Objective, 1e-8) || !floats.EqualApprox(got.Duals[1], want.Duals[1], 1e-3) {
				t.Errorf("%s of %d rows: %v with %.3f, want %v with %.3f", name, rows, got.Objective, got.Duals[1], want.Objective, want.Duals[1])
			}
		}
	}
}

func TestAWarmStartEndsSoon(t *testing.T) {
	p := imageProblem("deblur", 24)
	cold := solve(t, p, &minimize.Settings{Tol: 1e-4}, pdhg.Optimal)
	p.X0, p.Duals0 = slices.Clone(cold.X), cold.Duals
	if warm := solve(t, p, &minimize.Settings{Tol: 1e-3}, pdhg.Optimal); warm.Iterations > cold.Iterations/10 || !slices.Equal(p.X0, cold.X) {
		t.Errorf("%d steps from the answer, and %d from nothing", warm.Iterations, cold.Iterations)
	}
}

func TestLimitsGiveAPointAndProgressSeesEach(t *testing.T) {
	p := imageProblem("denoise", 30)
	ctx, cancel := context.WithCancel(t.Context())
	var seen []float64
	found, err := minimize.Solve(ctx, p, &minimize.Settings{Tol: -1, Progress: func(at pdhg.Progress, x []float64) {
		if seen = slices.Clone(x); at.Iterations > 100 && at.Objective > 0 {
			cancel()
		}
	}})
	if cancel(); err != nil || found.Status != pdhg.Interrupted || !slices.Equal(seen, found.X) {
		t.Errorf("%v, %+v", err, found.Report)
	}
	if found = solve(t, p, &minimize.Settings{MaxIters: 3}, pdhg.IterationLimit); found.Iterations != 3 || !(found.Gap > 0) {
		t.Errorf("%+v", found.Report)
	}
	if found = solve(t, p, &minimize.Settings{TimeLimit: time.Nanosecond}, pdhg.TimeLimit); len(found.X) != 900 || len(found.Duals[0]) != 900 {
		t.Errorf("%+v", found.Report)
	}
}

func TestAProblemWithNoMinimumSaysWhy(t *testing.T) {
	if testing.Short() {
		t.Skip("each takes a million steps")
	}
	one, pair := []float64{1}, operators.Matrix(mat.NewDense(1, 2, []float64{1, 1}))
	for want, p := range map[string]minimize.Problem{
		"no x meets":       {F: functions.Box(nil, []float64{0}), Terms: []minimize.Term{{G: functions.Box(one, nil), A: pair}}},
		"no minimum":       {F: functions.Linear([]float64{1, -1}), Terms: []minimize.Term{{G: functions.SquaredDistance(one), A: pair}}},
		"can be separated": {Terms: []minimize.Term{{G: functions.Logistic(one), A: pair}}},
		"x keeps growing":  {F: functions.Linear([]float64{1, 1e-9}), Terms: []minimize.Term{{G: functions.SquaredDistance(one), A: operators.Selection([]int{0}, 2)}}},
	} {
		if found := solve(t, p, nil, pdhg.Stalled); !strings.Contains(found.Reason, want) || found.Objective > 1e-6 {
			t.Errorf("at %v the reason is %q, want %q", found.Objective, found.Reason, want)
		}
	}
}

// skewed is an operator whose transpose is wrong.
type skewed struct{ sparse.Linear }

func (s skewed) MulTransVec(dst, y []float64) { s.MulVec(dst, y) }

func TestBadInputNamesItsTerm(t *testing.T) {
	fine, four, nan := minimize.Term{G: functions.L1(1), A: operators.Identity(4)}, operators.Identity(4), math.NaN()
	for want, term := range map[string]minimize.Term{
		"term 1: there is no operator":                   {},
		"term 1: its operator has 6 columns":             {A: operators.Gradient(2, 3)},
		"term 1: Gradient: the shape [2 0]":              {A: operators.Gradient(2, 0)},
		"term 1: Gradient: the axes [0 0]":               {A: operators.GradientAlong([]int{2, 2}, 0, 0)},
		"term 1: Convolution: the kernel has the shape":  {A: operators.Convolution([]float64{1, 1}, []int{2}, []int{4})},
		"term 1: Convolution: the kernel has 1 axes":     {A: operators.Convolution([]float64{1}, []int{1}, []int{2, 2})},
		"term 1: Convolution: entry 0 of the kernel is":  {A: operators.Convolution([]float64{nan}, []int{1}, []int{4})},
		"term 1: Selection: sparse: row 0 has column":    {A: operators.Selection([]int{4}, 4)},
		"term 1: Diagonal: sparse: the entry at row 1":   {A: operators.Diagonal([]float64{1, nan, 1, 1})},
		"term 1: the operator's MulTransVec is not":      {A: skewed{operators.Gradient(4)}},
		"term 1: SquaredDistance: d has 3 values":        {G: functions.SquaredDistance([]float64{1, 2, 3}), A: four},
		"term 1: AbsoluteDistance: d[0] is NaN":          {G: functions.AbsoluteDistance([]float64{nan}), A: four},
		"term 1: Scale: KL: counts[2] is -1":             {G: functions.Scale(2, functions.KL([]float64{1, 0, -1, 2})), A: four},
		"term 1: Scale: factor is -1":                    {G: functions.Scale(-1, functions.L1(1)), A: four},
		"term 1: Logistic: labels[0] is 0, want 1 or −1": {G: functions.Logistic([]float64{0}), A: four},
		"term 1: GroupNorm: the argument has 4 entries":  {G: functions.GroupNorm(1, 3), A: four},
		"term 1: Box: entry 0 has the bounds 1 and 0":    {G: functions.Box([]float64{1}, []float64{0}), A: four},
		"term 1: Blocks: the sizes add up to 3":          {G: functions.Blocks(functions.Block{Size: 3}), A: four},
		"term 1: Own: the function is nil":               {G: functions.Own(nil), A: four},
	} {
		if _, err := minimize.Solve(t.Context(), minimize.Problem{Terms: []minimize.Term{fine, term}}, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	terms := []minimize.Term{fine}
	for want, p := range map[string]minimize.Problem{
		"there is no term":                      {},
		"f: L2Ball: radius is -1":               {F: functions.L2Ball(-1), Terms: terms},
		"the starting x has 1 entries":          {Terms: terms, X0: []float64{0}},
		"term 0: its starting dual has NaN":     {Terms: terms, Duals0: [][]float64{{0, 0, nan, 0}}},
		"PDHG has failed with a panic, in mini": {F: functions.Own(squared{make([]float64, 5)}), Terms: terms},
	} {
		if _, err := minimize.Solve(t.Context(), p, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
