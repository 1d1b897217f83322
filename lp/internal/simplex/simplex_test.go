package simplex_test

import (
	"testing"

	"github.com/saddle/saddle/internal/engine/effort"
	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/lp/internal/method"
	"github.com/saddle/saddle/lp/internal/methodtest"
	"github.com/saddle/saddle/lp/internal/oracle"
	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/lp/internal/simplex"
)

func solve(t *testing.T, c methodtest.Case, s *simplex.Solver) {
	t.Helper()
	switch r := methodtest.Run(t, s, 50, 1e4); r.Outcome {
	case method.Exact:
		c.WantOptimum(t, r.Point, 1e-12)
	case method.Ray:
		c.WantRay(t, r.Point)
	default:
		t.Errorf("seed %d ends with the outcome %d", c.Seed, r.Outcome)
	}
}

func TestAColdStartAndACrossoverAgreeWithTheOracle(t *testing.T) {
	for twist, draws := range map[oracle.Twist]uint64{oracle.Plain: 600, oracle.Degenerate: 60} {
		methodtest.Each(t, twist, draws, false, func(c methodtest.Case) {
			if c.Q != nil {
				return
			}
			solve(t, c, simplex.FromBasis(c.Program, c.Scaling(), 1e-6, nil))
			r := corpus.Random(c.Seed)
			solve(t, c, simplex.FromPoint(c.Program, c.Scaling(), 1e-6, program.Point{X: corpus.Vector(r, len(c.Cost)), Y: corpus.Vector(r, len(c.RowLower))}))
		})
	}
}

func TestAnOptimalBasisNeedsNoPivot(t *testing.T) {
	methodtest.Each(t, oracle.Degenerate, 20, false, func(c methodtest.Case) {
		cold := simplex.FromBasis(c.Program, c.Scaling(), 1e-6, nil)
		solve(t, c, cold)
		warm, meter := simplex.FromBasis(c.Program, c.Scaling(), 1e-6, cold.Basis()), effort.Unlimited(t.Context())
		if outcome := warm.Advance(meter).Outcome; outcome != method.Exact || meter.Steps > 0 {
			t.Errorf("seed %d: the outcome %d after %d pivots", c.Seed, outcome, meter.Steps)
		}
	})
}
