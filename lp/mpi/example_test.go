package mpi_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"slices"

	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/lp/mpi"
	"github.com/saddle/saddle/sparse"
)

// cover returns a rank's part of: minimise the sum of x around a ring, where x[i] + x[i+1] ≥ 1.
func cover(n, rank, size int) (*lp.Model, error) {
	lo, hi := n*rank/size, n*(rank+1)/size
	var rows, columns []int
	for i := lo; i < hi; i++ {
		rows, columns = append(rows, i-lo, i-lo), append(columns, i, (i+1)%n)
	}
	all := func(v float64) []float64 { return slices.Repeat([]float64{v}, hi-lo) }
	a, err := sparse.FromTriplets(hi-lo, n, rows, columns, slices.Concat(all(1), all(1)))
	return &lp.Model{A: a, RowLower: all(1), RowUpper: all(math.Inf(1)), Cost: all(1), Lower: all(0), Upper: all(1)}, err
}

// Each rank makes its own rows. Build with -tags mpi, and run under mpirun.
func Example() {
	world, err := mpi.Join()
	if err != nil {
		log.Fatal(err)
	}
	part, err := cover(1001, world.Rank(), world.Size())
	if err != nil {
		log.Fatal(err)
	}
	solution, err := lp.SolvePart(context.Background(), world, part, nil)
	if err != nil {
		log.Fatal(err)
	}
	if world.Rank() == 0 {
		fmt.Printf("%v at %.1f on %d ranks\n", solution.Status, solution.Objective, world.Size())
	}
	if err := world.Close(); err != nil {
		log.Fatal(err)
	}
}
