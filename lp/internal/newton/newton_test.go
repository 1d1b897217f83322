package newton_test

import (
	"testing"

	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/lp/internal/kkt"
	"github.com/saddle/saddle/lp/internal/method"
	"github.com/saddle/saddle/lp/internal/methodtest"
	"github.com/saddle/saddle/lp/internal/newton"
	"github.com/saddle/saddle/lp/internal/oracle"
	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/pdhg"
)

func TestItFindsTheActiveSetFromAnywhere(t *testing.T) {
	solved := 0
	methodtest.Each(t, oracle.Plain, 1200, false, func(c methodtest.Case) {
		if c.Q == nil || c.Status != pdhg.Optimal {
			return
		}
		start := program.Point{X: corpus.Vector(corpus.Random(c.Seed), len(c.Cost)), Y: make([]float64, len(c.RowLower))}
		m := newton.New(c.Judge, kkt.New(c.Program, 1), c.Scaling(), start, 1)
		r := methodtest.Run(t, m, 1e5, 100)
		if r.Outcome != method.Exact {
			t.Fatalf("seed %d ends with the outcome %d", c.Seed, r.Outcome)
		}
		c.WantOptimum(t, r.Point, 1e-10)
		solved++
	})
	if solved < 50 {
		t.Errorf("only %d QPs were drawn", solved)
	}
}
