package lp_test

import (
	"errors"
	"os"
	"os/exec"
	"slices"
	"testing"

	"golang.org/x/sys/unix"

	"github.com/saddle/saddle/internal/machine/memory"
	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/sparse"
)

// Under a cap on memory a solve gives an answer or an error, and does not crash. The test runs itself under one.
func TestMemoryIsGuarded(t *testing.T) {
	const capped = "SADDLE_TEST_CAPPED"
	if testing.Short() {
		t.Skip("needs a gigabyte")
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
	// Leave about 100 MB, and then more each time. The ballast is mapped apart from the heap, which keeps its address space.
	var ballast [][]byte
	for memory.Check(100<<20) == nil {
		block, err := unix.Mmap(-1, 0, 96<<20, unix.PROT_NONE, unix.MAP_ANON|unix.MAP_PRIVATE)
		if err != nil {
			t.Fatal(err)
		}
		ballast = append(ballast, block)
	}
	var refused, solved bool
	for k := 0; k < len(ballast) && !solved; k++ {
		if err := unix.Munmap(ballast[k]); err != nil {
			t.Fatal(err)
		}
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
