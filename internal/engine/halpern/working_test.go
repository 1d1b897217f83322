package halpern_test

import (
	"slices"
	"testing"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/engine/halpern"
	"github.com/saddle/saddle/internal/machine/layout"
	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/internal/testkit/simdtest"
	"github.com/saddle/saddle/prox"
)

// auditor checks that no working set outlives the values at which it holds the rest.
type auditor struct {
	t                   *testing.T
	set                 layout.Order
	held, last          [2][]float64 // x and y: when the set was made, and at the last check
	made, kept, patched int
}

func (a *auditor) Assess(s *halpern.Solver) halpern.Verdict {
	if s.Patched() {
		a.patched++
	}
	switch x, y := s.Working(); {
	case x == nil:
	case slices.Equal(slices.Concat(x, y), a.set):
		a.kept++
		for side, part := range []layout.Order{x, y} {
			for _, i := range part {
				a.held[side][i] = a.last[side][i]
			}
			if !slices.Equal(a.held[side], a.last[side]) {
				a.t.Fatalf("iteration %d: a held coordinate has moved", s.Iterations)
			}
		}
	default:
		a.set, a.held = slices.Concat(x, y), a.last
		a.made++
	}
	a.last = [2][]float64{slices.Clone(s.Point.X), slices.Clone(s.Point.Y)}
	return halpern.Verdict{}
}

// worked runs an LP in which nine variables in ten lie between 0 and width.
func worked(t *testing.T, width float64, threads int) (*halpern.Solver, *auditor) {
	const rows, cols = 1000, 10_000
	r := corpus.Random(1)
	a, cost, limits := corpus.Matrix(r, rows, cols, 30), corpus.Vector(r, cols), make([]float64, rows)
	f := prox.Separable{Left: cost, Right: cost, Lower: make([]float64, cols), Upper: slices.Repeat([]float64{width}, cols)}
	feasible := make([]float64, cols)
	for j := range cost {
		if cost[j]++; j%10 == 0 {
			feasible[j], f.Upper[j] = 1, 10
		}
	}
	a.MulVec(limits, feasible)
	p, err := core.New(t.Context(), core.Spec{A: a, F: f, G: prox.Separable{Left: limits, Right: limits}}, threads)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(p.Close)
	s, err := halpern.New(p, nil, nil)
	if err == nil {
		err = s.Prepare(t.Context(), halpern.Recipe{})
	}
	if err != nil {
		t.Fatal(err)
	}
	judge := &auditor{t: t}
	s.Run(t.Context(), judge, 2500)
	return s, judge
}

func TestWorkingSetsAreNeverStale(t *testing.T) {
	// One step crosses the narrow box, and so leaves a variable at rest on its other bound.
	for _, width := range []float64{1, 0x1p-40} {
		if _, audit := worked(t, width, 1); audit.made < 2 || audit.kept < 2 || width == 1 && audit.patched < 2 {
			t.Errorf("width %v: %d working sets were made, %d kept and %d patched, which tests too little", width, audit.made, audit.kept, audit.patched)
		}
	}
}

func TestWorkingSetHashIsPinned(t *testing.T) {
	for _, threads := range []int{1, 2} {
		s, _ := worked(t, 1, threads)
		if got := simdtest.Hash(s.Point.X, s.Point.Y); got != 0xa308ec041611c393 {
			t.Errorf("on %d threads the hash is %#x", threads, got)
		}
	}
}

func TestStepsAndChecksDoNotAllocateOnceWarm(t *testing.T) {
	s, _ := worked(t, 1, 1)
	if x, _ := s.Working(); x == nil {
		t.Fatal("there is no working set")
	}
	if n := testing.AllocsPerRun(1, func() { s.Advance(100) }); n != 0 {
		t.Errorf("%v allocations in steps", n)
	}
	if n := testing.AllocsPerRun(10, func() { s.Repack(t.Context()) }); n != 0 {
		t.Errorf("%v allocations in a repacking", n)
	}
}

func TestTheWholeProblemIsPackedOnlyOnceThatWouldHavePaid(t *testing.T) {
	for _, c := range []struct {
		steps       float64
		least, want []float64
	}{
		{16, []float64{0.9, 0.2, 0.1, 0.1, 0.1, 0.1}, []float64{0, 0.2, 0.1, 0.1, 0.1, 0.1}},
		{16, []float64{1, 1, 1, 1, 1, 0.9, 0.1}, []float64{0, 0, 0, 0, 1, 1, 0.1}},
		{100, []float64{0.9, 0.9, 0.9, 0.5}, []float64{0.9, 1, 1, 0.5}},
	} {
		if got := halpern.Plans(c.steps, c.least...); !slices.Equal(got, c.want) {
			t.Errorf("%v steps a check: the shares are %v, want %v", c.steps, got, c.want)
		}
	}
}

func TestASetIsKeptUntilItsPatchHasCostAFreshOne(t *testing.T) {
	// A fresh set costs 7.5 steps, and a patch of 1% wastes 0.575 at each check.
	for patch, want := range map[float64]int{0: 1000, 0.01: 12, 0.1: 0} {
		if got := halpern.Lifetime(patch); got != want {
			t.Errorf("a set with a patch of %v lasts %d checks, want %d", patch, got, want)
		}
	}
}
