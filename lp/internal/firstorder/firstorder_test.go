package firstorder_test

import (
	"testing"

	"github.com/saddle/saddle/lp/internal/firstorder"
	"github.com/saddle/saddle/lp/internal/method"
	"github.com/saddle/saddle/lp/internal/methodtest"
	"github.com/saddle/saddle/lp/internal/oracle"
	"github.com/saddle/saddle/lp/internal/program"
)

func TestItAgreesWithTheOracle(t *testing.T) {
	methodtest.Each(t, oracle.Plain, 300, true, func(c methodtest.Case) {
		m, err := firstorder.New(t.Context(), c.Judge, program.Point{}, true)
		if err != nil {
			t.Fatal(err)
		}
		switch r := methodtest.Run(t, m, 1, 5000); r.Outcome {
		case method.Converged:
			c.WantOptimum(t, r.Point, 1e-4)
		case method.Ray:
			c.WantRay(t, r.Point)
		default:
			t.Errorf("seed %d ends with the outcome %d", c.Seed, r.Outcome)
		}
	})
}
