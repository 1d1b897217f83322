// Package pdhg solves convex saddle-point problems by the primal-dual hybrid
// gradient method.
//
// [Solve] is the fast way to an answer. A [Stepper] runs one of the plain methods
// of Lu and Yang's paper (arXiv 2206.12061) a step at a time, and measures its
// IDS. For linear and quadratic programs, package lp adds duals and certificates.
package pdhg

import (
	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/prox"
	"github.com/saddle/saddle/sparse"
)

// Problem is
//
//	min over x, max over y of  F(x) + xᵀQx/2 + ⟨Ax, y⟩ − G(y)
//
// Only A is required. Nothing in a Problem is ever changed.
//
// Where A is a [sparse.CSR] or [sparse.Operator] and both functions are
// [prox.Separable], the matrix product and the prox run as one kernel, and
// [Solve] scales the problem. Anything else takes the same algorithm unfused
// and unscaled.
type Problem struct {
	F, G prox.Function
	A    sparse.Linear
	// Q is symmetric and positive semidefinite, with both triangles stored.
	Q *sparse.CSR
	// X0 and Y0 are where to start. Nil is the point nearest 0 within the bounds.
	X0, Y0 []float64
}

func (p Problem) spec() core.Spec { return core.Spec{F: p.F, G: p.G, A: p.A, Q: p.Q} }
