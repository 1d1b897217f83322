package lp_test

import (
	"context"
	"errors"
	"math"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"testing"

	"github.com/saddle/saddle/internal/machine/memory"
	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/pdhg"
	"github.com/saddle/saddle/sparse"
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

// Under a cap on memory a solve gives an answer or an error, and does not crash. The test runs itself under one.
func TestMemoryIsGuarded(t *testing.T) {
	const capped = "SADDLE_TEST_CAPPED"
	if testing.Short() || runtime.GOOS != "linux" {
		t.Skip("needs ulimit -v, and a gigabyte")
	}
	if os.Getenv(capped) == "" {
		child := exec.Command("sh", "-c", `ulimit -v 2500000 && exec "$0" -test.run TestMemoryIsGuarded`, os.Args[0])
		child.Env = append(os.Environ(), capped+"=1", "GOMAXPROCS=2")
		if out, err := child.CombinedOutput(); err != nil {
			t.Errorf("%v: %.1000s", err, out)
		}
		return
	}
	const n = 3000
	starts, columns, values := make([]int, n+1), make([]int, n*n), make([]float64, n*n)
	for k := range values {
		starts[k/n+1], columns[k], values[k] = k+1, k%n, 1/float64(1+max(k/n-k%n, k%n-k/n))
	}
	dense := &lp.Model{Cost: slices.Repeat([]float64{-1}, n), Lower: make([]float64, n), Upper: slices.Repeat([]float64{1}, n)}
	dense.Q, _ = sparse.NewCSR(n, n, starts, columns, values)
	dense.A, _ = sparse.NewCSR(0, n, []int{0}, nil, nil)
	// Leave about 100 MB, and then more each time.
	var ballast [][]byte
	for memory.Check(100<<20) == nil {
		ballast = append(ballast, make([]byte, 32<<20))
	}
	var refused, solved bool
	for ; len(ballast) > 0 && !solved; ballast = ballast[:max(len(ballast)-3, 0)] {
		clear(ballast[len(ballast):cap(ballast)])
		_, err := lp.Solve(t.Context(), dense, &lp.Settings{Method: lp.MethodInterior, MaxIters: 1, NoIDS: true})
		if _, short := errors.AsType[*memory.Error](err); err != nil && !short {
			t.Fatal(err)
		}
		refused, solved = refused || err != nil, err == nil
	}
	if !refused || !solved {
		t.Errorf("refused: %v, and then solved: %v", refused, solved)
	}
}
