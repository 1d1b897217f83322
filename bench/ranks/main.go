// Ranks times a step on a generated LP: on all the ranks of an MPI job, and in turn on rank 0 alone.
// Build it with -tags mpi, and run it under mpirun. It prints the median seconds of each.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"slices"
	"time"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/engine/halpern"
	"github.com/saddle/saddle/internal/engine/run"
	"github.com/saddle/saddle/internal/machine/ranks"
	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/internal/testkit/mesh"
	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/lp/mpi"
	"github.com/saddle/saddle/prox"
)

func main() {
	nonzeros := flag.Int("nonzeros", 50_000_000, "the size of the LP")
	flag.Parse()
	world, err := mpi.Join()
	check(err)
	m, _ := corpus.LP(1, *nonzeros)
	g := ranks.New(world)
	solvers := []*halpern.Solver{prepared(mesh.Part(m, world), g)}
	if g.Rank() == 0 {
		solvers = append(solvers, prepared(m, nil))
	}
	const rounds, steps = 25, 4
	var times [2][]float64
	for range rounds {
		for k, s := range solvers {
			began := time.Now()
			s.Advance(steps)
			times[k] = append(times[k], time.Since(began).Seconds()/steps)
		}
		g.Sum(0) // the others wait for rank 0
	}
	if g.Rank() == 0 {
		fmt.Println(slices.Sorted(slices.Values(times[0]))[rounds/2], slices.Sorted(slices.Values(times[1]))[rounds/2])
	}
	check(world.Close())
}

func prepared(m *lp.Model, g *ranks.Group) *halpern.Solver {
	r, err := run.Begin(context.Background(), run.Options{Threads: 1, Ranks: g})
	check(err)
	s, err := r.SetUp(run.Task{Recipe: halpern.Recipe{Geometric: true}, Spec: core.Spec{
		F: prox.Linear(m.Cost, m.Lower, m.Upper), G: prox.Support(m.RowLower, m.RowUpper), A: m.A,
		Spread: core.Spread{Ranks: g, Columns: g.Cuts(len(m.Cost))},
	}})
	check(err)
	s.Advance(1)
	return s
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
