package judge_test

import (
	"slices"
	"testing"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/lp/internal/judge"
	"github.com/saddle/saddle/lp/internal/program"
)

// apart is x ≥ lower and x ≤ upper, as two rows. Its Farkas ray is (−1, 1).
func apart(lower, upper float64) *program.Program {
	return model(vec{0}, vec{lower, 1, inf}, vec{-inf, 1, upper})
}

// diagonal is x = y. Its improving ray is (1, 1), if the costs have a negative sum.
func diagonal(cost ...float64) *program.Program { return model(cost, vec{0, 1, -1, 0}) }

// trough minimises −y + ((x + slant·y)² + curve·y²)/2. If curve is 0, its improving ray is (−slant, 1).
func trough(slant, curve float64) *program.Program {
	return withQ(model(vec{0, -1}, vec{-inf, 0, 0, inf}), 1, slant, slant, slant*slant+curve)
}

// nearlyParallel is x + y ≥ 1 + δ and x + y ≤ 1, and a third row that alone tells the columns apart.
func nearlyParallel(δ float64) *program.Program {
	return model(vec{0, 0}, vec{1 + δ, 1, 1, inf}, vec{-inf, 1, 1, 1}, vec{-inf, 1, 1 + 0x1p-24, 5})
}

// headCost is [iceCream] with a cost on t alone.
func headCost(cost float64) *program.Program {
	p := iceCream()
	p.Cost = vec{cost, 0, 0}
	return p
}

const (
	// lastDigit is the least that can be added to 1, and huge is the number whose last digit is 1.
	lastDigit = 0x1p-52
	huge      = 0x1p52
)

// A rayPair is a proof, and a ray that one guard of docs/methods/no-optimum.md must tell from it.
type rayPair struct {
	name              string
	accepted, refused claim
}

func farkas(p *program.Program, y ...float64) claim    { return claim{p, nil, y} }
func improving(p *program.Program, x ...float64) claim { return claim{p, x, nil} }

// These guards need only products, and so hold on several ranks too.
var plainRays = []rayPair{
	{"a multiplier needs a limit on its side", farkas(apart(1, 0), -1, 1), farkas(apart(-inf, 0), -1, 1)},
	{"a column must cancel", farkas(apart(1, 0), -1, 1+lastDigit), farkas(apart(1, 0), -1, 1+3e-14)},
	{"a bound takes up a column", farkas(withBounds(apart(1, 9), 0, 0, 0.9), -1, 0), farkas(withBounds(apart(1, 9), 0, 0, 1.1), -1, 0)},
	{"a contradiction must exceed rounding", farkas(apart(1+2.5e-12, 1), -1, 1), farkas(apart(1+1.6e-12, 1), -1, 1)},
	{"a far bound magnifies rounding", farkas(withBounds(apart(1, 0), 0, -1e13, 1e13), -1, 1), farkas(withBounds(apart(1, 0), 0, -1e14, 1e14), -1, 1)},

	{"a bound must not stop a ray", improving(withBounds(diagonal(-1, 0), 0, 0, inf), 1, 1), improving(withBounds(diagonal(-1, 0), 0, 0, 1e30), 1, 1)},
	{"a limit must not stop a ray", improving(model(vec{-1}, vec{0, 1, inf}), 1), improving(model(vec{-1}, vec{0, 1, 1e30}), 1)},
	{"a row must cancel", improving(diagonal(-1, 0), 1, 1+lastDigit), improving(diagonal(-1, 0), 1, 1+3e-14)},
	{
		"a diagonal Q must not curve along a ray",
		improving(withQ(model(vec{-1, 0}, vec{0, 1, 1, inf}), 0, 0, 0, 1), 1, 0),
		improving(withQ(model(vec{-1, 0}, vec{0, 1, 1, inf}), 1e-30, 0, 0, 1), 1, 0),
	},
	{"an improvement must exceed rounding", improving(diagonal(1, -1-2.5e-12), 1, 1), improving(diagonal(1, -1-1.6e-12), 1, 1)},
}

var wholeRays = []rayPair{
	{"a column may miss only by last digits", farkas(apart(1, 0), -1, 1+4*lastDigit), farkas(apart(1, 0), -1, 1+16*lastDigit)},
	{"a row may miss only by last digits", improving(diagonal(-1, 0), 1, 1+4*lastDigit), improving(diagonal(-1, 0), 1, 1+16*lastDigit)},
	{"Q must not curve along a ray", improving(trough(1, 0), -1, 1), improving(trough(1, 1e-13), -1, 1)},

	{"parallel columns need a wider contradiction", farkas(nearlyParallel(2.5e-7), -1, 1, 0), farkas(nearlyParallel(1.6e-7), -1, 1, 0)},
	// In the next three, the refused ray misses by one last digit, and its program has an optimum at y = 1.
	{"a last digit must not hide curvature", improving(trough(0x1p26, 0), -0x1p26, 1), improving(trough(0x1p26, 1), -0x1p26, 1)},
	{
		"a last digit must not hide a feasible point",
		farkas(model(vec{0, 0}, vec{0, 1, huge, 0}, vec{1, 1, huge + 1, 1}, vec{1, 1, huge, 1}), 1, 0, -1),
		farkas(model(vec{0, 0}, vec{0, 1, huge, 0}, vec{1, 1, huge + 1, 1}), 1, -1),
	},
	{
		"a last digit must not hide a limit",
		improving(model(vec{0, -1}, vec{0, 1, huge, 0}, vec{1, 1, huge + 1, inf}), -huge, 1),
		improving(model(vec{0, -1}, vec{0, 1, huge, 0}, vec{-inf, 1, huge + 1, 1}), -huge, 1),
	},

	{"a cone's ray must contradict", farkas(hypotenuse(4.9), -5, 3, 4), farkas(hypotenuse(5.1), -5, 3, 4)},
	{"multipliers must lie in the cone", farkas(hypotenuse(4), -5, 3, 4+4*lastDigit), farkas(hypotenuse(4), -5, 3, 4+1e-13)},
	{"multipliers must not be in it only by rounding", farkas(hypotenuse(2), -1, 1, 0), farkas(hypotenuse(2), -1, 1, 1e-9)},
	{"a ray must stay in the cone", improving(iceCream(), 5, 3, 4+4*lastDigit), improving(iceCream(), 5, 3, 4+1e-13)},
	{"a ray must not be in it only by rounding", improving(iceCream(), 1, 1, 0), improving(iceCream(), 1, 1, 1e-9)},
	{"a cone's head must not fall", improving(headCost(-1), 1, 0, 0), improving(headCost(1), -1, 0, 0)},
	{"a ray in a cone must improve", improving(iceCream(), 5, 1, 1), improving(iceCream(), 5, -1, 1)},
	{"a bound must not stop a ray in a cone", improving(withBounds(iceCream(), 2, 0, inf), 5, 1, 1), improving(withBounds(iceCream(), 2, 0, 9), 5, 1, 1)},
}

// eachWay runs a test with three judges. With a cone anywhere in the program, a ray takes another way through the judge.
func eachWay(t *testing.T, ray claim, test func(way string, j *judge.Judge, ray claim)) {
	test("as given", newJudge(t, ray.Program, each, false), ray)
	test("packed", newJudge(t, ray.Program, each, true), ray)
	ray = ray.beside(disc())
	test("beside a cone", newJudge(t, ray.Program, each, false), ray)
}

func TestEachGuardOfARay(t *testing.T) {
	for _, test := range slices.Concat(plainRays, wholeRays) {
		want := core.Infeasible
		if test.accepted.x != nil {
			want = core.InfeasibleOrUnbounded
		}
		eachWay(t, test.accepted, func(way string, j *judge.Judge, ray claim) {
			if !j.Ray(ray.point()) || j.Status() != want {
				t.Errorf("%s, %s: the proof gives the status %v", test.name, way, j.Status())
			}
		})
		eachWay(t, test.refused, func(way string, j *judge.Judge, ray claim) {
			if j.Ray(ray.point()) || j.Status() != 0 {
				t.Errorf("%s, %s: the false ray gives the status %v", test.name, way, j.Status())
			}
		})
	}
}

// At a best point of size 1e16, a miss of a last digit could account for a ray's whole objective.
func TestARayMustOutweighItsMissesAtTheBestPoint(t *testing.T) {
	for _, size := range []float64{1e10, 1e16} {
		for name, test := range map[string]struct {
			ray    claim
			misses bool
		}{
			"Farkas":          {farkas(apart(1, 0), -1, 1+lastDigit), true},
			"improving":       {improving(diagonal(-1, 0), 1, 1+lastDigit), true},
			"on a cone":       {improving(iceCream(), 5, 3, 4+32*lastDigit), true},
			"inside the cone": {improving(iceCream(), 5, 3, 3), false},
		} {
			eachWay(t, test.ray, func(way string, j *judge.Judge, ray claim) {
				best := program.Point{X: make(vec, len(ray.Cost)), Y: make(vec, len(ray.RowLower))}
				best.X[0], best.Y[0] = size, -size
				must(j.Point(best, judge.Iterate))
				if j.Ray(ray.point()) != (size == 1e10 || !test.misses) {
					t.Errorf("%s, %s, at a point of size %v: the status is %v", name, way, size, j.Status())
				}
			})
		}
	}
}

func TestARayOfSidesMustSurviveTheRowsAsGiven(t *testing.T) {
	// The tangent at x proves that t ≤ x²/2 is infeasible. The rows as given hold 1 ± x², which loses a tiny x.
	for x, want := range map[float64]bool{0x1p-10: true, 0x1p-30: false} {
		j := newJudge(t, square(x, x*x/2), each, false)
		if j.RayOfSides(j.Sides, program.Point{Y: vec{-0.5, -x * x, x}}) != want {
			t.Errorf("at x = %v the status is %v", x, j.Status())
		}
	}
}

func TestAProofHasSizeOneAndOutranksAnyPoint(t *testing.T) {
	// The rows conflict by less than the tolerance, so a point passes too.
	j := newJudge(t, apart(1+1e-9, 1), each, false)
	must(j.Point(program.Point{X: vec{1}}, judge.Proposal))
	if !j.Ray(program.Point{Y: vec{-8, 8}}) || j.Status() != core.Infeasible || !slices.Equal(j.Proof().Y, vec{-1, 1}) {
		t.Errorf("the status is %v, by %v", j.Status(), j.Proof())
	}
	if j.ForgetProof(); j.Status() != core.Optimal {
		t.Errorf("without the proof the status is %v", j.Status())
	}
}

func TestPullsAreZeroWhereTheyCancel(t *testing.T) {
	p := model(vec{0, 0, 0}, vec{1, 1, 2, 1, inf}, vec{-inf, 1 + lastDigit, 5, 1 + 0x1p-30, 0})
	for _, packed := range []bool{false, true} {
		if got := newJudge(t, p, each, packed).Pulls(vec{-1, 1}); !slices.Equal(got, vec{0, 3, 0x1p-30}) {
			t.Errorf("the pulls are %v", got)
		}
	}
}

// The checks that users can call allow a violation of 1e-8 of the objective. Their Farkas rays are signed like duals.
func TestTheChecksForUsers(t *testing.T) {
	const none = -1
	for _, test := range []struct {
		name string
		claim
		proves    bool
		wrongSign int
	}{
		{"a column that nearly cancels", farkas(apart(1, 0), 1, -1-0.8e-8), true, none},
		{"a column that does not", farkas(apart(1, 0), 1, -1-1.25e-8), false, none},
		{"rounding, beside a slight contradiction", farkas(apart(1+1e-10, 1), 1, -1-1e-14), true, none},
		{"more than rounding, beside it", farkas(apart(1+1e-10, 1), 1, -1-3e-14), false, none},
		{"no contradiction", farkas(apart(1, 1), 1, -1), false, none},
		{"a contradiction of rounding", farkas(apart(1+1e-12, 1), 1, -1), false, none},
		{"a multiplier with no limit", farkas(apart(1, 0), 1, 1), false, 1},
		{"multipliers in the cone", farkas(hypotenuse(4), 5, -3, -4), true, none},
		{"multipliers outside it", farkas(hypotenuse(4), 5, -3, -4-1e-9), false, 0},
		{"a row that nearly cancels", improving(diagonal(-1, 0), 1, 1+0.8e-8), true, none},
		{"a row that does not", improving(diagonal(-1, 0), 1, 1+1.25e-8), false, none},
		{"no improvement", improving(diagonal(1, -1), 1, 1), false, none},
		{"a bound in the way", improving(withBounds(diagonal(-1, 0), 1, 0, 9), 1, 1), false, 1},
		{"no curvature", improving(trough(1, 0), -1, 1), true, none},
		{"curvature", improving(trough(1, 1e-7), -1, 1), false, none},
		{"a ray in the cone", improving(iceCream(), 5, 3, 4), true, none},
		{"a ray outside it", improving(iceCream(), 5, 3, 4+1e-6), false, none},
	} {
		var wrong int
		var err error
		if test.x != nil {
			wrong, err = judge.CheckUnbounded(test.Program, test.x)
		} else {
			wrong, err = judge.CheckInfeasible(test.Program, test.y, nil)
		}
		if (err == nil) != test.proves || wrong != test.wrongSign {
			t.Errorf("%s: %v, at the entry %d", test.name, err, wrong)
		}
	}
}

func TestAConeOfVariablesSharesItsRounding(t *testing.T) {
	// The second column misses by 1e-7, which is rounding only beside the terms of the first.
	p, ray := model(vec{0, 0}, vec{1, 1e8, 1e-7, inf}, vec{-inf, 1e8, 0, 0}), vec{1, -1}
	if _, err := judge.CheckInfeasible(p, ray, []program.Cone{{Size: 2}}); err != nil {
		t.Error(err)
	}
	if _, err := judge.CheckInfeasible(p, ray, nil); err == nil {
		t.Error("columns in no cone share their rounding")
	}
}
