package prox

import (
	"fmt"
	"math"
	"slices"

	"github.com/saddle/saddle/internal/machine/groups"
)

// Grouped is a separable function that also confines some groups of coordinates, each to a cone or a ball. The groups must
// not overlap. On them the separable function may only have a slope, with Left equal to Right.
//
// As g, a [PolarCone] with the slopes b asks for Ax − b to lie in a [Cone]. A [Ball] of radius r adds
// r·‖Ax − b‖₂ to the objective. A projection sums squares, so a group's length must be 0 or lie between 1e-150 and 1e150.
type Grouped struct {
	Separable Separable
	Groups    []Group
}

// A Set is what a group must lie in.
type Set int

const (
	// Cone is the second-order cone, t₀ ≥ ‖(t₁, t₂, …)‖₂.
	Cone Set = groups.Cone
	// PolarCone is −t₀ ≥ ‖(t₁, t₂, …)‖₂.
	PolarCone Set = groups.PolarCone
	// Ball is ‖t‖₂ ≤ Radius.
	Ball Set = groups.Ball
	// ExponentialCone is the closure of t₀ ≥ t₁·exp(t₂/t₁), with t₁ > 0. Its groups have the Size 3.
	ExponentialCone Set = groups.ExponentialCone
	// PolarExponentialCone is the closure of −t₀ ≥ t₂·exp(t₁/t₂ − 1), with t₂ > 0.
	PolarExponentialCone Set = groups.PolarExponentialCone
)

// A Group is Size neighbouring coordinates from First on, or Count such groups in a row.
type Group struct {
	Set         Set
	First, Size int
	// Count is 1 if it is 0.
	Count int
	// Interleaved puts the first coordinates of all those groups first, then their second, and so on.
	Interleaved bool
	// Radius is that of a [Ball], and must be positive.
	Radius float64
}

// Validate returns an error unless h is a convex function of n coordinates, as [Grouped] describes.
func (h Grouped) Validate(n int) error {
	if err := h.Separable.Validate(n); err != nil {
		return err
	}
	f, taken := h.Separable.family(), make([]bool, n)
	for k, g := range h.Groups {
		count := max(g.Count, 1)
		switch {
		case g.Set < Cone || g.Set > PolarExponentialCone:
			return fmt.Errorf("prox: group %d has no set", k)
		case g.Set >= ExponentialCone && g.Size != 3:
			return fmt.Errorf("prox: group %d is in an exponential cone, and has %d coordinates, want 3", k, g.Size)
		case g.Set == Ball && !(g.Radius > 0 && g.Radius <= math.MaxFloat64):
			return fmt.Errorf("prox: group %d has the radius %v, want a positive one", k, g.Radius)
		case g.First < 0 || g.Size < 1 || g.Count < 0 || g.Size > (n-g.First)/count:
			return fmt.Errorf("prox: group %d is not within the %d coordinates", k, n)
		}
		for i := g.First; i < g.First+count*g.Size; i++ {
			if taken[i] {
				return fmt.Errorf("prox: coordinate %d is in two groups", i)
			}
			if f.Curvature(i) != 0 || f.Left(i) != f.Right(i) || !math.IsInf(f.Lower(i), -1) || !math.IsInf(f.Upper(i), 1) {
				return fmt.Errorf("prox: coordinate %d is in a group, and so may only have one slope", i)
			}
			taken[i] = true
		}
	}
	return nil
}

// plan panics unless h is valid.
func (h Grouped) plan(n int) *groups.Plan {
	if err := h.Validate(n); err != nil {
		panic(err)
	}
	return groups.New(h.Groups, n, nil)
}

// Prox implements [Function]. It panics unless h is valid for the length of v. It checks and sorts the groups on
// each call, which a solve does only once.
func (h Grouped) Prox(dst, v []float64, step float64) {
	plan := h.plan(len(v))
	h.Separable.Prox(dst, v, step)
	plan.Project(dst)
}

// NearestSubgradient implements [Function], and panics as Prox does. A point within 1e-12 of the boundary of a set,
// relatively, counts as on it.
func (h Grouped) NearestSubgradient(dst, v, at []float64) {
	plan, rest := h.plan(len(v)), slices.Clone(v)
	h.Separable.NearestSubgradient(dst, v, at)
	for i, slope := range dst {
		rest[i] -= slope
	}
	plan.AddNormals(dst, rest, at)
}
