package judge

import (
	"math"
	"slices"

	"github.com/saddle/saddle/internal/engine/core"
	"github.com/saddle/saddle/lp/internal/program"
)

// Ray judges a Farkas ray Y, or an improving ray X, and keeps it if it is a proof. It must hold to rounding in
// every column or row. One that misses by more may only show that the solution is huge.
func (j *Judge) Ray(ray program.Point) bool {
	if j.Sides != nil {
		if ray.Y != nil {
			ray = program.Point{Y: j.Sides.Multipliers(ray)}
		}
		return j.RayOfSides(j.Sides, ray)
	}
	ray = program.Point{X: j.normalised(ray.X), Y: j.normalised(ray.Y)}
	var proved bool
	if ray.Y != nil {
		proved = j.farkasHolds(ray.Y) && j.holdsExactly(ray)
	} else {
		proved = j.improvingHolds(ray.X) && j.holdsExactly(ray)
	}
	if proved {
		j.proof = ray
	}
	return proved
}

// RayOfSides is Ray for a cone program's ray that is in the terms of its Sides, or of its Inlined ones.
func (j *Judge) RayOfSides(s *Sides, ray program.Point) bool {
	var best program.Point
	if j.HasPoint() {
		best = program.Point{X: j.Problem.X.Export(j.bestX), Y: j.bestMultipliers(s)}
	}
	if !s.proves(ray, best) {
		return false
	}
	given := program.Point{X: slices.Clone(ray.X)}
	if ray.Y != nil {
		given.Y, _ = program.FromSides(s.Cones, ray.Y)
	}
	j.Relink(s.Links, given, true)
	if !j.canBeChecked(given) {
		return false // the rows as given round the proof away, and a user could not check it
	}
	j.proof = program.Point{X: j.normalised(given.X), Y: j.normalised(given.Y)}
	return true
}

// canBeChecked reports whether a ray passes the test that users can call, which knows nothing of sides.
func (j *Judge) canBeChecked(ray program.Point) bool {
	if ray.Y == nil {
		c, wrong := improvingCertificate(j.Program, ray.X)
		return wrong < 0 && c.proves()
	}
	c, wrong := farkasCertificate(j.Program, ray.Y)
	return wrong >= 0 || c.proves()
}

// Proof returns the ray that was last accepted, whose largest entry has size 1.
func (j *Judge) Proof() program.Point { return j.proof }

// ForgetProof drops a ray that holds on this form, but not on the model as given.
func (j *Judge) ForgetProof() { j.proof = program.Point{} }

func (j *Judge) normalised(ray []float64) []float64 {
	if ray == nil {
		return nil
	}
	largest := 0.0
	for _, v := range ray {
		largest = max(largest, math.Abs(v))
	}
	largest = j.Ranks.Max(largest)
	unit := make([]float64, len(ray))
	for k, v := range ray {
		unit[k] = v/largest + 0
	}
	return unit
}

// holdsExactly repeats the test in twice the precision, which tells the last digits of the data from the
// rounding of a sum. That needs the whole matrix, so several ranks go without.
func (j *Judge) holdsExactly(ray program.Point) bool {
	if j.Ranks != nil {
		return true
	}
	var best program.Point
	if j.HasPoint() {
		best = j.Best()
	}
	if ray.Y != nil {
		c, wrong := farkasCertificate(j.Program, ray.Y)
		return wrong < 0 && c.isExact(best.X) && (j.Directions == nil || !j.hidesFeasiblePoint(&c, ray.Y))
	}
	c, wrong := improvingCertificate(j.Program, ray.X)
	return wrong < 0 && c.isExact(best.Y) && (j.Directions == nil || !j.hidesLimit(&c, ray.X))
}

// audit sums up a ray on all ranks.
type audit struct {
	certificate
	faults float64 // entries of the wrong sign, and misses that are more than rounding
	doubt  float64 // what the misses could add to the objective, at the best point
}

func (a *audit) note(miss, terms float64, at []float64, k int) {
	if miss != 0 && !(math.Abs(miss) <= Rounding*terms && terms <= math.MaxFloat64) {
		a.faults++
	}
	if at != nil {
		a.doubt += math.Abs(miss * at[k])
	}
}

func (a *audit) clears(p *core.Problem) bool {
	p.Ranks.Add(&a.objective, &a.terms, &a.faults, &a.doubt)
	return a.faults == 0 && Gains(a.objective, a.terms) && a.objective > rayMargin*a.doubt
}

func (j *Judge) farkasHolds(ray []float64) bool {
	p := j.Problem
	f, g := &p.X.Family, &p.Y.Family
	y, pulls, terms := p.Y.Vector(), p.X.Vector(), p.X.Vector()
	p.Y.Order.Pack(y, ray)
	p.X.MulVec(pulls, y)
	p.X.Terms(terms, y)
	var a audit
	for i, v := range y {
		a.note(v-DualDirection(g, i, v), 0, nil, i)
		if v < 0 {
			a.gain(float64(-v * g.Left(i)))
		} else if v > 0 {
			a.gain(float64(-v * g.Right(i)))
		}
	}
	for k, pull := range pulls {
		if bound := boundAgainst(f, k, pull); math.IsInf(bound, 0) {
			a.note(pull, terms[k], j.bestX, k)
		} else {
			a.gain(float64(pull * bound))
			a.doubt += float64(epsilon * terms[k] * math.Abs(bound))
		}
	}
	return a.clears(p)
}

func (j *Judge) improvingHolds(ray []float64) bool {
	p := j.Problem
	f, g := &p.X.Family, &p.Y.Family
	x, curves, curveTerms := p.X.Vector(), p.X.Vector(), p.X.Vector()
	activities, terms := p.Y.Vector(), p.Y.Vector()
	p.X.Order.Pack(x, ray)
	p.Y.MulVec(activities, x)
	p.Y.Terms(terms, x)
	p.WholeCurvature(curves, x)
	p.CurvatureTerms(curveTerms, x)
	var a audit
	for k, v := range x {
		a.note(v-PrimalDirection(f, k, v), 0, nil, k)
		a.note(curves[k], curveTerms[k], nil, k)
		a.gain(float64(-v * f.Left(k)))
	}
	for i, activity := range activities {
		a.note(DualDirection(g, i, activity), terms[i], j.bestY, i)
	}
	return a.clears(p)
}

// Gains reports whether a ray's objective is more than rounding, given the sum of the sizes of its terms.
func Gains(objective, terms float64) bool { return objective > rayNoise*terms }

// DualDirection returns v if y[i] may grow that way without end, and else 0.
func DualDirection(g *core.Family, i int, v float64) float64 {
	if v < 0 && math.IsInf(g.Left(i), 0) || v > 0 && math.IsInf(g.Right(i), 0) {
		return 0
	}
	return v
}

// PrimalDirection returns v if x[j] may grow that way without end, and else 0.
func PrimalDirection(f *core.Family, j int, v float64) float64 {
	if v < 0 && !math.IsInf(f.Lower(j), 0) || v > 0 && !math.IsInf(f.Upper(j), 0) {
		return 0
	}
	return v
}

// boundAgainst returns the bound that a slope pushes x[j] towards.
func boundAgainst(f *core.Family, j int, slope float64) float64 {
	if slope > 0 {
		return f.Lower(j)
	}
	return f.Upper(j)
}
