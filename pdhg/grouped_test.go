package pdhg_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/pdhg"
	"github.com/saddle/saddle/prox"
)

// opaque hides a function's type, so that only its methods are used.
type opaque struct{ prox.Function }

// groupedProblem has balls on x, and cones beside an inequality on y.
func groupedProblem() (builtIn, hidden pdhg.Problem) {
	r := corpus.Random(1)
	const rows, cols = 31, 24
	slopes := corpus.Vector(r, rows)
	for i := 1; i < rows; i += 3 {
		slopes[i] -= 2 // so that x = 0 is feasible
	}
	costs, right := corpus.Vector(r, cols), slices.Clone(slopes)
	slopes[0], right[0] = -1, math.Inf(1)
	f := prox.Grouped{Separable: prox.Linear(costs, nil, nil), Groups: []prox.Group{{Set: prox.Ball, Size: 2, Count: cols / 2, Radius: 3}}}
	g := prox.Grouped{Separable: prox.Support(slopes, right), Groups: []prox.Group{{Set: prox.PolarCone, First: 1, Size: 3, Count: 10}}}
	a := corpus.Matrix(r, rows, cols, 4)
	return pdhg.Problem{F: f, G: g, A: a}, pdhg.Problem{F: opaque{f}, G: opaque{g}, A: a}
}

func TestGroupsSolveAsTheirOwnMethodsDo(t *testing.T) {
	builtIn, hidden := groupedProblem()
	settings := &pdhg.Settings{Tol: 1e-9, MaxIters: 200_000}
	got, err := pdhg.Solve(t.Context(), builtIn, settings)
	want, wantErr := pdhg.Solve(t.Context(), hidden, settings)
	if err != nil || wantErr != nil || got.Status != pdhg.Optimal || !floats.EqualApprox(got.X, want.X, 1e-5) {
		t.Errorf("%v, %v: got %+v, want %+v", err, wantErr, got, want)
	}
}

func TestIDSNeverRisesWithGroups(t *testing.T) {
	builtIn, hidden := groupedProblem()
	var series [2][]float64
	for k, problem := range []pdhg.Problem{builtIn, hidden} {
		stepper, err := pdhg.NewStepper(t.Context(), problem, nil)
		if err != nil {
			t.Fatal(err)
		}
		for range 100 {
			stepErr := stepper.Step(t.Context())
			ids, err := stepper.IDS(t.Context())
			if n := len(series[k]); stepErr != nil || err != nil || n > 0 && !(ids.Upper <= series[k][n-1]*(1+1e-8)) {
				t.Fatalf("%v, %v: %v follows %v", stepErr, err, ids, series[k])
			}
			series[k] = append(series[k], ids.Upper)
		}
		stepper.Close()
	}
	if !floats.EqualApprox(series[0], series[1], 1e-7) {
		t.Errorf("got %v, want %v", series[0], series[1])
	}
}
