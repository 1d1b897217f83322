package simplex

import (
	"math"

	"github.com/saddle/saddle/lp/internal/effort"
	"github.com/saddle/saddle/lp/internal/program"
)

// Crossover starts from a point that is nearly optimal. It guesses which variables end on their
// bounds, and builds a basis from the rest. It then pushes the basic reduced costs to 0 and the other
// values to their bounds, which keeps the point's errors as they are. The simplex method mends those.
func (s *Solver) Crossover(z program.Point) Outcome {
	// The basis should be well conditioned, and pushes can bring in whatever that leaves out.
	const crashPivot = 1e-3
	s.loadPoint(z)
	if !s.factor(s.classify(), crashPivot) {
		return GaveUp
	}
	s.pushDual()
	s.pushPrimal()
	return s.solve()
}

// FromBasis starts from the places of the columns and then the rows. It makes do with any number
// of basic ones.
func (s *Solver) FromBasis(places []program.Place) Outcome {
	if !s.factor(s.stand(places), singular) {
		return GaveUp
	}
	return s.solve()
}

// Again solves p from the vertex in hand, and keeps its scaling and its factors. Only the costs,
// bounds and limits may differ from those of the LP that was last solved.
func (s *Solver) Again(p *program.Program, tol float64, meter *effort.Meter) Outcome {
	places := s.Places()
	s.meter, s.Pivots = meter, 0
	s.factors.Charge(meter)
	s.loadVectors(p, min(tol/4, coarsest))
	copy(s.cost, s.given.cost)
	s.restoreBounds()
	s.stand(places)
	return s.solve()
}

// stand puts each variable in its place, and lists the basic ones.
func (s *Solver) stand(places []program.Place) (candidates []int32) {
	for j, place := range places {
		s.x[j] = min(max(0, s.lower[j]), s.upper[j])
		switch {
		case place == program.Basic:
			candidates = append(candidates, int32(j))
		case !math.IsInf(s.upper[j], 0) && (place == program.AtUpper || math.IsInf(s.lower[j], 0)):
			s.x[j] = s.upper[j]
		case !math.IsInf(s.lower[j], 0):
			s.x[j] = s.lower[j]
		}
	}
	return candidates
}

func (s *Solver) loadPoint(z program.Point) {
	for j, x := range z.X {
		s.x[j], s.reduced[j] = x/s.unit[j], s.cost[j]
	}
	for i, y := range z.Y {
		y, activity := y*s.unit[s.n+i]/s.objectiveUnit, 0.0
		for _, e := range s.rows.At(int32(i)) {
			activity += float64(e.Value * s.x[e.Index])
			s.reduced[e.Index] += float64(e.Value * y)
		}
		s.x[s.n+i] = activity
	}
	s.meter.Add(2 * len(s.rows.Entries))
}

// classify puts a variable on the bound that its reduced cost pushes it to, if that outweighs
// its distance. It zeroes the other reduced costs, and lists the variables that are on no bound.
func (s *Solver) classify() (inside []int32) {
	var values, costs program.Sizes
	for j := range s.variables() {
		if s.confine(j); int(j) < s.n {
			values.Add(s.x[j])
		} else {
			costs.Add(s.reduced[j])
		}
	}
	rate := values.Median() / costs.Median()
	for j := range s.variables() {
		d, x := s.reduced[j], s.x[j]
		if end := s.end(j, -d); math.Abs(end-x) <= rate*math.Abs(d) {
			s.x[j] = end
			continue
		}
		switch s.reduced[j] = 0; {
		case x-s.lower[j] <= s.primalTol[j]:
			s.x[j] = s.lower[j]
		case s.upper[j]-x <= s.primalTol[j]:
			s.x[j] = s.upper[j]
		default:
			inside = append(inside, j)
		}
	}
	return inside
}

// pushPivot is the least rate that blocks a push. A smaller one leaves an error to be mended.
const pushPivot = 1e-5

// pushDual brings each basic variable's reduced cost to 0, or else exchanges it for one whose
// reduced cost gets there first.
func (s *Solver) pushDual() {
	for p := int32(s.n); p < s.variables(); p++ {
		if s.stopped() || s.factors.Stale() && !s.refactor() {
			return
		}
		if !s.basic(p) || math.Abs(s.reduced[p]) <= s.dualTol[p] {
			continue
		}
		s.solveRow(p)
		direction := math.Copysign(1, s.reduced[p])
		reach, entering := harris(s.costBlockers(direction, pushPivot))
		if !(math.Abs(s.reduced[p]) > reach) {
			s.reprice(s.reduced[p])
			continue
		}
		if s.solveColumn(entering.variable); s.agree(entering.variable, p) {
			s.reprice(direction * entering.step())
			s.reduced[entering.variable] = 0
			s.exchange(entering.variable, p)
		}
	}
}

// pushPrimal brings each variable that is neither basic nor on a bound to the nearer one, or to 0
// if it has none, or else exchanges it for one that gets there first.
func (s *Solver) pushPrimal() {
	for q := range s.variables() {
		x, target := s.x[q], s.lower[q]
		if s.upper[q]-x < x-target {
			target = s.upper[q]
		} else if math.IsInf(target, 0) {
			target = 0
		}
		if s.basic(q) || x == target {
			continue
		}
		if s.stopped() || s.factors.Stale() && !s.refactor() {
			return
		}
		s.solveColumn(q)
		direction := math.Copysign(1, target-x)
		if reach, leaving := harris(s.valueBlockers(direction, pushPivot)); math.Abs(target-x) > reach {
			s.advance(q, leaving, direction)
		} else {
			s.move(q, target-x)
			s.x[q] = target
		}
	}
}
