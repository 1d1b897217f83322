package oracle

import (
	"math/rand/v2"

	"github.com/saddle/saddle/internal/machine/exact"
	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/lp"
	"github.com/saddle/saddle/pdhg"
)

// PlantExponentials is [PlantCones] with exponential cones and their duals, on variables and on rows. Some of its models
// have second-order cones too.
func PlantExponentials(seed uint64, status pdhg.Status) (m *lp.Model, optimum float64) {
	return plantCones(seed, status, drawExponential)
}

func drawExponential(r *rand.Rand, k int) lp.Cone {
	switch kind := r.IntN(3); {
	case k == 1 || kind == 0:
		return lp.Cone{Size: 3, Exponential: true, Dual: r.IntN(2) == 0}
	case kind == 1:
		return drawSecondOrder(r, k)
	}
	return lp.Cone{Size: 1}
}

// exponentialPair is [pair] for an exponential cone or its dual. The boundary has the rays (exp ρ, 1, ρ), whose
// normals are (exp −ρ, ρ − 1, −1), and a flat face, whose normal is (0, 1, 0).
func exponentialPair(r *rand.Rand, c lp.Cone) (v, dual []float64) {
	rho := 2 * corpus.Uniform(r)
	s, t := 1+corpus.Uniform(r)/2, 1+corpus.Uniform(r)/2
	v = []float64{s * exact.Exp(rho), s, s * rho}
	dual = []float64{t * exact.Exp(-rho), t * (rho - 1), -t}
	switch r.IntN(8) {
	case 0, 1:
		v[0] *= 2
		clear(dual)
	case 2, 3:
		dual[0] *= 2
		clear(v)
	case 4:
		v, dual = []float64{v[0], 0, -s}, []float64{0, t, 0}
	}
	if c.Dual {
		return dual, v
	}
	return v, dual
}
