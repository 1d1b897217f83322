package pdhg

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/saddle/saddle/ids"
	"github.com/saddle/saddle/prox"
	"github.com/saddle/saddle/sparse"
)

// admm is Algorithm 5:
//
//	x⁺ = prox_τf(x − τAᵀy)
//	y⁺ minimises g(y⁺) − ⟨y⁺, A(2x⁺ − x)⟩ + τ‖Aᵀ(y⁺ − y)‖²/2
//
// Its P = BᵀB/τ, with B = [I, −τAᵀ], is singular. Any Q counts as part of f.
type admm struct {
	implicit
	// witness is u = B(z_previous − z)/τ, which is feasible in the problem that
	// defines IDS. It is nil at the start.
	witness []float64
}

func (m *admm) step(ctx context.Context) error {
	a := m.problem.A
	x, y := m.iterate()
	pull := make([]float64, len(x))
	a.MulTransVec(pull, y)
	target := sum(1, x, -m.tau, pull)
	next, err := m.prox(ctx, target)
	if err != nil {
		return err
	}
	// The problem of y⁺ is the dual of that of prox_τ(g*∘A), at this centre.
	centre := sum(2, next, -1, target)
	result, err := m.solve(ctx, Problem{F: tether(nil, centre, m.tau), A: a, G: m.problem.G, X0: next, Y0: y})
	if err != nil {
		return err
	}
	a.MulTransVec(pull, result.Y)
	m.witness = sum(1/m.tau, sum(1, target, -1, next), 1, pull)
	m.moveTo(next, result.Y)
	return nil
}

// prox returns the prox of τ(f + xᵀQx/2) at v.
func (m *admm) prox(ctx context.Context, v []float64) ([]float64, error) {
	if m.problem.Q == nil {
		next := make([]float64, len(v))
		orZero(m.problem.F).Prox(next, v, m.tau)
		return next, nil
	}
	noRows, err := sparse.NewCSR(0, len(v), []int{0}, nil, nil)
	if err != nil {
		return nil, err
	}
	result, err := m.solve(ctx, Problem{F: tether(m.problem.F, v, m.tau), A: noRows, Q: m.problem.Q, X0: v})
	if err != nil {
		return nil, err
	}
	return result.X, nil
}

// The problem that defines IDS is feasible only to within the tolerance of the
// step, so it is solved less tightly, and not for ever.
const (
	admmTol   = 1e-10
	admmIters = 20_000
)

// ids is taken over F(z) ∩ range(P). That is the least τ‖u‖² with u ∈ F_x and
// −τAu ∈ F_y, a strongly convex QP.
func (m *admm) ids(ctx context.Context) (ids.Value, error) {
	f, separableF := orZero(m.problem.F).(prox.Separable)
	g, separableG := orZero(m.problem.G).(prox.Separable)
	if !separableF || !separableG {
		return ids.Value{}, errors.New("pdhg: the IDS of ADMM needs F and G to be prox.Separable")
	}
	x, y := m.iterate()
	gradient, activity := make([]float64, len(x)), m.p.Y.Export(m.z.Activity)
	m.problem.A.MulTransVec(gradient, y)
	if q := m.problem.Q; q != nil {
		curvature := make([]float64, len(x))
		q.MulVec(curvature, x)
		gradient = sum(1, gradient, 1, curvature)
	}
	fLo, fHi := subgradients(f, x)
	gLo, gHi := subgradients(g, y)
	box := prox.Separable{Quadratic: []float64{1}, Lower: sum(1, fLo, 1, gradient), Upper: sum(1, fHi, 1, gradient)}
	limits := prox.Support(sum(1/m.tau, activity, -1/m.tau, gHi), sum(1/m.tau, activity, -1/m.tau, gLo))
	if inDomain := box.Validate(len(x)) == nil && limits.Validate(len(y)) == nil; !inDomain {
		return ids.Value{Lower: math.Inf(1), Upper: math.Inf(1)}, nil
	}

	result, err := Solve(ctx, Problem{F: box, A: m.problem.A, G: limits, X0: m.witness},
		&Settings{Tol: admmTol, MaxIters: admmIters, Threads: m.threads})
	if err = errors.Join(err, ctx.Err()); err != nil {
		return ids.Value{}, err
	}
	value := ids.Value{Upper: math.Inf(1), Iterations: result.Iterations}
	if result.Status == Optimal {
		value.Upper = m.tau * dot(result.X, result.X)
	} else if m.witness != nil {
		value.Upper = m.tau * dot(m.witness, m.witness)
	}
	value.Lower = min(max(2*m.tau*dualValue(box, m.problem.A, limits, result.Y), 0), value.Upper)
	return value, nil
}

// subgradients returns the ends of ∂h(at), coordinate by coordinate.
func subgradients(h prox.Separable, at []float64) (lo, hi []float64) {
	lo, hi = slices.Repeat([]float64{math.Inf(-1)}, len(at)), slices.Repeat([]float64{math.Inf(1)}, len(at))
	h.NearestSubgradient(lo, lo, at)
	h.NearestSubgradient(hi, hi, at)
	return lo, hi
}

// dualValue returns the least ‖u‖²/2 + ⟨Au, y⟩ − limits(y) over u in the box.
func dualValue(box prox.Separable, a sparse.Linear, limits prox.Separable, y []float64) float64 {
	total := 0.0
	pull := make([]float64, len(box.Lower))
	a.MulTransVec(pull, y)
	for j, p := range pull {
		u := min(max(-p, box.Lower[j]), box.Upper[j])
		total += float64(u * (float64(u/2) + p))
	}
	for i, t := range y {
		if t < 0 {
			total -= float64(t * limits.Left[i])
		} else if t > 0 {
			total -= float64(t * limits.Right[i])
		}
	}
	return total
}

// sum returns alpha·x + beta·y. Unlike gonum's, it and dot round alike on every
// machine.
func sum(alpha float64, x []float64, beta float64, y []float64) []float64 {
	out := make([]float64, len(x))
	for i := range out {
		out[i] = float64(alpha*x[i]) + float64(beta*y[i])
	}
	return out
}

func dot(x, y []float64) float64 {
	total := 0.0
	for i := range x {
		total += float64(x[i] * y[i])
	}
	return total
}
