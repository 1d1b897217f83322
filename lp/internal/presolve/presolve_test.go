package presolve_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/saddle/saddle/internal/engine/effort"
	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/internal/testkit/verify"
	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/lp/internal/method"
	"github.com/saddle/saddle/lp/internal/presolve"
	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/lp/internal/simplex"
	"github.com/saddle/saddle/lp/lpio"
	"github.com/saddle/saddle/sparse"
)

var inf = math.Inf(1)

// draft is a small dense model that a plant adds to. Its limits are near the activities of x.
type draft struct {
	*rand.Rand
	program.Program
	rows [][]float64
	x    []float64
}

const room = 12 // columns

func (d *draft) integer(lo, hi int) float64 { return float64(lo + d.IntN(hi-lo+1)) }
func (d *draft) nonzero() float64           { return d.integer(1, 3) * float64(1-2*d.IntN(2)) }

// around returns limits that v is mostly within.
func (d *draft) around(v float64) (lower, upper float64) {
	v += float64(d.IntN(25) / 24 * 9)
	return v - []float64{0, 1, 3, inf}[d.IntN(4)], v + []float64{0, 2, inf, inf}[d.IntN(4)]
}

func (d *draft) column(cost float64) int {
	x := d.integer(-2, 2)
	lower, upper := d.around(x)
	d.x, d.Cost, d.Lower, d.Upper = append(d.x, x), append(d.Cost, cost), append(d.Lower, lower), append(d.Upper, upper)
	return len(d.x) - 1
}

func (d *draft) row(columns ...int) int {
	row := make([]float64, room)
	for _, j := range columns {
		row[j] = d.nonzero()
	}
	d.rows, d.RowLower, d.RowUpper = append(d.rows, row), append(d.RowLower, 0), append(d.RowUpper, 0)
	return d.limit(len(d.rows) - 1)
}

func (d *draft) activity(i int) float64 { return floats.Dot(d.rows[i][:len(d.x)], d.x) }

func (d *draft) limit(i int) int {
	d.RowLower[i], d.RowUpper[i] = d.around(d.activity(i))
	return i
}

func (d *draft) equality(i int) { d.RowLower[i], d.RowUpper[i] = d.activity(i), d.activity(i) }

func (d *draft) enter(j int, rows ...int) {
	for _, i := range rows {
		d.rows[i][j] = d.nonzero()
		d.limit(i)
	}
}

// plants adds what each kind of step looks for, by the step's name.
var plants = map[string]func(d *draft){
	"singletonRow": func(d *draft) { d.row(0); d.row() },
	"fixedColumn":  func(d *draft) { d.Lower[1], d.Upper[1] = d.x[1], d.x[1]; d.column(d.nonzero()) },
	"forcingRow": func(d *draft) {
		i := d.row(0, 1)
		d.rows[i][0], d.rows[i][1], d.Lower[0], d.Upper[1] = 2, -3, d.x[0], d.x[1]
		d.Upper[0], d.Lower[1], d.RowLower[i], d.RowUpper[i] = inf, -inf, -inf, d.activity(i)
	},
	"looseColumn": func(d *draft) {
		j := d.column(0)
		i := d.row(0, 1, j)
		d.rows[i][j], d.Upper[j], d.RowLower[i], d.RowUpper[i] = 2, inf, 7, inf
	},
	"slackColumn": func(d *draft) { d.enter(d.column(d.integer(-1, 1)), 0) },
	"elimination": func(d *draft) {
		j := d.column(d.nonzero())
		d.enter(j, 0, 1)
		d.Lower[j], d.Upper[j] = -inf, inf
		d.equality(d.row(j, 2, 3))
		d.equality(d.row(0, 1))
	},
	"parallelRow": func(d *draft) {
		i := d.row()
		floats.ScaleTo(d.rows[i], d.nonzero(), d.rows[0])
		d.limit(i)
	},
	"parallelColumn": func(d *draft) {
		factor := d.nonzero()
		j := d.column(factor*d.Cost[0] + d.integer(-1, 1))
		for i, row := range d.rows {
			row[j] = factor * row[0]
			d.limit(i)
		}
	},
}

func draw(t *testing.T, seed uint64, plant func(*draft)) *program.Program {
	d := &draft{Rand: corpus.Random(seed)}
	for range 5 {
		d.column(d.integer(-3, 3))
	}
	for range 4 {
		d.row(d.Perm(5)[:3+d.IntN(3)]...)
	}
	plant(d)
	n := len(d.x)
	var err error
	if d.A, err = sparse.FromMatrix(mat.NewDense(len(d.rows), room, slices.Concat(d.rows...)).Slice(0, len(d.rows), 0, n)); err == nil && seed%4 == 0 {
		d.Q, err = sparse.FromTriplets(n, n, []int{1, 1, 4, 4}, []int{1, 4, 1, 4}, []float64{2, -1, -1, 1})
	}
	if err != nil {
		t.Fatal(err)
	}
	return &d.Program
}

func modelOf(p *program.Program) *lp.Model {
	return &lp.Model{Cost: p.Cost, Q: p.Q, A: p.A, RowLower: p.RowLower, RowUpper: p.RowUpper, Lower: p.Lower, Upper: p.Upper}
}

// restored solves the reduction, and restores its answer with no judge to fall back on.
func restored(t *testing.T, p *program.Program, r *presolve.Reduction) *lp.Solution {
	s := &lp.Solution{Ray: program.Scaled(-1, r.Conflict)}
	if s.Status = lp.Infeasible; r.Conflict == nil {
		// Pivoting from a basis gives exact rays, so that any error is the restoration's.
		var err error
		slacks := &lp.Solution{Values: make([]float64, len(r.Cost)), VariableBasis: make([]lp.Place, len(r.Cost)), ConstraintBasis: make([]lp.Place, len(r.RowLower))}
		if s, err = lp.Solve(t.Context(), modelOf(r.Program), &lp.Settings{Presolve: lp.Never, Finish: lp.Always, MaxIters: 1e6, WarmStart: slacks}); err != nil {
			t.Fatal(err)
		}
	}
	found := &lp.Solution{Report: s.Report}
	switch found.Objective = math.NaN(); s.Status {
	case lp.Infeasible:
		found.Ray = withoutDust(program.Scaled(-1, r.PostsolveRay(program.Point{Y: program.Scaled(-1, s.Ray)}).Y))
	case lp.Unbounded:
		found.Status, found.Ray = lp.InfeasibleOrUnbounded, withoutDust(r.PostsolveRay(program.Point{X: s.Ray}).X)
	case lp.Optimal:
		small := program.Point{X: s.Values, Y: program.Scaled(-1, s.Duals)}
		z := r.Postsolve(small)
		if back := r.Presolve(z); !floats.EqualApprox(back.X, small.X, 1e-9) || !floats.EqualApprox(back.Y, small.Y, 1e-9) {
			t.Errorf("%v is carried back to %v", small, back)
		}
		for j, x := range z.X {
			if z.X[j] = min(max(x, p.Lower[j]), p.Upper[j]); math.Abs(z.X[j]-x) > 1e-9 {
				t.Errorf("variable %d is %v, outside its bounds", j, x)
			}
		}
		found.Values, found.Duals, found.ReducedCosts, found.Activities = z.X, withoutDust(program.Scaled(-1, z.Y)), p.ReducedCosts(z), make([]float64, len(z.Y))
		p.A.MulVec(found.Activities, z.X)
		if found.Objective = floats.Dot(p.Cost, z.X); p.Q != nil {
			x := mat.NewVecDense(len(z.X), z.X)
			found.Objective += mat.Inner(x, p.Q, x) / 2
		}
		if got := r.PostsolveObjective(s.Objective); math.Abs(got-found.Objective) > 1e-9*(1+math.Abs(got)) {
			t.Errorf("the objective is brought back as %v, want %v", got, found.Objective)
		}
	default:
		t.Fatalf("the reduction is %v", s.Status)
	}
	return found
}

func withoutDust(v []float64) []float64 {
	for k, e := range v {
		if math.Abs(e) < 1e-10 {
			v[k] = 0
		}
	}
	return v
}

func TestEachReductionIsUndone(t *testing.T) {
	for name, plant := range plants {
		t.Run(name, func(t *testing.T) {
			statuses := map[string]int{}
			for seed := range uint64(600) {
				p := draw(t, seed, plant)
				r, err := presolve.Reduce(t.Context(), p, 0)
				if err != nil {
					t.Fatal(err)
				}
				s := restored(t, p, r)
				if err := verify.Claim(modelOf(p), s, 1e-8); err != nil {
					t.Errorf("seed %d is not %v: %v", seed, s.Status, err)
				}
				if slices.Contains(r.StepNames(), "presolve."+name) {
					statuses[fmt.Sprint(s.Status)]++
				}
			}
			if len(statuses) != 3 {
				t.Errorf("the step was undone only in %v", statuses)
			}
		})
	}
}

// The basis that comes back must be square, and optimal as it stands.
func TestEachReductionBringsBackItsBasis(t *testing.T) {
	solve := func(p *program.Program, basis []program.BasisStatus) (method.Result, int) {
		meter := effort.Unlimited(t.Context())
		return simplex.FromBasis(p, slices.Repeat([]float64{1}, len(p.Cost)+len(p.RowLower)), 1e-6, basis).Advance(meter), meter.Steps
	}
	for name, plant := range plants {
		tried := 0
		for seed := range uint64(3000) {
			p := draw(t, seed, plant)
			r, err := presolve.Reduce(t.Context(), p, int(seed%2)*25)
			if err != nil {
				t.Fatal(err)
			}
			if p.Q != nil || r.Conflict != nil || !slices.Contains(r.StepNames(), "presolve."+name) {
				continue
			}
			small, _ := solve(r.Program, nil)
			if small.Outcome != method.Exact {
				continue
			}
			tried++
			basis := r.PostsolveBasis(small.Basis, small.Point)
			given, pivots := solve(p, basis)
			same := slices.EqualFunc(basis, given.Basis, func(a, b program.BasisStatus) bool { return (a == program.Basic) == (b == program.Basic) })
			if given.Outcome != method.Exact || pivots > 0 || !same {
				t.Errorf("%s, seed %d: after %v the basis %v took %d pivots to %v", name, seed, r.StepNames(), basis, pivots, given.Basis)
			}
		}
		if tried < 100 {
			t.Errorf("%s was tried only %d times", name, tried)
		}
	}
}

func TestAForcingRowIsPromising(t *testing.T) {
	a, _ := sparse.FromMatrix(mat.NewDense(2, 3, []float64{1, 2, 3, 3, -1, 1}))
	for upper, want := range map[float64]bool{0: true, 1: false} {
		p := &program.Program{
			Cost: []float64{1, 1, 1}, A: a, RowLower: []float64{-inf, 0}, RowUpper: []float64{upper, inf}, Lower: make([]float64, 3), Upper: []float64{inf, inf, inf},
		}
		if presolve.Promising(p) != want {
			t.Errorf("a sum of nonnegative terms that is at most %v gives %v", upper, !want)
		}
	}
}

func TestWorkIsLinearAndCanBeCancelled(t *testing.T) {
	// Each link fixes the next, and so changes a row that holds them all.
	const n = 100_000
	var b lp.Builder
	var all []lp.Term
	for j := range n {
		all = append(all, lp.Term{Coefficient: 1, Variable: b.Variable("", 1, 0, float64(min(j, 1)))})
		if j > 0 {
			b.Constraint("", -inf, 0, all[j], lp.Term{Coefficient: -1, Variable: j - 1})
		}
	}
	b.Constraint("", -inf, 5, all...)
	m, err := b.Model()
	if err != nil {
		t.Fatal(err)
	}
	p := &program.Program{Cost: slices.Repeat([]float64{-1}, n), A: m.A, RowLower: m.RowLower, RowUpper: m.RowUpper, Lower: m.Lower, Upper: m.Upper}
	if r, err := presolve.Reduce(t.Context(), p, 0); err != nil || len(r.Cost) != 0 {
		t.Errorf("the budget did not reach the end of the chain: %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := presolve.Reduce(ctx, p, 0); err == nil {
		t.Error("it was not cancelled")
	}
}

func BenchmarkReduce(b *testing.B) {
	for _, e := range corpus.Require(b, "kennington", "large", "energy") {
		b.Run(e.Name, func(b *testing.B) {
			m, _, err := lpio.ReadFile(e.Path)
			if err != nil {
				b.Fatal(err)
			}
			p := &program.Program{Cost: m.Cost, A: m.A, RowLower: m.RowLower, RowUpper: m.RowUpper, Lower: m.Lower, Upper: m.Upper}
			if m.Maximize {
				p.Cost = program.Scaled(-1, m.Cost)
			}
			for b.Loop() {
				r, err := presolve.Reduce(b.Context(), p, 0)
				if err != nil {
					b.Fatal(err)
				}
				b.ReportMetric(100*(1-float64(r.A.NNZ())/float64(m.A.NNZ())), "%removed")
			}
		})
	}
}
