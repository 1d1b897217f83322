package judge_test

import (
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/saddle/saddle/internal/engine/run"
	"github.com/saddle/saddle/lp/internal/form"
	"github.com/saddle/saddle/lp/internal/judge"
	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/sparse"
)

type vec = []float64

const tol = 1e-6

// each is the default test of a solve.
var each = judge.Config{Tol: tol, Each: true}

// model returns an LP whose variables are free. Each row lists its lower limit, its entries and its upper limit.
func model(cost vec, rows ...vec) *program.Program {
	n := len(cost)
	p := &program.Program{Cost: cost, Lower: slices.Repeat(vec{-inf}, n), Upper: slices.Repeat(vec{inf}, n)}
	var entries vec
	for _, row := range rows {
		p.RowLower, entries, p.RowUpper = append(p.RowLower, row[0]), append(entries, row[1:n+1]...), append(p.RowUpper, row[n+1])
	}
	p.A = matrix(len(rows), n, entries...)
	return p
}

func withBounds(p *program.Program, column int, lower, upper float64) *program.Program {
	p.Lower[column], p.Upper[column] = lower, upper
	return p
}

func withQ(p *program.Program, entries ...float64) *program.Program {
	p.Q = matrix(len(p.Cost), len(p.Cost), entries...)
	return p
}

// withCone makes a cone of the first three rows, whose limits are its apex.
func withCone(p *program.Program) *program.Program {
	p.Cones = []program.Cone{{Size: 3}}
	return p
}

// hypotenuse is t ≥ ‖(3, 4)‖ with t ≤ most.
func hypotenuse(most float64) *program.Program {
	return withBounds(withCone(model(vec{0}, vec{0, 1, 0}, vec{-3, 0, -3}, vec{-4, 0, -4})), 0, -inf, most)
}

// iceCream is t ≥ ‖(x, y)‖, with x to be maximised.
func iceCream() *program.Program {
	return withCone(model(vec{0, -1, 0}, vec{0, 1, 0, 0, 0}, vec{0, 0, 1, 0, 0}, vec{0, 0, 0, 1, 0}))
}

// A claim is a point or a ray of a program.
type claim struct {
	*program.Program
	x, y vec
}

func (c claim) point() program.Point { return program.Point{X: c.x, Y: c.y} }

// beside adds a program that shares no row or column with the claim's, and in which the claim has only zeros.
func (c claim) beside(other *program.Program) claim {
	m, n := c.A.Dims()
	rows, columns := other.A.Dims()
	p := &program.Program{
		Cost: slices.Concat(c.Cost, other.Cost), Lower: slices.Concat(c.Lower, other.Lower), Upper: slices.Concat(c.Upper, other.Upper),
		RowLower: slices.Concat(c.RowLower, other.RowLower), RowUpper: slices.Concat(c.RowUpper, other.RowUpper), Cones: c.Cones,
	}
	a := mat.NewDense(m+rows, n+columns, nil)
	a.Copy(c.A)
	other.A.DoNonZero(func(i, j int, v float64) { a.Set(m+i, n+j, v) })
	p.A = must(sparse.FromMatrix(a))
	if c.Q != nil {
		q := mat.NewDense(n+columns, n+columns, nil)
		q.Copy(c.Q)
		p.Q = must(sparse.FromMatrix(q))
	}
	for _, cone := range other.Cones {
		p.Cones = append(p.Cones, program.Cone{First: m + cone.First, Size: cone.Size})
	}
	padded := func(v vec, zeros int) vec {
		if v == nil {
			return nil
		}
		return slices.Concat(v, make(vec, zeros))
	}
	return claim{p, padded(c.x, columns), padded(c.y, rows)}
}

// disc is ‖(x, y)‖ ≤ 1, with no objective.
func disc() *program.Program {
	return withCone(model(vec{0, 0}, vec{-1, 0, 0, -1}, vec{0, 1, 0, 0}, vec{0, 0, 1, 0}))
}

// wedge is two rows with one upper limit, whose columns nearly cancel. It has no objective.
func wedge(limit float64) *program.Program {
	return model(vec{0, 0}, vec{-inf, 1, 1, limit}, vec{-inf, 1, 1 + 0x1p-24, limit})
}

// newJudge returns a judge that knows the program's constant rows and nearly parallel columns, as the driver's does.
// It panics on an error, because ranks call it from goroutines of their own.
func newJudge(t *testing.T, p *program.Program, c judge.Config, packed bool) *judge.Judge {
	r := must(run.Begin(t.Context(), run.Options{Tol: c.Tol, Threads: 1, Ranks: p.Ranks}))
	t.Cleanup(func() { r.End() })
	f := must(form.Given(r, p, new(form.Kept)))
	f.Relax(judge.Rounding)
	f.Lift(nil)
	return judge.New(must(f.Load(packed)), c)
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
