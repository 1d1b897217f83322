package lp_test

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/lp"
)

// shortRows builds an LP of which presolve removes much. Its numbers are random, so it has one optimal basis.
func shortRows(b *lp.Builder, seed uint64) {
	const rows, columns = 60, 90
	r := corpus.Random(seed)
	x := corpus.Vector(r, columns)
	for _, v := range x {
		b.Variable("", corpus.Uniform(r), v-2+corpus.Uniform(r), v+2+corpus.Uniform(r))
	}
	for i := range rows {
		terms, activity := []lp.Term{term(1, i)}, x[i]
		for _, j := range r.Perm(columns - i - 1)[:r.IntN(4)] {
			terms = append(terms, term(corpus.Uniform(r), i+1+j))
			activity += terms[len(terms)-1].Coefficient * x[i+1+j]
		}
		slack := float64(r.IntN(2)) * (1 + corpus.Uniform(r))
		b.Constraint("", activity-slack, activity+slack/2, terms...)
	}
}

var presolvedMethods = []lp.Method{lp.MethodAuto, lp.MethodPDHG, lp.MethodSimplex, lp.MethodInterior}

func TestRangesAndWarmStartsAreTheSameThroughPresolve(t *testing.T) {
	near := func(a, b float64) bool { return a == b || math.Abs(a-b) <= 1e-7*(1+math.Abs(a)) }
	sameRange := func(a, b lp.Range) bool { return near(a.Lower, b.Lower) && near(a.Upper, b.Upper) }
	for seed := range uint64(10) {
		m := build(t, func(b *lp.Builder) { shortRows(b, seed) })
		want := solve(t, m, lp.Settings{Presolve: lp.Never, Ranging: true})
		edited := *m
		edited.Cost = slices.Concat(m.Cost[:80], corpus.Vector(corpus.Random(seed), 10))
		wantWarm := solve(t, &edited, lp.Settings{WarmStart: want})
		for _, method := range presolvedMethods {
			got := solve(t, m, lp.Settings{Method: method, Presolve: lp.Always, Ranging: true})
			if got.Presolved == nil || got.Presolved.Rows > 45 {
				t.Fatalf("seed %d: presolve has left %v", seed, got.Presolved)
			}
			if !slices.Equal(got.VariableBasis, want.VariableBasis) || !slices.Equal(got.ConstraintBasis, want.ConstraintBasis) {
				t.Errorf("seed %d, %v: the bases differ", seed, method)
			}
			if !slices.EqualFunc(slices.Concat(got.CostRanges, got.LimitRanges), slices.Concat(want.CostRanges, want.LimitRanges), sameRange) {
				t.Errorf("seed %d, %v: the ranges differ", seed, method)
			}
			if warm := solve(t, &edited, lp.Settings{WarmStart: got}); warm.Pivots != wantWarm.Pivots || !near(warm.Objective, wantWarm.Objective) {
				t.Errorf("seed %d, %v: a warm start takes %d pivots, want %d", seed, method, warm.Pivots, wantWarm.Pivots)
			}
		}
	}
}

func TestAConflictIsTheSameThroughPresolve(t *testing.T) {
	for seed := range uint64(10) {
		// The one conflict runs through two equalities and a bound that is a row, which presolve removes.
		m := build(t, func(b *lp.Builder) {
			shortRows(b, seed)
			u, v, w, z := b.Variable("", 1, 0, inf), b.Variable("", 0, -inf, inf), b.Variable("", 0, -inf, inf), b.Variable("", 1, 0, 3)
			b.Constraint("", 5, inf, term(1, u))
			b.Constraint("", 0, 0, term(2, u), term(-1, v))
			b.Constraint("", 1, 1, term(1, w), term(-1, v))
			b.Constraint("", -inf, 7, term(1, w), term(-1, z))
		})
		want := &lp.Conflict{Constraints: []int{60, 61, 62, 63}, Variables: []int{93}, AtLower: []bool{false}, Irreducible: true}
		for _, method := range presolvedMethods {
			for _, presolve := range []lp.When{lp.Always, lp.Never} {
				if got := solve(t, m, lp.Settings{Method: method, Presolve: presolve}); !reflect.DeepEqual(got.Conflict, want) {
					t.Errorf("seed %d, %v, presolve %v: got %+v", seed, method, presolve, got.Conflict)
				}
			}
		}
	}
}

// A network's rows add up to 0, but only to rounding once they are in decimal units. Beside flows of 1e9 that looks like a conflict.
func TestHugeFlowsEndOnAVertex(t *testing.T) {
	const nodes = 30
	for seed := range uint64(40) {
		r := corpus.Random(seed)
		m := build(t, func(b *lp.Builder) {
			var rows [nodes][]lp.Term
			var supplies [nodes]float64
			for arc := range 3 * nodes {
				from, to, flow := arc%nodes, (arc+1+r.IntN(nodes-1))%nodes, float64(r.IntN(9))
				j := b.Variable("", float64(r.IntN(12)-2), 0, []float64{10, 1e9, 1e9}[r.IntN(3)])
				rows[from], rows[to] = append(rows[from], term(1, j)), append(rows[to], term(-1, j))
				supplies[from], supplies[to] = supplies[from]+flow, supplies[to]-flow
			}
			for i, terms := range rows {
				unit := math.Pow10(-r.IntN(3))
				for k := range terms {
					terms[k].Coefficient *= unit
				}
				b.Constraint("", unit*supplies[i], unit*supplies[i], terms...)
			}
		})
		for _, presolve := range []lp.When{lp.Always, lp.Never} {
			s, err := lp.Solve(t.Context(), m, &lp.Settings{Presolve: presolve})
			if err != nil || s.Status != lp.Optimal || s.Finish != lp.Vertex || s.Pivots > 2000 {
				t.Errorf("seed %d, presolve %v: %v, %v %q after %d pivots", seed, presolve, err, s.Status, s.Finish, s.Pivots)
			}
		}
	}
}

// As 0.1 is not exact, a ray needs a trace of the first row. The conflict does not.
func TestAConflictHasNoRowThatOnlyMendsRounding(t *testing.T) {
	m := build(t, func(b *lp.Builder) {
		x, y, z := b.Variable("", 0, 0, 1), b.Variable("", 0, -inf, inf), b.Variable("", 0, -1, 1)
		b.Constraint("", 0, 0, term(0.1, y), term(-1, b.Variable("", 0, 0, 1000)))
		b.Constraint("", -inf, 0, term(1000, x), term(0.1, y), term(-1000, z))
		b.Constraint("", 0, inf, term(1, y), term(-10000, z))
		b.Constraint("", 5, inf, term(100, x))
	})
	if c := solve(t, m, lp.Settings{Presolve: lp.Never}).Conflict; !c.Irreducible || !slices.Equal(c.Constraints, []int{1, 2, 3}) {
		t.Errorf("got %+v", c)
	}
}
