package lp_test

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/internal/testkit/mesh"
	"github.com/saddle/saddle/internal/testkit/simdtest"
	"github.com/saddle/saddle/internal/testkit/verify"
	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/lp/internal/oracle"
	"github.com/saddle/saddle/pdhg"
	"github.com/saddle/saddle/sparse"
)

// solveParts solves even parts of the model, and checks whatever their joined solution claims.
// Each rank may change its own settings.
func solveParts(t *testing.T, m *lp.Model, size int, settings lp.Settings, change func(rank int, own *lp.Settings)) (*lp.Solution, []*lp.Solution) {
	t.Helper()
	settings.Threads = 1
	parts := mesh.Run(size, func(link lp.Link) *lp.Solution {
		own := settings
		if change != nil {
			change(link.Rank(), &own)
		}
		s, err := lp.SolvePart(t.Context(), link, mesh.Part(m, link), &own)
		if err != nil {
			t.Error(err)
		}
		return s
	})
	if slices.Contains(parts, nil) {
		t.FailNow()
	}
	whole := mesh.Join(parts)
	for rank, part := range parts {
		if got, want := fmt.Sprint(part.Status, part.Progress), fmt.Sprint(whole.Status, whole.Progress); got != want {
			t.Errorf("rank %d reports %s, and rank 0 %s", rank, got, want)
		}
	}
	if err := verify.Claim(m, whole, cmp.Or(settings.Tol, 1e-6)); err != nil {
		t.Errorf("%v on %d ranks is false: %v", whole.Status, size, err)
	}
	return whole, parts
}

func TestRanksFindPlantedOptimaAndRepeatBitForBit(t *testing.T) {
	m, optimum := corpus.LP(2, map[bool]int{false: 10_000, true: 300}[testing.Short()])
	rescale(t, m, 2, 5)
	m.Constant = 7
	for size := 1; size <= 4; size++ {
		s, parts := solveParts(t, m, size, lp.Settings{}, nil)
		wantOptimum(t, s, optimum+7, 1e-4)
		if want := (lp.Whole{Size: lp.Size{Rows: len(m.RowLower), Columns: len(m.Cost), Nonzeros: m.A.NNZ()}, Ranks: size}); *s.Whole != want {
			t.Errorf("the whole is %+v, want %+v", *s.Whole, want)
		}
		if again, _ := solveParts(t, m, size, lp.Settings{}, nil); digest(again) != digest(s) {
			t.Errorf("a run on %d ranks does not repeat", size)
		}
		if size == 1 && digest(s) != digest(solve(t, m, alone)) {
			t.Error("one rank differs from one process")
		}
		if warm, _ := solveParts(t, m, size, lp.Settings{}, func(rank int, own *lp.Settings) { own.WarmStart = parts[rank] }); warm.Iterations != 0 {
			t.Errorf("%d ranks take %d iterations from the optimum", size, warm.Iterations)
		}
	}
}

func TestRanksHashIsPinned(t *testing.T) {
	simdtest.EachBackend(t, func(t *testing.T) {
		m, _ := corpus.LP(1, 9000)
		if s, _ := solveParts(t, m, 3, lp.Settings{Tol: 1e-4}, nil); digest(s) != 0x6ba2f7258a7661b3 {
			t.Errorf("the hash is %#x", digest(s))
		}
	})
}

// These have so few rows and columns that some ranks get none.
func TestRanksAgainstTheOracle(t *testing.T) {
	seen := map[string]int{}
	// Ranks do not look for nearly parallel columns, so on the fits they claim only the tolerance.
	twists := []oracle.Twist{oracle.Plain, oracle.HugeLimit, oracle.HugePenalty, oracle.Rescaled, oracle.Uneven}
	for seed := range *draws / map[bool]uint64{false: 3, true: 30}[testing.Short()] {
		twist := twists[seed%uint64(len(twists))]
		c := oracle.Draw(seed, twist)
		if coupled(c.Model.Q) {
			continue
		}
		s, _ := solveParts(t, c.Model, 2+int(seed%3), lp.Settings{MaxIters: map[bool]int{false: 5000, true: 1_000_000}[c.Idle]}, nil)
		outcome := compare(c, twist, s)
		if seen[outcome]++; outcome == "false" || outcome == "unsolved" && c.Idle {
			t.Errorf("seed %d: %v with the objective %v, want %+v", seed, s.Status, s.Objective, c.Answer)
		}
	}
	for _, status := range []pdhg.Status{lp.Optimal, lp.Infeasible, lp.Unbounded} {
		if seen[status.String()] == 0 {
			t.Errorf("no model was %v: %v", status, seen)
		}
	}
}

func coupled(q *sparse.CSR) (found bool) {
	if q != nil {
		q.DoNonZero(func(i, j int, _ float64) { found = found || i != j })
	}
	return found
}

func TestRanksSolveDiagonalQPs(t *testing.T) {
	m, _ := corpus.LP(3, 3000)
	m.Q = build(t, func(b *lp.Builder) {
		for j := range m.Cost {
			if b.Variable("", 0, 0, 0); j%3 == 0 && j < len(m.Cost)/2 { // the last rank has none
				b.Quadratic(float64(1+j%7), j, j)
			}
		}
	}).Q
	s, _ := solveParts(t, m, 3, lp.Settings{Tol: 1e-8}, nil)
	wantOptimum(t, s, solve(t, m, lp.Settings{}).Objective, 1e-6)
}

func TestRanksOnTheCorpus(t *testing.T) {
	sample := map[string][]string{"kennington": nil, "energy": {"genx-3", "tulipa-1", "spineopt"}, "infeasible": {"bg", "box", "ex7", "itest", "woodinfe", "mondou"}}
	for set, prefixes := range sample {
		t.Run(set, func(t *testing.T) {
			t.Parallel()
			for k, e := range corpus.Require(t, set) {
				if prefixes != nil && !slices.ContainsFunc(prefixes, func(p string) bool { return strings.HasPrefix(e.Name, p) }) {
					continue
				}
				if e.Number("nonzeros") > 100_000 && !*everySize {
					continue
				}
				m := read(t, e)
				for size := 1; size <= 4; size++ {
					if size != 2+k%3 && !*everySize {
						continue
					}
					s, _ := solveParts(t, m, size, lp.Settings{MaxIters: 500_000}, nil)
					if t.Logf("%s on %d ranks: %d iterations", e.Name, size, s.Iterations); e.Fields["status"] == "optimal" {
						wantOptimum(t, s, e.Number("objective"), 1e-4)
					} else if s.Status.String() != e.Fields["status"] {
						t.Errorf("%s is %v on %d ranks", e.Name, s.Status, size)
					}
				}
			}
		})
	}
}

func TestALimitOnOneRankStopsAll(t *testing.T) {
	m, _ := corpus.LP(1, 20_000)
	for _, limit := range []time.Duration{1, 20 * time.Millisecond} {
		s, _ := solveParts(t, m, 3, lp.Settings{Tol: -1}, func(rank int, own *lp.Settings) {
			if rank == 1 {
				own.TimeLimit = limit
			}
		})
		if s.Status != lp.TimeLimit {
			t.Errorf("a limit of %v gives %v", limit, s.Status)
		}
	}
	s := mesh.Join(mesh.Run(3, func(link lp.Link) *lp.Solution {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		settings := lp.Settings{Tol: -1}
		if link.Rank() == 2 {
			settings.Progress = func(p pdhg.Progress) {
				if p.Iterations > 200 {
					cancel()
				}
			}
		}
		s, _ := lp.SolvePart(ctx, link, mesh.Part(m, link), &settings)
		return s
	}))
	if s.Status != lp.Interrupted || s.Iterations > 300 {
		t.Fatalf("a cancellation gives %+v", s.Report)
	}
	if s.Status = lp.Optimal; verify.Claim(m, s, s.WorstError) != nil || verify.Claim(m, s, s.WorstError/2) == nil {
		t.Error("the point does not have the residuals that were reported")
	}
}

func TestAnErrorOnOneRankEndsAll(t *testing.T) {
	for want, spoil := range map[string]func(*lp.Model, *lp.Settings){
		"no matrix":        func(m *lp.Model, _ *lp.Settings) { m.A = nil },
		"Cost of variable": func(m *lp.Model, _ *lp.Settings) { m.Cost[2] = inf },
		"all the columns":  func(m *lp.Model, _ *lp.Settings) { m.A = mesh.Block(m.A, 0, len(m.RowLower), 0, 5) },
		"for a 30×60":      func(m *lp.Model, _ *lp.Settings) { m.Cost, m.Lower, m.Upper = nil, nil, nil },
		"must be diagonal": func(m *lp.Model, _ *lp.Settings) { m.Q = chain(t, len(m.Cost)) },
		"differ in":        func(m *lp.Model, _ *lp.Settings) { m.Maximize = true },
		"one process":      func(_ *lp.Model, s *lp.Settings) { s.Finish = lp.Always },
		"threads":          func(_ *lp.Model, s *lp.Settings) { s.Threads = -1 },
		"warm start":       func(_ *lp.Model, s *lp.Settings) { s.WarmStart = &lp.Solution{Values: []float64{1}} },
	} {
		m, _ := corpus.LP(1, 300)
		for rank, err := range mesh.Run(3, func(link lp.Link) error {
			part, settings := mesh.Part(m, link), lp.Settings{}
			if link.Rank() == 1 {
				spoil(part, &settings)
			}
			_, err := lp.SolvePart(t.Context(), link, part, &settings)
			return err
		}) {
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("rank %d got %v, want %q", rank, err, want)
			}
		}
	}
}
