package models_test

import (
	"context"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/models"
	"github.com/saddle/saddle/pdhg"
	"github.com/saddle/saddle/sparse"
)

// draw returns a table of any shape and density. Its columns may be repeated, constant, far from 0 or in any units.
func draw(seed uint64, classify bool) models.Training {
	r := corpus.Random(seed)
	size := func() int { return 2 + r.IntN([]int{6, 40, 400}[r.IntN(3)]) }
	rows, cols, oneIn, wild := size(), size(), []int{1, 2, 12}[r.IntN(3)], r.IntN(3) == 0
	a, t := mat.NewDense(rows, cols, nil), models.Training{Targets: corpus.Vector(r, rows), Intercept: r.IntN(2) == 0}
	for j := range cols {
		column, unit := make([]float64, rows), 1.0
		for i := range column {
			if r.IntN(oneIn) == 0 {
				column[i] = corpus.Uniform(r)
			}
		}
		if j < 3 {
			floats.AddScaled(t.Targets, 2, column)
		}
		switch kind := r.IntN(30); {
		case kind == 0:
			clear(column)
			floats.AddConst(1, column)
		case kind == 1:
			floats.AddConst(100, column)
		case kind < 6 && j > 0:
			floats.AddScaledTo(column, mat.Col(nil, j-1, a), float64(kind-2)/64, column)
		case wild:
			unit = math.Ldexp(1, r.IntN(17)-8)
		}
		a.SetCol(j, floats.ScaleTo(column, unit, column))
	}
	t.Features, _ = sparse.FromMatrix(a)
	if r.IntN(2) == 0 {
		for i := range rows {
			t.Weights = append(t.Weights, float64(r.IntN(4)+max(2-i, 0)))
		}
	}
	if t.Lambda = math.Ldexp(1, -r.IntN(10)); !classify {
		t.Ridge, t.Nonnegative = []float64{0, 0, 0.5}[r.IntN(3)], r.IntN(3) == 0
		return t
	}
	for i, d := range t.Targets {
		t.Targets[i] = math.Copysign(1, d)
	}
	t.Targets[0], t.Targets[1] = -1, 1
	return t
}

// objective is that of a fit, from its definition.
func objective(t models.Training, f *models.Fit, classify bool) float64 {
	var loss, weight float64
	for i, prediction := range f.Predict(t.Features) {
		w, miss := 1.0, (prediction-t.Targets[i])*(prediction-t.Targets[i])/2
		if t.Weights != nil {
			w = t.Weights[i]
		}
		if classify {
			miss = max(0, 1-t.Targets[i]*prediction)
		}
		if t.SquaredHinge {
			miss *= miss
		}
		loss, weight = loss+w*miss, weight+w
	}
	square := floats.Dot(f.Coefficients, f.Coefficients) / 2
	if classify {
		return t.Lambda*square + loss/weight
	}
	for j, x := range f.Coefficients {
		penalty := t.Lambda*math.Abs(x) + t.Ridge*x*x/2
		if t.Penalties != nil {
			penalty *= t.Penalties[j]
		}
		loss += penalty
	}
	return loss
}

// vary squares an SVM's hinge, or gives LASSO's features penalties of their own. A few of those are 0.
func vary(t *models.Training, seed uint64, classify bool) {
	if t.SquaredHinge = classify; classify {
		return
	}
	r := corpus.Random(seed)
	rows, cols := t.Features.Dims()
	for range cols {
		t.Penalties = append(t.Penalties, math.Ldexp(1, r.IntN(7)-3))
	}
	for range r.IntN(1 + min(rows/4, 8)) {
		t.Penalties[r.IntN(cols)] = 0
	}
}

// The two methods share no arithmetic, so each one's bound checks the other's point.
func TestTheMethodsBracketOneOptimum(t *testing.T) {
	draws := uint64(100)
	if testing.Short() {
		draws = 5
	}
	for name, model := range map[string]fitter{"lasso": models.Lasso, "svm": models.SVM} {
		for seed := range 2 * draws {
			training := draw(seed, name == "svm")
			if seed >= draws {
				vary(&training, seed, name == "svm")
			}
			descent, err := model(t.Context(), training, &pdhg.Settings{MaxIters: 100_000, NoIDS: true})
			training.Method = models.MethodPDHG
			steps, stepsErr := model(t.Context(), training, &pdhg.Settings{MaxIters: 1000, NoIDS: true})
			if err != nil || stepsErr != nil || descent.Status != pdhg.Optimal {
				t.Errorf("%s %d: %v, %v, %+v", name, seed, err, stepsErr, descent.Report)
				continue
			}
			for _, f := range []*models.Fit{descent, steps} {
				got, bound := objective(training, f, name == "svm"), max(descent.DualObjective, steps.DualObjective)
				if math.Abs(got-f.Objective) > 1e-8*(got+1e-3) || bound > got*(1+1e-9)+1e-12 || training.Nonnegative && floats.Min(f.Coefficients) < 0 {
					t.Errorf("%s %d: %v reports %v for %v, and the bound is %v", name, seed, f.Method, f.Objective, got, bound)
				}
			}
		}
	}
}

// The target is the difference of two unpenalised features that agree to many digits. No gap may be claimed short of that fit.
func TestNearlyDependentUnpenalisedFeaturesGiveNoFalseOptimum(t *testing.T) {
	const rows = 40
	for digits := 2; digits <= 11; digits += 3 {
		r, a := corpus.Random(1), mat.NewDense(rows, 3, nil)
		common, targets := corpus.Vector(r, rows), corpus.Vector(r, rows)
		a.SetCol(0, common)
		a.SetCol(1, floats.AddScaledTo(make([]float64, rows), common, math.Pow10(-digits), targets))
		a.SetCol(2, corpus.Vector(r, rows))
		noise := corpus.Vector(r, rows)
		floats.AddScaled(targets, 0.01, noise)
		features, _ := sparse.FromMatrix(a)
		f, err := models.Lasso(t.Context(), models.Training{Features: features, Targets: targets, Lambda: 1, Penalties: []float64{0, 0, 1}}, &pdhg.Settings{MaxIters: 2000})
		if most := 1e-4 * floats.Dot(noise, noise) / 2; err != nil || f.DualObjective > most || digits == 2 && f.Status != pdhg.Optimal {
			t.Errorf("at %d digits: %v, %+v, and the optimum is under %v", digits, err, f.Report, most)
		}
	}
}

func TestSettingsOfTheOtherModelAndBadPenaltiesAreRefused(t *testing.T) {
	for cause, spoil := range map[string]func(*models.Training) fitter{
		"with 1 penalties":        func(t *models.Training) fitter { t.Penalties = t.Penalties[:1]; return models.Lasso },
		"of feature 1 is -1":      func(t *models.Training) fitter { t.Penalties[1] = -1; return models.Lasso },
		"SquaredHinge is for":     func(t *models.Training) fitter { t.SquaredHinge = true; return models.Lasso },
		"Penalties are for LASSO": func(*models.Training) fitter { return models.SVM },
	} {
		training := draw(1, true)
		vary(&training, 1, false)
		model := spoil(&training)
		if _, err := model(t.Context(), training, nil); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want %q", err, cause)
		}
	}
}

func TestLimitsHoldUnderEachMethod(t *testing.T) {
	training := models.Training{Features: corpus.Matrix(corpus.Random(1), 2000, 3000, 20), Targets: corpus.Vector(corpus.Random(2), 2000), Lambda: 0.01}
	for method, want := range map[models.Method][2]int{models.MethodPDHG: {3, 0}, models.MethodCoordinate: {0, 3}} {
		training.Method = method
		f, err := models.Lasso(t.Context(), training, &pdhg.Settings{MaxIters: 3})
		if err != nil || f.Status != pdhg.IterationLimit || f.Method != method || [2]int{f.Iterations, f.Epochs} != want || !(f.IDS > 0) {
			t.Errorf("%v: %v, %+v", method, err, f.Report)
		}
		ctx, cancel := context.WithCancel(t.Context())
		f, err = models.Lasso(ctx, training, &pdhg.Settings{Progress: func(pdhg.Progress) { cancel() }, NoIDS: true})
		if err != nil || f.Status != pdhg.Interrupted || !math.IsNaN(f.IDS) {
			t.Errorf("%v: %v, %+v", method, err, f.Report)
		}
	}
}

// The features are too many for Newton's method, and in units so uneven that descent on the dual crawls.
func TestAutoHandsOverToPDHG(t *testing.T) {
	const rows, cols = 200, 1100
	r := corpus.Random(1)
	var is, js []int
	var values, targets []float64
	for i := range rows {
		is, js = append(is, i, i, i), append(js, 0, 1+r.IntN(20), 21+r.IntN(cols-21))
		values, targets = append(values, 4096*corpus.Uniform(r), corpus.Uniform(r), corpus.Uniform(r)), append(targets, float64(r.IntN(2)))
	}
	features, _ := sparse.FromTriplets(rows, cols, is, js, values)
	f := fit(t, models.SVM, models.Training{Features: features, Targets: targets, Lambda: 0.01})
	if f.Method != models.MethodPDHG || f.Epochs == 0 {
		t.Errorf("%v led, after %d epochs and %d steps", f.Method, f.Epochs, f.Iterations)
	}
}

// IDS is 0 just at a saddle point, so it checks the dual point that descent hands on.
func TestDescentReportsIDS(t *testing.T) {
	for classify, model := range map[bool]fitter{false: models.Lasso, true: models.SVM} {
		for seed := range uint64(8) {
			training := draw(seed%4, classify)
			if seed >= 4 {
				vary(&training, seed, classify)
			}
			f, err := model(t.Context(), training, &pdhg.Settings{Tol: 1e-8})
			if err != nil || f.Method != models.MethodCoordinate || !(f.IDS < 1e-3) {
				t.Errorf("seed %d: %v, %+v", seed, err, f.Report)
			}
		}
	}
}

func TestAFitThatNoMethodCanEndStalls(t *testing.T) {
	const samples, degree = 20, 15
	powers, training := mat.NewDense(samples, degree, nil), models.Training{Lambda: 1e-3, Intercept: true}
	for i := range samples {
		for j := range degree {
			powers.Set(i, j, math.Pow(float64(1+i), float64(1+j)))
		}
		training.Targets = append(training.Targets, float64(i%3))
	}
	training.Features, _ = sparse.FromMatrix(powers)
	for method, want := range map[models.Method]string{models.MethodAuto: "coordinate pdhg", models.MethodCoordinate: "coordinate", models.MethodPDHG: "pdhg"} {
		if training.Method = method; testing.Short() && method != models.MethodAuto {
			continue
		}
		var stages []string
		fit, err := models.Lasso(t.Context(), training, &pdhg.Settings{Progress: func(p pdhg.Progress) { stages = slices.Compact(append(stages, p.Stage)) }})
		if err != nil || fit.Status != pdhg.Stalled || !(fit.Objective < 7) || fit.Steps == 0 || strings.Join(stages, " ") != want {
			t.Errorf("%v: %+v, %v, by %v", method, fit.Report, err, stages)
		}
	}
}
