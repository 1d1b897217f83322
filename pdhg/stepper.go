package pdhg

import (
	"context"
	"fmt"
	"math"

	"github.com/saddle/saddle/ids"
	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/internal/engine/lanczos"
	"github.com/saddle/saddle/internal/engine/metric"
)

// Method is one of the paper's algorithms. Each has its own matrix P, with
// P(z − z⁺) ∈ F(z⁺), and never raises the IDS that is measured in that P.
type Method int

const (
	// PDHG is Algorithm 1. It needs τσ‖A‖² + τ‖Q‖ < 1.
	PDHG Method = iota
	// PPM is the proximal point method, Algorithm 3, with P = diag(I/τ, I/σ).
	// Any steps will do.
	PPM
	// LinearizedADMM is Algorithm 4, which is PDHG with σ = 1/λ.
	LinearizedADMM
	// ADMM is Algorithm 5, with P = [I/τ, −Aᵀ; −A, τAAᵀ]. Any τ will do, and σ is
	// not used.
	ADMM
)

// StepSettings configures a [Stepper]. The zero value, like nil, gives PDHG at
// the paper's step.
type StepSettings struct {
	Method Method
	// Tau and Sigma are the steps of x and y. A zero Tau means 1/(2‖A‖), or with Q
	// half the longest valid step. A zero Sigma means Tau.
	Tau, Sigma float64
	// AGD measures the IDS of PDHG and linearized ADMM by the paper's Algorithm 2,
	// in place of the much faster dual sweeps.
	AGD bool
	// Threads is as in [Settings].
	Threads int
}

// Stepper runs a plain method on the unscaled problem, a step at a time. It is
// for one goroutine at a time.
type Stepper struct {
	p          *core.Problem
	method     method
	inspector  *core.Inspector
	tau, sigma float64
}

type method interface {
	step(ctx context.Context) error
	// point returns the iterate with its products.
	point() *core.Point
	ids(ctx context.Context) (ids.Value, error)
}

// NewStepper returns a stepper at the problem's starting point. Close it when
// done. The problem's data must not change until then.
func NewStepper(ctx context.Context, problem Problem, settings *StepSettings) (*Stepper, error) {
	if settings == nil {
		settings = &StepSettings{}
	}
	if settings.Threads < 0 {
		return nil, fmt.Errorf("pdhg: the number of threads %d is negative", settings.Threads)
	}
	p, err := core.New(ctx, problem.spec(), settings.Threads)
	if err != nil {
		return nil, fmt.Errorf("pdhg: %w", err)
	}
	s := &Stepper{p: p, inspector: core.NewInspector(p), tau: settings.Tau, sigma: settings.Sigma}
	if err := s.start(ctx, problem, settings); err != nil {
		p.Close()
		return nil, fmt.Errorf("pdhg: %w", err)
	}
	return s, nil
}

func (s *Stepper) start(ctx context.Context, problem Problem, settings *StepSettings) error {
	z := s.p.NewPoint()
	if err := s.p.Start(&z, problem.X0, problem.Y0); err != nil {
		return err
	}
	s.p.Multiply(&z)
	norms, err := s.p.Norms(ctx, lanczos.Precise)
	if err != nil {
		return err
	}
	if s.tau == 0 {
		s.tau = norms.DefaultStep()
	}
	if s.sigma == 0 {
		s.sigma = s.tau
	}
	inner := implicit{p: s.p, problem: problem, z: z, tau: s.tau, threads: settings.Threads}
	switch settings.Method {
	case PDHG, LinearizedADMM:
		if err := norms.CheckSteps(s.tau, s.sigma); err != nil {
			return err
		}
		s.method = newPlain(s.p, z, metric.New(s.p, norms, s.tau, s.sigma), s.tau, s.sigma, settings.AGD)
		return nil
	case PPM:
		s.method = &proximalPoint{inner, s.sigma, metric.New(s.p, core.Norms{}, s.tau, s.sigma)}
	case ADMM:
		s.method = &admm{implicit: inner}
	default:
		return fmt.Errorf("there is no method %d", settings.Method)
	}
	return core.Norms{}.CheckSteps(s.tau, s.sigma)
}

// Close stops the stepper's threads.
func (s *Stepper) Close() { s.p.Close() }

// Steps returns τ and σ.
func (s *Stepper) Steps() (tau, sigma float64) { return s.tau, s.sigma }

// Step moves to the next iterate. PPM and ADMM solve an inner problem for it with
// [Solve], at a tolerance of 1e-13. If that fails or ctx is done, Step returns an
// error and does not move.
func (s *Stepper) Step(ctx context.Context) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	return s.method.step(ctx)
}

// Point returns a copy of the iterate.
func (s *Stepper) Point() (x, y []float64) {
	z := s.method.point()
	return s.p.X.Export(z.X), s.p.Y.Export(z.Y)
}

// IDS measures the iterate in the method's own metric. That of ADMM takes an
// inner problem, which ctx can cancel, and may be +Inf at the start.
func (s *Stepper) IDS(ctx context.Context) (ids.Value, error) { return s.method.ids(ctx) }

// KKTSquared returns the sum of the squares of the primal violation, the dual
// violation, and the positive part of primal minus dual objective. It is NaN
// unless the problem is an LP or QP, with F [prox.Linear] and G [prox.Support].
func (s *Stepper) KKTSquared() float64 {
	if s.inspector == nil {
		return math.NaN()
	}
	k := s.inspector.KKT(s.method.point())
	gap := max(k.Primal-k.Dual, 0)
	return float64(k.PrimalViolation*k.PrimalViolation) + float64(k.DualViolation*k.DualViolation) + float64(gap*gap)
}
