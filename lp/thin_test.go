package lp_test

import (
	"math"
	"testing"

	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/lp"
)

// cappedPortfolio returns the model of the greatest return, for weights that add up to 1 and a volatility of at most (1 + room) times
// the least. The assets are independent, so the frontier is a hyperbola, which gives the optimum.
func cappedPortfolio(t *testing.T, seed uint64, room float64) (m *lp.Model, optimum float64) {
	r := corpus.Random(seed)
	var b lp.Builder
	var total []lp.Term
	var risks []lp.Affine
	var ones, mixed, returns float64 // the products of 1 and the means, under the inverse of the covariance
	for range 2 + r.IntN(40) {
		mean, deviation := 0.1+corpus.Uniform(r)/10, 0.3+corpus.Uniform(r)/5
		j := b.Variable("", mean, -inf, inf)
		total, risks = append(total, term(1, j)), append(risks, lp.Affine{Terms: []lp.Term{term(deviation, j)}})
		precision := 1 / (deviation * deviation)
		ones, mixed, returns = ones+precision, mixed+mean*precision, returns+mean*mean*precision
	}
	b.Constraint("", 1, 1, total...)
	b.Cone("", lp.Affine{Constant: (1 + room) / math.Sqrt(ones)}, risks...)
	b.Maximize()
	m, err := b.Model()
	if err != nil {
		t.Fatal(err)
	}
	return m, mixed/ones + math.Sqrt(room*(2+room)/ones*(returns-mixed*mixed/ones))
}

// At the least volatility there is one feasible point, and no multipliers are large enough to be optimal.
func TestAPortfolioAtItsLeastVolatility(t *testing.T) {
	n := uint64(30)
	if testing.Short() {
		t.Skip("some stall, which is slow under emulation")
	}
	for _, room := range []float64{1e-4, 1e-6, 1e-8, 1e-10, 1e-12, 0} {
		solved := uint64(0)
		for seed := range n {
			m, optimum := cappedPortfolio(t, seed, room)
			s := solveCones(t, m, lp.Settings{MaxIters: 2000, NoIDS: true})
			if s.Status != lp.IterationLimit {
				wantOptimum(t, s, optimum, 1e-4)
				solved++
			}
		}
		if solved < n && room >= 1e-8 || 4*solved < 3*n {
			t.Errorf("with a room of %g, %d of %d are solved", room, solved, n)
		}
	}
}
