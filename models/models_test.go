package models_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/internal/testkit/simdtest"
	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/models"
	"github.com/saddle/saddle/pdhg"
	"github.com/saddle/saddle/prox"
	"github.com/saddle/saddle/sparse"
)

func ExampleLasso() {
	features, err := sparse.FromMatrix(mat.NewDense(4, 2, []float64{1, 1, 2, 0, 3, 0, 4, 1}))
	if err != nil {
		log.Fatal(err)
	}
	training := models.Training{Features: features, Targets: []float64{3, 5, 7, 9}, Lambda: 1, Intercept: true}
	fit, err := models.Lasso(context.Background(), training, &pdhg.Settings{Tol: 1e-10})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f %.3f\n", fit.Coefficients, fit.Intercept)
	// Output: [1.800 0.000] 1.500
}

func ExampleDenoise() {
	step := models.Image{Width: 4, Height: 1, Pixels: []float64{0, 0.1, 1, 0.9}}
	result, err := models.Denoise(context.Background(), step, 10, &pdhg.Settings{Tol: 1e-10})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f\n", result.Image.Pixels)
	// Output: [0.100 0.100 0.900 0.900]
}

// samples has features in very different units, one far from zero and one sparse.
func samples(t *testing.T, classify bool) models.Training {
	t.Helper()
	const n = 150
	r, units := corpus.Random(1), []float64{1, 1 << 20, 1.0 / (1 << 14), 16, 1, 1}
	table, training := mat.NewDense(n, len(units), nil), models.Training{Lambda: 0.5}
	for i := range n {
		v := corpus.Vector(r, len(units))
		if i%4 > 0 {
			v[5] = 0
		}
		target := 3 + v[0] - v[1] + v[3] + v[5] + corpus.Uniform(r)/2
		if classify {
			target, training.Lambda = map[bool]float64{false: 2, true: 4}[target > 3.25], 0.01
		}
		floats.Mul(v, units)
		v[3] += 2000
		table.SetRow(i, v)
		training.Targets = append(training.Targets, target)
	}
	var err error
	if training.Features, err = sparse.FromMatrix(table); err != nil {
		t.Fatal(err)
	}
	return training
}

type fitter func(context.Context, models.Training, *pdhg.Settings) (*models.Fit, error)

func fit(t *testing.T, model fitter, training models.Training) *models.Fit {
	t.Helper()
	f, err := model(t.Context(), training, &pdhg.Settings{MaxIters: 200_000})
	if err != nil || f.Status != pdhg.Optimal {
		t.Fatalf("%+v, %v", f, err)
	}
	return f
}

// checkOptimum holds the fit to the objective that it reports, and its bound to
// points all around it.
func checkOptimum(t *testing.T, f *models.Fit, intercept bool, objective func(*models.Fit) float64) {
	t.Helper()
	if got := objective(f); math.Abs(got-f.Objective) > 1e-9*got || got-f.DualObjective > 1.001e-6*got || !intercept && f.Intercept != 0 {
		t.Fatalf("the objective is %v, but the fit is %+v", got, f)
	}
	r := corpus.Random(2)
	for range 2000 {
		near, reach := models.Fit{Coefficients: slices.Clone(f.Coefficients), Intercept: f.Intercept}, math.Pow10(-r.IntN(9))
		if j := r.IntN(len(near.Coefficients) + 1); j < len(near.Coefficients) {
			near.Coefficients[j] += reach * corpus.Uniform(r)
		} else if intercept {
			near.Intercept += reach * corpus.Uniform(r)
		}
		if got := objective(&near); got < f.DualObjective*(1-1e-10) {
			t.Fatalf("%v beats the bound %v", got, f.DualObjective)
		}
	}
}

func TestLasso(t *testing.T) {
	training := samples(t, false)
	for _, training.Intercept = range []bool{false, true} {
		f := fit(t, models.Lasso, training)
		checkOptimum(t, f, training.Intercept, func(f *models.Fit) float64 {
			return math.Pow(floats.Distance(f.Predict(training.Features), training.Targets, 2), 2)/2 + training.Lambda*floats.Norm(f.Coefficients, 1)
		})
		if f.Coefficients[2] != 0 || f.Coefficients[0] == 0 {
			t.Errorf("the coefficients are %v", f.Coefficients)
		}
	}
	training.Targets = slices.Repeat([]float64{0.1}, len(training.Targets))
	if f := fit(t, models.Lasso, training); math.Abs(f.Intercept-0.1) > 1e-12 {
		t.Errorf("a constant target gives %+v", f)
	}
}

func TestSVM(t *testing.T) {
	training := samples(t, true)
	for _, training.Intercept = range []bool{false, true} {
		checkOptimum(t, fit(t, models.SVM, training), training.Intercept, func(f *models.Fit) float64 {
			total := training.Lambda * floats.Dot(f.Coefficients, f.Coefficients) / 2
			for i, score := range f.Predict(training.Features) {
				total += max(0, 1-(training.Targets[i]-3)*score) / float64(len(training.Targets))
			}
			return total
		})
	}
}

// The same problem with a stored gradient, through pdhg.Solve, is the reference.
func TestDenoiseMatchesAStoredGradient(t *testing.T) {
	for _, size := range [][3]int{{1, 1, 1}, {1, 9, 1}, {9, 1, 3}, {2, 2, 2}, {37, 21, 3}, {1100, 2, 1}} {
		const lambda = 6
		w, h, n := size[0], size[1], size[0]*size[1]*size[2]
		d, slopes := corpus.Vector(corpus.Random(1), n), make([]float64, n)
		floats.AddConst(0.7, d)
		starts, columns, values := []int{0}, []int{}, []float64{}
		for i := range n {
			for stride, inside := range map[int]bool{-1: i%w < w-1, w: i/w%h < h-1} {
				if inside {
					starts, columns, values = append(starts, len(columns)+2), append(columns, i, i+max(stride, 1)), append(values, -1, 1)
				}
			}
		}
		gradient, err := sparse.NewCSR(len(starts)-1, n, starts, columns, values)
		if err != nil {
			t.Fatal(err)
		}
		floats.ScaleTo(slopes, -lambda, d)
		want, wantErr := pdhg.Solve(t.Context(), pdhg.Problem{
			F: prox.Separable{Quadratic: []float64{lambda}, Left: slopes, Right: slopes, Lower: []float64{0}}, A: gradient, G: prox.Box([]float64{-1}, []float64{1}),
		}, &pdhg.Settings{Tol: 1e-10, MaxIters: 1e5})
		got, err := models.Denoise(t.Context(), models.Image{Width: w, Height: h, Pixels: d}, lambda, &pdhg.Settings{Tol: 1e-11, MaxIters: 1e5})
		if err != nil || wantErr != nil || got.Status != pdhg.Optimal || !floats.EqualApprox(got.Image.Pixels, want.X, 1e-4) {
			t.Errorf("%v: %v, %v, %+v", size, err, wantErr, got.Report)
		}
	}
}

func TestFitHashIsPinned(t *testing.T) {
	simdtest.EachBackend(t, func(t *testing.T) {
		regression, classes := samples(t, false), samples(t, true)
		regression.Intercept, classes.Intercept = true, true
		lasso, svm := fit(t, models.Lasso, regression), fit(t, models.SVM, classes)
		image, err := models.Denoise(t.Context(), models.Image{Width: 30, Height: 40, Pixels: corpus.Vector(corpus.Random(1), 1200)}, 7, nil)
		if err != nil {
			t.Fatal(err)
		}
		if got := simdtest.Hash(lasso.Coefficients, svm.Coefficients, image.Image.Pixels, []float64{lasso.Intercept, svm.Intercept, lasso.Gap, svm.Gap, image.Gap, image.IDS}); got != 0x8970470a3e8471b7 {
			t.Errorf("the hash is %#x", got)
		}
	})
}

func TestBadInputNamesItsCause(t *testing.T) {
	for want, spoil := range map[string]func(*models.Training){
		"λ is -1":                  func(d *models.Training) { d.Lambda = -1 },
		"single class":             func(d *models.Training) { clear(d.Targets) },
		"more than two classes":    func(d *models.Training) { d.Targets[0] = 3 },
		"sample 5 is NaN":          func(d *models.Training) { d.Targets[5] = math.NaN() },
		"weight of sample 1 is -1": func(d *models.Training) { d.Weights = append([]float64{1, -1}, d.Targets[2:]...) },
		"weights add up to 0":      func(d *models.Training) { d.Weights = make([]float64, 150) },
		"are for LASSO":            func(d *models.Training) { d.Ridge = 1 },
		"with 149 targets":         func(d *models.Training) { d.Targets = d.Targets[1:] },
	} {
		training := samples(t, true)
		spoil(&training)
		if _, err := models.SVM(t.Context(), training, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	for want, pixels := range map[string][]float64{"whole channels": {0, 0, 0}, "pixel 1 is NaN": {0, math.NaN()}} {
		if _, err := models.Denoise(t.Context(), models.Image{Width: 2, Height: 1, Pixels: pixels}, 1, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// The same problem as a cone program is the reference.
func TestIsotropicDenoisingMatchesAConeProgram(t *testing.T) {
	for _, size := range [][3]int{{1, 1, 1}, {1, 9, 1}, {9, 1, 2}, {13, 7, 3}} {
		const lambda = 6
		w, h, n := size[0], size[1], size[0]*size[1]*size[2]
		d := corpus.Vector(corpus.Random(1), n)
		var b lp.Builder
		for i := range d {
			d[i] += 0.7
			b.Quadratic(lambda/2, b.Variable("", -lambda*d[i], 0, math.Inf(1)), i)
		}
		for i := range n {
			var differences []lp.Affine
			for stride, inside := range map[int]bool{-1: i%w < w-1, w: i/w%h < h-1} {
				if inside {
					differences = append(differences, lp.Affine{Terms: []lp.Term{{Coefficient: -1, Variable: i}, {Coefficient: 1, Variable: i + max(stride, 1)}}})
				}
			}
			b.Cone("", lp.Affine{Terms: []lp.Term{{Coefficient: 1, Variable: b.Variable("", 1, 0, math.Inf(1))}}}, differences...)
		}
		m, _ := b.Model()
		m.Constant = lambda * floats.Dot(d, d) / 2
		want, wantErr := lp.Solve(t.Context(), m, &lp.Settings{Tol: 1e-9, MaxIters: 1e5})
		got, err := models.DenoiseIsotropic(t.Context(), models.Image{Width: w, Height: h, Pixels: d}, lambda, &pdhg.Settings{Tol: 1e-9, MaxIters: 1e5})
		if err != nil || wantErr != nil || got.Status != pdhg.Optimal || math.Abs(got.DualObjective-want.Objective) > 1e-6*(1+want.Objective) || !floats.EqualApprox(got.Image.Pixels, want.Values[:n], 1e-3) {
			t.Errorf("%v: %v, %v, %+v, want %v", size, err, wantErr, got.Report, want.Objective)
		}
	}
}
