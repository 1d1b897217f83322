package bench

import (
	"fmt"
	"math"
	"runtime"
	"testing"

	"github.com/saddle/saddle/internal/testkit/benchkit"
	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/lp"
)

// BenchmarkExponentialGrowth solves a program at one and at ten times the size. Its factors grow only as it does, so
// it fails if the time or the memory for each cone grows much. The time has room for a larger cache and a few more steps.
func BenchmarkExponentialGrowth(b *testing.B) {
	const small, mostTime, mostMemory = 5000, 3, 1.5
	var first costPerCone
	for _, cones := range []int{small, 10 * small} {
		b.Run(fmt.Sprint(cones), func(b *testing.B) {
			cost := solveEntropy(b, cones)
			b.ReportMetric(cost.nanoseconds, "ns/cone")
			b.ReportMetric(cost.bytes, "B/cone")
			if first == (costPerCone{}) {
				first = cost
			}
			if cost.nanoseconds > mostTime*first.nanoseconds || cost.bytes > mostMemory*first.bytes {
				b.Errorf("each cone costs %+v, and in the small program %+v", cost, first)
			}
		})
	}
}

// A costPerCone is that of a whole solve. Its bytes are all that are allocated, which bounds their peak.
type costPerCone struct{ nanoseconds, bytes float64 }

func solveEntropy(b *testing.B, cones int) costPerCone {
	m, optimum := entropyProgram(b, cones)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for b.Loop() {
		s, err := lp.Solve(b.Context(), m, &lp.Settings{Threads: 1, NoIDS: true})
		benchkit.Check(b, err)
		if s.Status != lp.Optimal || math.Abs(s.Objective-optimum) > 1e-5*math.Abs(optimum) {
			b.Fatalf("it is %v at %v, want %v", s.Status, s.Objective, optimum)
		}
	}
	runtime.ReadMemStats(&after)
	solved := float64(b.N * cones)
	return costPerCone{float64(b.Elapsed().Nanoseconds()) / solved, float64(after.TotalAlloc-before.TotalAlloc) / solved}
}

// entropyProgram minimises Σ x·log(x) subject to Ax = b, and returns the optimum. One row of A is the total, and each
// other weighs a few neighbours. It plants the multipliers y, from which x = exp(Aᵀy − 1).
func entropyProgram(b *testing.B, cones int) (m *lp.Model, optimum float64) {
	const width, stride = 8, 4
	r, inf := corpus.Random(1), math.Inf(1)
	var builder lp.Builder
	rows := make([][]lp.Term, 1)
	for j := range cones {
		rows[0] = append(rows[0], lp.Term{Coefficient: 1, Variable: builder.Variable("", 0, -inf, inf)})
		if j >= width && j%stride == 0 {
			var window []lp.Term
			for k, weight := range corpus.Vector(r, width) {
				window = append(window, lp.Term{Coefficient: weight, Variable: j - k})
			}
			rows = append(rows, window)
		}
	}
	pulls := make([]float64, cones)
	for _, row := range rows {
		y := corpus.Uniform(r)
		for _, t := range row {
			pulls[t.Variable] += t.Coefficient * y
		}
	}
	for _, row := range rows {
		limit := 0.0
		for _, t := range row {
			limit += t.Coefficient * math.Exp(pulls[t.Variable]-1)
		}
		builder.Constraint("", limit, limit, row...)
	}
	for j, pull := range pulls {
		x := lp.Term{Coefficient: 1, Variable: j}
		entropy := lp.Term{Coefficient: 1, Variable: builder.Variable("", -1, -inf, inf)}
		builder.ExponentialCone("", lp.Affine{Constant: 1}, lp.Affine{Terms: []lp.Term{x}}, lp.Affine{Terms: []lp.Term{entropy}})
		optimum += (pull - 1) * math.Exp(pull-1)
	}
	m, err := builder.Model()
	benchkit.Check(b, err)
	return m, optimum
}
