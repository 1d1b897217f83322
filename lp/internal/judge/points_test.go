package judge_test

import (
	"slices"
	"testing"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/lp/internal/judge"
	"github.com/saddle/saddle/lp/internal/program"
)

// bothSides maps a multiple of an edge to whether that is under the edge. The upper one leaves room for equilibration,
// which can change the size of a part by √2.
var bothSides = map[float64]bool{0.8: true, 1.5: false}

// Each of the following returns a point that is optimal but for one flaw of the size δ.

// brokenRow has x − y above a limit, with y at a given size. A second row has a limit that can blind the norm test.
func brokenRow(limit, size, otherLimit float64) func(float64) claim {
	return func(δ float64) claim {
		p := model(vec{0, 0, 0}, vec{-inf, 1, -1, 0, limit}, vec{-inf, 0, 0, 1, otherLimit})
		return claim{p, vec{size + limit + δ, size, 0}, vec{0, 0}}
	}
}

// brokenCost has a reduced cost on a free variable. A second variable has a cost that can blind the norm test.
func brokenCost(cost, otherCost float64) func(float64) claim {
	return func(δ float64) claim {
		return claim{withBounds(model(vec{cost, otherCost}, vec{0, 1, 0, 0}), 1, 0, inf), vec{0, 0}, vec{δ - cost}}
	}
}

// openGap minimises x − y down to a limit, with y at a given size, and stops short.
func openGap(limit, size float64) func(float64) claim {
	return func(δ float64) claim {
		return claim{model(vec{1, -1}, vec{limit, 1, -1, inf}), vec{size + limit + δ, size}, vec{-1}}
	}
}

// farBound has a reduced cost that a bound of 1e9 multiplies into the dual objective.
func farBound(δ float64) claim {
	return claim{withBounds(model(vec{1}, vec{0, 1, 0}), 0, -1e9, 1e9), vec{0}, vec{δ - 1}}
}

// offBound minimises x between 0 and 1, and stops short. The objective has the size 1, and the optimum is 0.
func offBound(δ float64) claim {
	return claim{withBounds(model(vec{1}, vec{-inf, 1, 1}), 0, 0, inf), vec{δ}, vec{0}}
}

var (
	normTest = judge.Config{Tol: tol}
	slack    = judge.Config{Tol: tol, Each: true, DualSlack: 10}
)

// A pointEdge gives the largest flaw that one rule of docs/methods/optimal.md allows.
type pointEdge struct {
	name   string
	config judge.Config
	source judge.Source
	edge   float64
	flawed func(δ float64) claim
}

// These rules hold on several ranks too.
var plainEdges = []pointEdge{
	{"a row is held to its own limit", each, judge.Proposal, tol * (1 + 999), brokenRow(999, 0, 1e9)},
	{"a limit of 0 has a floor of 1", each, judge.Proposal, tol, brokenRow(0, 5, 1e9)},
	{"a tiny part has a floor of ten times its size", each, judge.Iterate, tol * (10e-9 + 1e-9), brokenRow(1e-9, 0, 1)},
	{"a part is as large as its values", each, judge.Proposal, tol * 10e-3, brokenRow(1e-9, 1e-3, 1)},
	{"a row is forgiven its rounding", each, judge.Proposal, 1e-14 * 2e12, brokenRow(0, 1e12, 1e9)},
	{"a row takes its size from the next", each, judge.Proposal, tol * 10e-9, func(δ float64) claim {
		p := model(vec{0, 0, 0}, vec{-inf, 1, -1, 0, 0}, vec{-inf, 0, 1, 0, 1e-9}, vec{-inf, 0, 0, 1, 1})
		return claim{p, vec{δ, 0, 0}, vec{0, 0, 0}}
	}},
	{"the largest limit caps every floor", each, judge.Proposal, tol * 10e-9, func(δ float64) claim {
		return claim{model(vec{0, 0}, vec{-inf, 1, 0, 0}, vec{-inf, 0, 1, 1e-9}), vec{δ, 0}, vec{0, 0}}
	}},
	{"large values lift that cap", each, judge.Proposal, tol, brokenRow(0, 5, 1e-9)},
	{"a constant row keeps the floor of 1", each, judge.Proposal, tol, func(δ float64) claim {
		return claim{withBounds(model(vec{0, 0}, vec{-inf, 1, 0, 0}, vec{-inf, 0, 1, 1e9}), 0, δ, δ), vec{δ, 0}, vec{0, 0}}
	}},

	{"a reduced cost is held to its own cost", each, judge.Proposal, tol * (1 + 3), brokenCost(3, 1e9)},
	{"a tiny objective has its own unit", each, judge.Proposal, tol * (1e-9 + 1e-9), brokenCost(1e-9, 0)},
	{"a part with tiny costs has a lower floor", each, judge.Proposal, tol * (10e-9 + 1e-9), brokenCost(1e-9, 1)},

	{"the gap is held to both objectives", each, judge.Proposal, tol * (1 + 2 + 2), openGap(2, 0)},
	{"the gap of a tiny model has a lower floor", each, judge.Proposal, tol * (10e-9 + 2e-9), openGap(1e-9, 0)},
	{"the terms of the gap may cancel by 30", each, judge.Proposal, 30 * tol / 2000, func(δ float64) claim {
		return claim{model(vec{1000, -1000}, vec{1, 1, 0, 1}, vec{1, 0, 1, 1}), vec{1 + δ, 1 + δ}, vec{-1000, 1000}}
	}},

	{"an iterate's gap is forgiven no rounding", each, judge.Iterate, tol, openGap(0, 1e9)},
	{"a settled gap is forgiven its rounding", each, judge.Settled, tol + 1e-14*2e9, openGap(0, 1e9)},
	{"an exact gap is forgiven its rounding", each, judge.Exact, tol + 1e-14*2e9, openGap(0, 1e9)},
	{"an iterate's reduced cost counts in full", each, judge.Iterate, tol / 1e9, farBound},
	{"an exact reduced cost within rounding counts as 0", each, judge.Exact, 1e-14 * 2, farBound},
	{"a settled norm is forgiven no rounding", each, judge.Settled, tol, brokenRow(0, 1e9, 0)},
	{"an exact norm is forgiven its rounding", each, judge.Exact, tol + 1e-14*2e9, brokenRow(0, 1e9, 0)},
	{"an exact reduced cost is forgiven its rounding", each, judge.Exact, tol + 1e-14*2e9, func(δ float64) claim {
		return claim{model(vec{0}, vec{0, 1, 0}, vec{0, 1, 0}), vec{0}, vec{1e9 + δ, -1e9}}
	}},

	{"four rows must pass in norm too", each, judge.Proposal, tol / 2, func(δ float64) claim {
		row := vec{-inf, 1, 0}
		return claim{model(vec{0}, row, row, row, row), vec{δ}, vec{0, 0, 0, 0}}
	}},
	{"four reduced costs must pass in norm too", each, judge.Proposal, tol / 2, func(δ float64) claim {
		return claim{model(vec{0, 0, 0, 0}, vec{0, 1, 1, 1, 1, 0}), vec{0, 0, 0, 0}, vec{δ}}
	}},
	{"the norm test lets a huge limit hide a row", normTest, judge.Proposal, tol * 1e9, brokenRow(0, 5, 1e9)},
	{"the norm test lets a huge cost hide another", normTest, judge.Proposal, tol * 1e9, brokenCost(3, 1e9)},
	{"the norm test's gap has a floor of 1", normTest, judge.Proposal, tol, openGap(1e-9, 0)},

	{"slack loosens a reduced cost", slack, judge.Proposal, 10 * tol * (1 + 3), brokenCost(3, 0)},
	{"slack loosens the gap", slack, judge.Proposal, 10 * tol * (1 + 2 + 2), openGap(2, 0)},
	{"slack loosens no row", slack, judge.Proposal, tol, brokenRow(0, 5, 1e9)},
}

var wholeEdges = []pointEdge{
	{"the rounding of xᵀQx can only double the gap", each, judge.Exact, 2 * tol, func(δ float64) claim {
		p := withQ(model(vec{0, 0, 1}, vec{0, 0, 0, 1, inf}), 1, -1, 0, -1, 1, 0, 0, 0, 0)
		return claim{p, vec{1e9, 1e9, δ}, vec{-1}}
	}},

	{"columns that cancel lose a settled gap its rounding", each, judge.Settled, tol, func(δ float64) claim { return openGap(0, 1e9)(δ).beside(wedge(1)) }},
	{"columns that cancel lower the gap's floor", each, judge.Proposal, tol / 1000, func(δ float64) claim { return offBound(δ).beside(wedge(1)) }},
	{"columns that cancel keep the cap on floors", each, judge.Proposal, tol * 10e-9, func(δ float64) claim {
		return brokenRow(0, 1e-3, 1e-9)(δ).beside(wedge(1e-9))
	}},
	{"values that cancel give a part no size", each, judge.Proposal, tol * (10e-9 + 1e-9), func(δ float64) claim {
		return claim{wedge(1e-9), vec{1e-3 + 1e-9 + δ, -1e-3}, vec{0, 0}}.beside(apart(0, 1))
	}},

	{"a cone lowers the gap's floor", each, judge.Proposal, tol / 1000, func(δ float64) claim { return offBound(δ).beside(disc()) }},
	{"a cone's head is held like a row", each, judge.Proposal, tol, func(δ float64) claim {
		return claim{hypotenuse(inf), vec{5 - δ}, vec{0, 0, 0}}
	}},
	// The limits have the norm 5, and the distance to the cone is δ/√2.
	{"the norm test takes the distance to a cone", normTest, judge.Proposal, tol * (1 + 5) * 1.414, func(δ float64) claim {
		return claim{hypotenuse(inf), vec{5 - δ}, vec{0, 0, 0}}
	}},
}

func isOptimal(j *judge.Judge, c claim, source judge.Source) bool {
	must(j.Point(c.point(), source))
	return j.Status() == core.Optimal
}

func TestEachTestOfAPointHasItsEdge(t *testing.T) {
	for _, test := range slices.Concat(plainEdges, wholeEdges) {
		for factor, want := range bothSides {
			for _, packed := range []bool{false, true} {
				c := test.flawed(factor * test.edge)
				if j := newJudge(t, c.Program, test.config, packed); isOptimal(j, c, test.source) != want {
					t.Errorf("%s, at %v of the edge, packed %v: %+v", test.name, factor, packed, j.LastErrors())
				}
			}
		}
	}
}

// Floors may be stale between refreshes. However many iterates of another size came first, that must decide no status.
func TestStaleFloorsDecideNothing(t *testing.T) {
	tiny, large := brokenRow(1e-9, 0, 1), brokenRow(1e-9, 1e-3, 1)
	for count := range 20 {
		after := func(earlier claim) *judge.Judge {
			j := newJudge(t, earlier.Program, each, false)
			for range count {
				must(j.Point(earlier.point(), judge.Iterate))
			}
			return j
		}
		if isOptimal(after(large(1e-7)), tiny(1e-9), judge.Iterate) || !isOptimal(after(tiny(1e-7)), large(1e-9), judge.Proposal) {
			t.Errorf("after %d iterates, a point is held to their floors", count)
		}
	}
}

func TestAPointIsTestedAlongColumnsThatCancel(t *testing.T) {
	// The rows are x + y = 1 and x + (1 + ε)·y ≤ limit, and the point is (1, 0). A step of (−1, 1)/ε adds 1 to the
	// second row and takes the slope off the objective. Yet y's reduced cost is only ε·slope, which always passes.
	const ε = 0x1p-24
	valley := func(slope, limit float64) *program.Program {
		return model(vec{1, 1 - ε*slope}, vec{1, 1, 1, 1}, vec{-inf, 1, 1 + ε, limit})
	}
	for _, test := range []struct {
		name string
		*program.Program
		optimal bool
	}{
		{"a slope within the tolerance", valley(1e-7, 2), true},
		{"a slope beyond it", valley(1e-5, 2), false},
		{"that slope, with no room to gain", withBounds(valley(1e-5, 2), 1, -inf, 0.01/ε), true},
		{"a slight slope that gains 0.1 by the limit", valley(1e-7, 1e6), false},
		{"a bound that ends the step early", withBounds(valley(1e-7, 1e6), 1, -inf, 1/ε), true},
		{"a bound that ends it late", withBounds(valley(1e-7, 1e6), 1, -inf, 1e5/ε), false},
		{"curvature that ends the step early", withQ(valley(1e-7, 1e6), 0, 0, 0, ε*ε), true},
		{"curvature that ends it late", withQ(valley(1e-7, 1e6), 0, 0, 0, 1e-12*ε*ε), false},
	} {
		for _, packed := range []bool{false, true} {
			j := newJudge(t, test.Program, each, packed)
			if isOptimal(j, claim{x: vec{1, 0}, y: vec{-1, 0}}, judge.Proposal) != test.optimal || j.Directions == nil {
				t.Errorf("%s: %+v, along %v", test.name, j.LastErrors(), j.Directions)
			}
		}
	}
}

// Each program says x² ≤ t. At x = 1e-4 the rows as given would let t be a hundredth short.
func TestAConeIsFoundInEveryForm(t *testing.T) {
	const x = 1e-4
	for name, p := range map[string]*program.Program{
		"‖(t − 1, 2x)‖ ≤ t + 1":     withCone(model(vec{0, 0, 0}, vec{-1, 1, 0, 0, -1}, vec{1, 1, 0, 0, 1}, vec{0, 0, 2, 0, 0})),
		"‖(1 − t, 2x)‖ ≤ t + 1":     withCone(model(vec{0, 0, 0}, vec{-1, 1, 0, 0, -1}, vec{-1, -1, 0, 0, -1}, vec{0, 0, 2, 0, 0})),
		"‖(t − 1, 2x)‖ ≤ s ≤ t + 1": withCone(model(vec{0, 0, 0}, vec{0, 0, 0, 1, 0}, vec{1, 1, 0, 0, 1}, vec{0, 0, 2, 0, 0}, vec{-inf, -1, 0, 1, 1})),
	} {
		for share, want := range map[float64]bool{1: true, 0.99: false} {
			j := newJudge(t, withBounds(p, 1, x, inf), each, false)
			if isOptimal(j, claim{x: vec{share * x * x, x, share*x*x + 1}}, judge.Proposal) != want {
				t.Errorf("%s, with t = %v·x²: %+v", name, share, j.LastErrors())
			}
		}
	}
}

// In x² ≤ t with x = z, the part of x and z meets no limit. The cone must tell that it has a size near 1e-4.
func TestAConeGivesItsSizeToAPartWithNone(t *testing.T) {
	parabola := func(costOfT, costOfX, most float64) *program.Program {
		p := model(vec{costOfT, costOfX, 0}, vec{-1, 1, 0, 0, -1}, vec{1, 1, 0, 0, 1}, vec{0, 0, 2, 0, 0}, vec{0, 0, 1, -1, 0})
		return withBounds(withCone(p), 0, -inf, most)
	}
	const x = -1e-4 // the least of t + 2e-4·x
	for δ, want := range map[float64]bool{1e-11: true, 1e-7: false} {
		for name, c := range map[string]claim{
			"a row, from the costs":          {parabola(1, 2e-4, inf), vec{x * x, x, x + δ}, vec{-(1 + x*x) / 2, (x*x - 1) / 2, x, 0}},
			"a reduced cost, from t's bound": {parabola(1, 0, 1e-8), vec{0, 0, 0}, vec{-0.5, -0.5, 0, δ}},
		} {
			if j := newJudge(t, c.Program, each, false); isOptimal(j, c, judge.Proposal) != want {
				t.Errorf("%s, off by %v: %+v", name, δ, j.LastErrors())
			}
		}
	}
}
