package interior_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/saddle/saddle/internal/engine/effort"
	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/lp/internal/interior"
	"github.com/saddle/saddle/lp/internal/method"
	"github.com/saddle/saddle/lp/internal/methodtest"
	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/pdhg"
	"github.com/saddle/saddle/sparse"
)

// startDense returns the method on a planted LP that is dense enough for centring steps.
func startDense(t *testing.T, seed uint64) (*interior.Method, methodtest.Case) {
	const rows, columns = 80, 120
	r := corpus.Random(seed)
	a, _ := sparse.FromMatrix(mat.NewDense(rows, columns, corpus.Vector(r, rows*columns)))
	m, optimum := corpus.PlantLP(r, a)
	p := &program.Program{Cost: m.Cost, A: m.A, RowLower: m.RowLower, RowUpper: m.RowUpper, Lower: m.Lower, Upper: m.Upper}
	return start(t, seed, p, pdhg.Optimal, optimum-m.Constant)
}

func TestPausingChangesNoStep(t *testing.T) {
	for seed := range uint64(3) {
		whole, c := startDense(t, seed)
		paused, _ := startDense(t, seed)
		want, got := whole.Advance(effort.Unlimited(t.Context())), methodtest.Run(t, paused, 1, 100)
		if got.Outcome != method.Converged || !slices.Equal(got.Point.X, want.Point.X) || !slices.Equal(got.Point.Y, want.Point.Y) {
			t.Errorf("seed %d: single steps end otherwise than one turn, with the outcome %v", seed, got.Outcome)
		}
		c.WantOptimum(t, got.Point, 1e-7)
	}
}

func TestATurnEndsAtItsLimitOfSteps(t *testing.T) {
	m, _ := startDense(t, 0)
	meter := effort.Unlimited(t.Context())
	meter.MaxSteps = 2
	if r := m.Advance(meter); r.Outcome != method.Paused || meter.Steps != 2 || r.Point.Empty() {
		t.Errorf("the outcome is %v after %d steps", r.Outcome, meter.Steps)
	}
}

func TestAnInterruptedTurnIsAPauseAndNoFailure(t *testing.T) {
	m, _ := startDense(t, 0)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	meter := effort.Unlimited(ctx)
	meter.Tick = cancel
	if r := m.Advance(meter); r.Outcome != method.Paused || meter.Err == nil {
		t.Errorf("the outcome is %v, with the error %v", r.Outcome, meter.Err)
	}
}

func TestAGlimpseDescribesTheIterate(t *testing.T) {
	m, c := startDense(t, 0)
	if g := m.Glimpse(); !math.IsNaN(g.Objective) || !math.IsNaN(g.Gap) {
		t.Errorf("before any step it is %+v", g)
	}
	methodtest.Run(t, m, 1, 100)
	if g := m.Glimpse(); !(math.Abs(g.Objective-c.Objective) <= 1e-7*(1+math.Abs(c.Objective)) && max(g.Primal, g.Dual, g.Gap) <= 1e-8) {
		t.Errorf("at the optimum %v it is %+v", c.Objective, g)
	}
}
