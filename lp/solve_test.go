package lp_test

import (
	"cmp"
	"context"
	"math"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/internal/testkit/simdtest"
	"github.com/saddle/saddle/internal/testkit/verify"
	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/pdhg"
	"github.com/saddle/saddle/sparse"
)

var inf = math.Inf(1)

// solve solves the model, and checks whatever the solution claims.
func solve(t *testing.T, m *lp.Model, settings lp.Settings) *lp.Solution {
	t.Helper()
	if settings.MaxIters == 0 {
		settings.MaxIters = 2_000_000
	}
	s, err := lp.Solve(t.Context(), m, &settings)
	if err != nil {
		t.Fatal(err)
	}
	claim := map[lp.Stop]func(*lp.Model, *lp.Solution, float64) error{lp.StopEach: verify.Claim, lp.StopNorm: verify.NormClaim}[settings.Stop]
	if err := claim(m, s, cmp.Or(settings.Tol, 1e-6)); err != nil {
		t.Errorf("%v is false: %v", s.Status, err)
	}
	return s
}

func wantOptimum(t *testing.T, s *lp.Solution, want, tol float64) {
	t.Helper()
	if s.Status != lp.Optimal || !(math.Abs(s.Objective-want) <= tol*(1+math.Abs(want))) {
		t.Errorf("%v with the objective %v after %d iterations, want %v", s.Status, s.Objective, s.Iterations, want)
	}
}

// rescale changes the units of every row and column by up to 2^±spread.
func rescale(t *testing.T, m *lp.Model, seed uint64, spread int) {
	t.Helper()
	r := corpus.Random(seed)
	units := func(fields ...[]float64) []float64 {
		unit := make([]float64, len(fields[0]))
		for k := range unit {
			unit[k] = math.Ldexp(1, r.IntN(2*spread+1)-spread)
			fields[0][k], fields[1][k] = fields[0][k]*unit[k], fields[1][k]*unit[k]
		}
		return unit
	}
	rows, cols := units(m.RowLower, m.RowUpper), units(m.Lower, m.Upper)
	for j := range cols {
		m.Cost[j] /= cols[j]
	}
	var is, js []int
	var vs []float64
	m.A.DoNonZero(func(i, j int, v float64) { is, js, vs = append(is, i), append(js, j), append(vs, v*rows[i]/cols[j]) })
	var err error
	if m.A, err = sparse.FromTriplets(len(rows), len(cols), is, js, vs); err != nil {
		t.Fatal(err)
	}
}

func TestPlantedOptimaInAnyUnitsAndSense(t *testing.T) {
	for seed := range uint64(24) {
		m, optimum := corpus.LP(seed, 300)
		rescale(t, m, seed, int(seed%3)*7)
		if m.Maximize = seed%2 == 1; m.Maximize {
			for j := range m.Cost {
				m.Cost[j] = -m.Cost[j]
			}
			optimum = -optimum
		}
		wantOptimum(t, solve(t, m, lp.Settings{Tol: 1e-9, Finish: lp.Never}), optimum, 1e-5)
		wantOptimum(t, solve(t, m, lp.Settings{}), optimum, 1e-9)
	}
}

func term(coefficient float64, variable int) lp.Term {
	return lp.Term{Coefficient: coefficient, Variable: variable}
}

func build(t *testing.T, add func(b *lp.Builder)) *lp.Model {
	t.Helper()
	var b lp.Builder
	add(&b)
	m, err := b.Model()
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestCertificates(t *testing.T) {
	curved, err := sparse.FromTriplets(2, 2, []int{0, 0, 1, 1}, []int{0, 1, 0, 1}, []float64{1, -1, -1, 1})
	if err != nil {
		t.Fatal(err)
	}
	for _, q := range []*sparse.CSR{nil, curved} {
		// Both have the improving ray (1, 1), which Q does not curve.
		for floor, want := range map[float64]pdhg.Status{0: lp.Unbounded, 2: lp.Infeasible} {
			m := build(t, func(b *lp.Builder) {
				x, y := b.Variable("x", -1, 0, inf), b.Variable("y", 0, 0, inf)
				b.Constraint("below", -inf, 1, term(1, x), term(-1, y))
				b.Constraint("above", floor, inf, term(1, x), term(-1, y))
			})
			m.Q = q
			s, check := solve(t, m, lp.Settings{Tol: 1e-6}), m.CheckUnbounded
			if want == lp.Infeasible {
				check = m.CheckInfeasible
			}
			if s.Status != want || check(s.Ray) != nil {
				t.Fatalf("got %v with the ray %v, want %v", s.Status, s.Ray, want)
			}
			for _, wrong := range [][]float64{{0, 0}, {-s.Ray[0], -s.Ray[1]}, {s.Ray[0], 0}, {1}, {math.NaN(), 1}} {
				if check(wrong) == nil {
					t.Errorf("%v proves the model %v", wrong, want)
				}
			}
		}
	}
}

func TestOverflowIsNeverOptimal(t *testing.T) {
	for _, size := range []float64{1e-300, 1e-160, 1e160, 1e300} {
		for place := range 3 {
			v := [3]float64{1, 1, 1}
			v[place] = size
			m := build(t, func(b *lp.Builder) { b.Constraint("", v[0], inf, term(v[1], b.Variable("", v[2], 0, inf))) })
			if s, err := lp.Solve(t.Context(), m, &lp.Settings{MaxIters: 5000}); err == nil {
				if err := verify.Claim(m, s, 1e-6); err != nil || s.Status == lp.Infeasible || s.Status == lp.Unbounded {
					t.Errorf("%v: %v (%v)", v, s.Status, err)
				}
			} else if !strings.Contains(err.Error(), "too large") {
				t.Errorf("%v: %v", v, err)
			}
		}
	}
}

func digest(s *lp.Solution) uint64 {
	return simdtest.Hash(s.Values, s.Duals, s.ReducedCosts, s.Activities, []float64{float64(s.Iterations), s.Objective, s.Gap, s.IDS})
}

func TestSolveHashIsPinned(t *testing.T) {
	simdtest.EachBackend(t, func(t *testing.T) {
		m, _ := corpus.LP(1, 6000)
		rescale(t, m, 1, 6)
		digests := []uint64{digest(solve(t, m, lp.Settings{Tol: 1e-7, Finish: lp.Never})), digest(solve(t, m, lp.Settings{Presolve: lp.Always}))}
		m.Q = chain(t, len(m.Cost))
		if got := digests[0] ^ digests[1] ^ digest(solve(t, m, lp.Settings{})); got != 0x70a7853509faa1ab {
			t.Errorf("the hash is %#x", got)
		}
	})
}

// chain returns the Q that sums the squares of the differences between neighbours.
func chain(t *testing.T, n int) *sparse.CSR {
	return build(t, func(b *lp.Builder) {
		for j := range n {
			if b.Variable("", 0, 0, 0); j > 0 {
				b.Quadratic(1, j, j)
				b.Quadratic(-2, j, j-1)
				b.Quadratic(1, j-1, j-1)
			}
		}
	}).Q
}

func TestSameBitsOnAnyThreadsAtOnce(t *testing.T) {
	m, _ := corpus.LP(1, 100_000)
	before := runtime.NumGoroutine()
	var solves sync.WaitGroup
	digests := make([]uint64, 4)
	for k, threads := range []int{1, 2, 0, 64} {
		solves.Go(func() {
			s, err := lp.Solve(t.Context(), m, &lp.Settings{MaxIters: 70, Threads: threads})
			if err != nil || s.Threads > runtime.GOMAXPROCS(0) || threads == 2 && s.Threads != min(2, runtime.GOMAXPROCS(0), runtime.NumCPU()) {
				t.Errorf("asking for %d threads gives %+v, %v", threads, s.Report, err)
				return
			}
			digests[k] = digest(s)
		})
	}
	if solves.Wait(); len(slices.Compact(digests)) != 1 {
		t.Errorf("the digests differ: %x", digests)
	}
	for tries := 0; runtime.NumGoroutine() > before; tries++ {
		if runtime.Gosched(); tries > 1e8 {
			t.Fatal("goroutines were left behind")
		}
	}
}

func TestIterationsDoNotAllocate(t *testing.T) {
	m, _ := corpus.LP(1, 2000)
	allocations := func(iterations int) float64 {
		return testing.AllocsPerRun(1, func() { _, _ = lp.Solve(t.Context(), m, &lp.Settings{Tol: -1, MaxIters: iterations}) })
	}
	if few, many := allocations(100), allocations(3000); many > few+20 {
		t.Errorf("%v allocations for 100 iterations, and %v for 3000", few, many)
	}
}

func TestLimitsKeepTheBestPoint(t *testing.T) {
	m, _ := corpus.LP(1, 2000)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	best := inf
	s, err := lp.Solve(ctx, m, &lp.Settings{Tol: 1e-12, Finish: lp.Never, Progress: func(p pdhg.Progress) {
		if best = min(best, p.WorstError); p.Iterations > 200 {
			cancel()
		}
	}})
	if err != nil || s.Status != lp.Interrupted || s.WorstError != best || !(s.IDS > 0) {
		t.Fatalf("%+v, %v; the best error was %v", s.Report, err, best)
	}
	if s.Status = lp.Optimal; verify.Claim(m, s, best) != nil || verify.Claim(m, s, best/2) == nil {
		t.Error("the point does not have the residuals that were reported")
	}
	if s := solve(t, m, lp.Settings{Tol: -1, TimeLimit: 1}); s.Status != lp.TimeLimit {
		t.Errorf("a time limit gives %v", s.Status)
	}
	if s := solve(t, m, lp.Settings{MaxIters: 5}); s.Status != lp.IterationLimit || s.Iterations != 5 {
		t.Errorf("an iteration limit gives %+v", s.Report)
	}
}

func TestWarmStartMatchesByName(t *testing.T) {
	model := func(names ...string) *lp.Model {
		return build(t, func(b *lp.Builder) {
			for _, name := range names {
				weight := float64(len(name))
				b.Constraint(name, weight, inf, term(1, b.Variable(name, weight, 0, inf)))
			}
		})
	}
	cold := solve(t, model("a", "bb", "ccc"), lp.Settings{Tol: 1e-9})
	warm := solve(t, model("ccc", "a"), lp.Settings{Tol: 1e-6, WarmStart: cold})
	if wantOptimum(t, warm, 10, 1e-6); warm.Iterations != 0 {
		t.Errorf("%d iterations from the optimum", warm.Iterations)
	}
	wantOptimum(t, solve(t, model("dddd", "a"), lp.Settings{Tol: 1e-8, WarmStart: cold}), 17, 1e-6)
	if _, err := lp.Solve(t.Context(), model("z"), &lp.Settings{WarmStart: cold}); err == nil {
		t.Error("a warm start for another model was accepted")
	}
}

func TestBadModelsAreErrors(t *testing.T) {
	for want, spoil := range map[string]func(*lp.Model, *lp.Settings){
		"no matrix":               func(m *lp.Model, _ *lp.Settings) { m.A = nil },
		"Lower has 1 entries":     func(m *lp.Model, _ *lp.Settings) { m.Lower = m.Lower[:1] },
		"Cost of variable 2 is +": func(m *lp.Model, _ *lp.Settings) { m.Cost[2] = inf },
		"RowUpper of constraint":  func(m *lp.Model, _ *lp.Settings) { m.RowUpper[0] = math.NaN() },
		"names":                   func(m *lp.Model, _ *lp.Settings) { m.VariableNames = []string{"x"} },
		"tolerance":               func(_ *lp.Model, s *lp.Settings) { s.Tol = math.NaN() },
		"stopping test":           func(_ *lp.Model, s *lp.Settings) { s.Stop = 7 },
		"Auto, Always or Never":   func(_ *lp.Model, s *lp.Settings) { s.Finish = 7 },
		"ranging needs":           func(_ *lp.Model, s *lp.Settings) { s.Finish, s.Ranging = lp.Never, true },
		"threads":                 func(_ *lp.Model, s *lp.Settings) { s.Threads = -1 },
	} {
		m, _ := corpus.LP(1, 100)
		var settings lp.Settings
		spoil(m, &settings)
		if _, err := lp.Solve(t.Context(), m, &settings); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
