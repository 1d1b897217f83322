package terms

import (
	"math"
	"slices"
	"testing"

	"github.com/saddle/saddle/internal/engine/convex"
	"github.com/saddle/saddle/internal/engine/lanczos"
	"github.com/saddle/saddle/internal/machine/blocks"
	"github.com/saddle/saddle/internal/machine/team"
	"github.com/saddle/saddle/internal/testkit/corpus"
	"github.com/saddle/saddle/operators"
	"github.com/saddle/saddle/sparse"
)

// stepsNorm returns the largest eigenvalue of T·Σ ωᵢAᵢᵀSᵢAᵢ, by the operators' own products. Steps are valid if that is at most 1.
func stepsNorm(t *testing.T, given []Term, s *steps, side *blocks.Side) float64 {
	root := s.columns.Map(math.Sqrt)
	largest, err := lanczos.Largest(t.Context(), side, func(dst, x []float64) {
		scaled, back := make([]float64, len(x)), make([]float64, len(x))
		for j := range x {
			dst[j], scaled[j] = 0, root.At(j)*x[j]
		}
		for k, term := range given {
			rows, _ := term.A.Dims()
			y := make([]float64, rows)
			term.A.MulVec(y, scaled)
			for i := range y {
				y[i] *= s.weights[k].omega * s.rows[k].At(i)
			}
			term.A.MulTransVec(back, y)
			for j := range back {
				dst[j] += root.At(j) * back[j]
			}
		}
	}, lanczos.Goal{Tol: 1e-6, MaxSteps: 200})
	if err != nil {
		t.Fatal(err)
	}
	return largest
}

func TestJointStepsAreValidAndLongerWhereTermsDiffer(t *testing.T) {
	const side = 48
	shape, square := []int{side, side}, []int{3, 3}
	for name, c := range map[string]struct {
		a     sparse.Linear
		least float64 // relief
	}{
		"blur":      {operators.Convolution(slices.Repeat([]float64{1e6}, 9), square, shape), 0.4},
		"motion":    {operators.Convolution([]float64{1, 0, 0, 0, 1, 0, 0, 0, 1}, square, shape), 0},
		"Laplacian": {operators.Convolution([]float64{0, 1, 0, 1, -4, 1, 0, 1, 0}, square, shape), 0},
		"matrix":    {corpus.Matrix(corpus.Random(1), 300, side*side, 40), 0},
	} {
		given := []Term{{A: c.a}, {A: operators.Gradient(shape...)}}
		m, err := newModel(&Problem{F: convex.Function{}, Terms: given})
		if err != nil {
			t.Fatal(err)
		}
		s, err := newSteps(t.Context(), m)
		if err != nil {
			t.Fatal(err)
		}
		alone := team.New(1)
		it, columns := newStepper[float32](m, s, alone), blocks.NewSide(alone, m.x.n)
		it.start(make([]float64, m.x.n), make([]float64, m.y.n))
		if s.joint, err = newJoint(t.Context(), s, it, columns); err != nil || c.least > 0 && (s.joint == nil || s.joint.relief < c.least) {
			t.Fatalf("%s: %v, with %+v; want a relief of %v", name, err, s.joint, c.least)
		}
		for _, factor := range []float64{0.1, 0.6, 1, 2, 10} {
			s.weights[0].omega, s.weights[1].omega = factor/mean(s.loads[0]), 1/mean(s.loads[1])
			if s.renew(); stepsNorm(t, given, s, columns) > 1 {
				t.Errorf("%s, at %v times the even weight: the steps have a norm of %v", name, factor, stepsNorm(t, given, s, columns))
			}
		}
	}
}
