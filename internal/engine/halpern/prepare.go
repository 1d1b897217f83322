package halpern

import (
	"context"
	"errors"
	"math"

	"github.com/saddle/saddle/internal/engine/lanczos"
)

// Recipe says how a kind of problem is best scaled.
type Recipe struct {
	// Geometric asks for geometric-mean passes first.
	Geometric bool
	// The sizes that x and y are expected to have once scaled. Zeros ask for
	// a guess from the slopes of f and g.
	PrimalUnit, DualUnit float64
}

// Scaling describes the equilibrated problem, whose matrix is R·A·C.
type Scaling struct {
	// The diagonals of C and R, or nil if the problem cannot be scaled.
	Columns, Rows        []float64
	PrimalUnit, DualUnit float64
}

// Prepare chooses the first steps.
func (s *Solver) Prepare(ctx context.Context, recipe Recipe) (err error) {
	if err := ctx.Err(); err != nil {
		return err
	}
	x, y := &s.x, &s.y
	if s.p.Packed {
		x.unit, y.unit = s.p.Equilibrate(ctx, recipe.Geometric)
		x.weights, x.scale, y.weights, y.scale = x.Vector(), x.Vector(), y.Vector(), y.Vector()
		x.Copy(x.weights, x.unit)
		y.Copy(y.weights, y.unit)
	} else if s.norms, err = s.p.Norms(ctx, lanczos.Goal{Tol: 1e-7, MaxSteps: 500}); err != nil {
		return err
	}
	s.Scaling = Scaling{Columns: x.unit, Rows: y.unit, PrimalUnit: recipe.PrimalUnit, DualUnit: recipe.DualUnit}
	if recipe.PrimalUnit == 0 {
		s.Scaling.PrimalUnit, s.Scaling.DualUnit = s.units()
	}
	if !(s.Scaling.PrimalUnit+s.Scaling.DualUnit+s.norms.A+s.norms.Q <= math.MaxFloat64) {
		return errors.New("the data are too large to square in floating point")
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	s.weight = newWeight(s.Scaling)
	x.state, x.anchor, y.state, y.anchor = x.Vector(), x.Vector(), y.Vector(), y.Vector()
	s.metric, s.denseQ = adaptation{bias: 1}, s.p.NewDenseQ()
	s.restart(ctx, movement{})
	return ctx.Err()
}
