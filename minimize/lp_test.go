package minimize_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/saddle/saddle/functions"
	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/internal/testkit/planted"
	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/minimize"
	"github.com/saddle/saddle/operators"
	"github.com/saddle/saddle/pdhg"
)

var inf = math.Inf(1)

// A writer adds a function of some variables to a model.
type writer struct{ lp.Builder }

func term(coefficient float64, variable int) lp.Term {
	return lp.Term{Coefficient: coefficient, Variable: variable}
}

func (w *writer) free(cost float64) int { return w.Variable("", cost, -inf, inf) }

// above returns a variable of some cost that is at least 0, and each of the terms plus a constant.
func (w *writer) above(cost, constant float64, terms ...lp.Term) int {
	t := w.Variable("", cost, 0, inf)
	for _, each := range terms {
		w.Constraint("", -inf, -constant, each, term(-1, t))
	}
	return t
}

func (w *writer) cone(head lp.Affine, u ...int) {
	var tail []lp.Affine
	for _, j := range u {
		tail = append(tail, lp.Affine{Terms: []lp.Term{term(1, j)}})
	}
	w.Cone("", head, tail...)
}

// A twin is a function, with the way to write it for package lp.
type twin struct {
	function functions.Function
	write    func(w *writer, u []int)
}

func each(write func(w *writer, j int)) func(*writer, []int) {
	return func(w *writer, u []int) {
		for _, j := range u {
			write(w, j)
		}
	}
}

var origin = []float64{0}

var losses = map[string]twin{
	"squared": {functions.SquaredDistance(origin), each(func(w *writer, j int) { w.Quadratic(0.5, j, j) })},
	"l1":      {functions.L1(0.7), each(func(w *writer, j int) { w.above(0.7, 0, term(1, j), term(-1, j)) })},
	"hinge":   {functions.Hinge([]float64{-1}), each(func(w *writer, j int) { w.above(1, 1, term(1, j)) })},
	"huber": {functions.HuberDistance(origin, 0.4), each(func(w *writer, j int) {
		smooth, rest := w.free(0), w.free(0)
		w.Constraint("", 0, 0, term(1, smooth), term(1, rest), term(-1, j))
		w.Quadratic(0.5, smooth, smooth)
		w.above(0.4, 0, term(1, rest), term(-1, rest))
	})},
	"norm": {functions.Norm(2), func(w *writer, u []int) { w.cone(lp.Affine{Terms: []lp.Term{term(1, w.free(2))}}, u...) }},
	"groups": {functions.GroupNorm(0.5, 2), func(w *writer, u []int) {
		for g := range len(u) / 2 {
			w.cone(lp.Affine{Terms: []lp.Term{term(1, w.free(0.5))}}, u[g], u[g+len(u)/2])
		}
	}},
	"largest": {functions.Conjugate(functions.L1Ball(3)), func(w *writer, u []int) {
		var terms []lp.Term
		for _, j := range u {
			terms = append(terms, term(1, j), term(-1, j))
		}
		w.above(3, 0, terms...)
	}},
}

var sets = map[string]twin{
	"box":    {functions.Box([]float64{-0.1}, []float64{0.2}), each(func(w *writer, j int) { w.Constraint("", -0.1, 0.2, term(1, j)) })},
	"l2ball": {functions.L2Ball(0.3), func(w *writer, u []int) { w.cone(lp.Affine{Constant: 0.3}, u...) }},
	"l1ball": {functions.L1Ball(0.5), func(w *writer, u []int) {
		var sizes []lp.Term
		for _, j := range u {
			sizes = append(sizes, term(1, w.above(0, 0, term(1, j), term(-1, j))))
		}
		w.Constraint("", 0, 0.5, sizes...)
	}},
	"simplex": {functions.Simplex(2), func(w *writer, u []int) {
		var all []lp.Term
		for _, j := range u {
			all = append(all, term(1, j))
			w.Constraint("", 0, inf, term(1, j))
		}
		w.Constraint("", 2, 2, all...)
	}},
}

// Each loss of A·x − d is paired with each other function of x, as f and as a term.
func TestSumsMatchTheSameModelsInLP(t *testing.T) {
	const rows, cols = 16, 6
	a := mat.NewDense(rows, cols, planted.Normal(corpus.Random(1), rows*cols))
	d := planted.Normal(corpus.Random(2), rows)
	for _, others := range []map[string]twin{losses, sets} {
		for lossName, loss := range losses {
			for name, other := range others {
				var w writer
				var x, u []int
				for range cols {
					x = append(x, w.free(0))
				}
				for i := range rows {
					u = append(u, w.free(0))
					row := []lp.Term{term(-1, u[i])}
					for j, v := range a.RawRowView(i) {
						row = append(row, term(v, j))
					}
					w.Constraint("", d[i], d[i], row...)
				}
				loss.write(&w, u)
				other.write(&w, x)
				want := optimumOf(t, &w)

				fit := minimize.Term{G: functions.Shift(loss.function, d), A: operators.Matrix(a)}
				for _, p := range []minimize.Problem{
					{F: other.function, Terms: []minimize.Term{fit}},
					{Terms: []minimize.Term{fit, {G: other.function, A: operators.Identity(cols)}}},
				} {
					if got := solve(t, p, nil, pdhg.Optimal); !near(got.Objective, want, 2e-5) || got.DualObjective > want+1e-7 {
						t.Errorf("%s with %s: %+v, want %v", lossName, name, got.Progress, want)
					}
				}
			}
		}
	}
}

func optimumOf(t *testing.T, w *writer) float64 {
	model, err := w.Model()
	if err != nil {
		t.Fatal(err)
	}
	found, err := lp.Solve(t.Context(), model, &lp.Settings{Tol: 1e-8})
	if err != nil || found.Status != pdhg.Optimal {
		t.Fatalf("the reference: %v, %+v", err, found)
	}
	return found.Objective
}
