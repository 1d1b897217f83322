package interior_test

import (
	"math"
	"testing"

	"github.com/saddle/saddle/lp/internal/interior"
	"github.com/saddle/saddle/lp/internal/kkt"
	"github.com/saddle/saddle/lp/internal/method"
	"github.com/saddle/saddle/lp/internal/methodtest"
	"github.com/saddle/saddle/lp/internal/oracle"
	"github.com/saddle/saddle/lp/internal/program"
	"github.com/saddle/saddle/sparse"
)

// A budget of 1 is less than any factorisation, and the method must get on all the same.
func TestItAgreesWithTheOracle(t *testing.T) {
	var optimal, stuck int
	methodtest.Each(t, oracle.Plain, 600, false, func(c methodtest.Case) {
		m := interior.New(c.Judge, kkt.New(c.Program, 1), c.Scaling(), 1e-8)
		switch r := methodtest.Run(t, m, 1, 400); r.Outcome {
		case method.Converged:
			optimal++
			c.WantOptimum(t, r.Point, 1e-6)
		case method.Ray:
			c.WantRay(t, r.Point)
		case method.Stuck:
			stuck++
		default:
			t.Errorf("seed %d does not end", c.Seed)
		}
	})
	if optimal < 100 || stuck > 15 {
		t.Errorf("%d are optimal and %d stuck", optimal, stuck)
	}
}

// The driver asks for more if the judge refuses a point. That must end, even where the error is exactly 0.
func TestItDoesNotConvergeForEver(t *testing.T) {
	a, _ := sparse.FromTriplets(1, 1, []int{0}, []int{0}, []float64{1})
	p := &program.Program{Cost: []float64{0}, A: a, RowLower: []float64{0}, RowUpper: []float64{0}, Lower: []float64{math.Inf(-1)}, Upper: []float64{math.Inf(1)}}
	m := interior.New(methodtest.NewJudge(t, p, false), kkt.New(p, 1), []float64{1, 1}, 1e-8)
	for range 20 {
		if methodtest.Run(t, m, 1, 400).Outcome == method.Stuck {
			return
		}
	}
	t.Error("it is still converging")
}
