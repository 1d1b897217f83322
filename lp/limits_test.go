package lp_test

import (
	"context"
	"math"
	"testing"

	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/pdhg"
)

// strip returns an infeasible network, of so many nodes in two rows. More is asked for at one end than can leave the other.
func strip(nodes int) *lp.Model {
	var b lp.Builder
	terms := make([][]lp.Term, nodes)
	for from := range nodes {
		for _, to := range []int{from ^ 1, from + 2} {
			if to < nodes {
				j := b.Variable("", 1, 0, math.Inf(1))
				terms[from], terms[to] = append(terms[from], term(-1, j)), append(terms[to], term(1, j))
			}
		}
	}
	for node, own := range terms {
		demand := map[int]float64{0: -1, nodes - 1: 2}[node]
		b.Constraint("", demand, demand, own...)
	}
	m, _ := b.Model()
	return m
}

// Each stage reports progress as it works, and so can be cancelled from there. After that it may not report again.
func TestCancellationEndsEveryMethod(t *testing.T) {
	m, _ := corpus.LP(1, 30_000)
	for _, model := range []*lp.Model{m, strip(4000)} {
		for _, method := range []lp.Method{lp.MethodPDHG, lp.MethodSimplex, lp.MethodInterior} {
			ctx, cancel := context.WithCancel(t.Context())
			reports := 0
			s, err := lp.Solve(ctx, model, &lp.Settings{Method: method, Presolve: lp.Never, NoIDS: true, Progress: func(pdhg.Progress) {
				reports++
				cancel()
			}})
			cancel()
			if err != nil || s.Status != lp.Interrupted && model == m || reports < 1 || reports > 2 {
				t.Errorf("%v: %v and %v, after %d reports", method, err, s.Status, reports)
			}
		}
	}
}
