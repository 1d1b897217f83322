package judge_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/lp/internal/judge"
	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/sparse"
)

func TestWhichPointIsKept(t *testing.T) {
	// The least x with x ≥ 1. Its dual is exact, so a point is as bad as it is far from 1.
	j := newJudge(t, model(vec{1}, vec{1, 1, inf}), each, false)
	for _, step := range []struct {
		name    string
		source  judge.Source
		x, best float64
	}{
		{"a cold start is better than nothing", judge.ColdStart, 1.1, 1.1},
		{"any point replaces a cold start", judge.Iterate, 3, 3},
		{"a worse point is dropped", judge.Iterate, 4, 3},
		{"a better point is kept", judge.Iterate, 2, 2},
		{"the optimum is kept", judge.Iterate, 1, 1},
		{"of two that pass, the later is kept", judge.Exact, 1 + 1e-7, 1 + 1e-7},
		{"one that fails is dropped", judge.Exact, 1.1, 1 + 1e-7},
	} {
		must(j.Point(program.Point{X: vec{step.x}, Y: vec{-1}}, step.source))
		if j.Best().X[0] != step.best || j.BestErrors().KKT.Primal != step.best || j.LastErrors().KKT.Primal != step.x ||
			j.Provisional() != (step.source == judge.ColdStart) || (j.Status() == core.Optimal) != (step.best < 1+tol) {
			t.Errorf("%s: the best is %v, with the status %v", step.name, j.Best(), j.Status())
		}
	}
}

func TestAPointThatOverflowsDoesNotStayTheBest(t *testing.T) {
	j := newJudge(t, model(vec{10}, vec{1, 1, inf}), each, false)
	if isOptimal(j, claim{x: vec{1e308}, y: vec{-10}}, judge.Iterate) || !isOptimal(j, claim{x: vec{1}, y: vec{-10}}, judge.Iterate) {
		t.Errorf("the best is %v, with the status %v", j.Best(), j.Status())
	}
}

func TestAPointThatIsNoneIsRefused(t *testing.T) {
	for _, x := range []vec{{math.NaN()}, {inf}, {0, 0}} {
		j := newJudge(t, apart(0, 1), each, false)
		if errors, err := j.Point(program.Point{X: x}, judge.Exact); err == nil || errors.Worst() <= tol || j.HasPoint() || j.Status() != 0 {
			t.Errorf("%v: %v, with the status %v", x, err, j.Status())
		}
	}
}

func TestAStricterJudgeHoldsEachRowToItsOwnTolerance(t *testing.T) {
	for _, config := range []judge.Config{each, normTest} {
		for factor, want := range bothSides {
			c := brokenRow(0, 5, 1e9)(factor * 1e-9)
			j := newJudge(t, c.Program, config, false)
			if !isOptimal(j, c, judge.Proposal) {
				t.Errorf("%+v refuses an error of 1e-9", config)
			}
			strict := j.Stricter(1e-9)
			got := isOptimal(strict, c, judge.Proposal)
			if rows, _ := strict.Excesses(); got != want || !floats.EqualApprox(vec{rows[0] / 1e-9, rows[1]}, vec{factor, 0}, 1e-4) {
				t.Errorf("at %v of the edge the status is %v, and the rows' errors are %v", factor, strict.Status(), rows)
			}
		}
	}
}

// The rows differ in length, so packing reorders them. A diagonal Q is held apart from any other.
func TestAPointKeepsItsOrderFromJudgeToJudge(t *testing.T) {
	const m, n = 30, 20
	r := corpus.Random(1)
	a, root, limits := corpus.Matrix(r, m, n, 4), mat.NewDense(n, n, corpus.Vector(r, n*n)), corpus.Vector(r, m)
	var full mat.Dense
	full.Mul(root.T(), root)
	for name, q := range map[string]mat.Matrix{"full": &full, "diagonal": mat.NewDiagDense(n, slices.Repeat(vec{2}, n))} {
		p := &program.Program{
			Cost: corpus.Vector(r, n), Q: must(sparse.FromMatrix(q)), A: a, RowLower: limits, RowUpper: limits,
			Lower: slices.Repeat(vec{-inf}, n), Upper: slices.Repeat(vec{inf}, n),
		}
		x, y := corpus.Vector(r, n), corpus.Vector(r, m)
		old, j := newJudge(t, p, each, false), newJudge(t, p, each, true)
		errors := must(old.Point(program.Point{X: x, Y: y}, judge.Iterate))
		j.Inherit(old)
		values, reducedCosts, activities, duals := j.Export(j.BestWithProducts())

		var ax, qx, reduced mat.VecDense
		ax.MulVec(a, mat.NewVecDense(n, x))
		qx.MulVec(q, mat.NewVecDense(n, x))
		reduced.MulVec(a.T(), mat.NewVecDense(m, y))
		reduced.AddVec(&reduced, &qx)
		reduced.AddVec(&reduced, mat.NewVecDense(n, p.Cost))
		got, want := slices.Concat(values, reducedCosts, activities, duals), slices.Concat(x, reduced.RawVector().Data, ax.RawVector().Data, program.Scaled(-1, y))
		if !floats.EqualApprox(got, want, 1e-12) || j.BestErrors() != errors {
			t.Errorf("with a %s Q the solution is %v, want %v", name, got, want)
		}
	}
}
