package simplex

import (
	"math"

	"github.com/saddle/saddle/internal/engine/effort"
)

// Ranges returns, for a vertex, the interval of each cost and then of each row's limit over which
// its basis stays optimal. The limit is the one that holds the row. Of a row that none holds, it is
// the nearer, which may come as close as the activity. Ranges returns nil if the meter runs out.
func (s *Solver) Ranges(meter *effort.Meter) [][2]float64 {
	s.charge(meter)
	ranges := make([][2]float64, len(s.x))
	for j := range s.variables() {
		if s.stopped() {
			return nil
		}
		if int(j) < s.n {
			unit := s.objectiveUnit / s.unit[j]
			down, up := s.costRoom(j)
			ranges[j] = [2]float64{(s.cost[j] - down) * unit, (s.cost[j] + up) * unit}
		} else {
			down, up := s.limitRoom(j)
			ranges[j] = [2]float64{(s.x[j] - down) * s.unit[j], (s.x[j] + up) * s.unit[j]}
		}
	}
	return ranges
}

func (s *Solver) costRoom(j int32) (down, up float64) {
	if s.basic(j) {
		s.solveRow(j)
		return shortest(s.costBlockers(-1, smallPivot)), shortest(s.costBlockers(1, smallPivot))
	}
	down, up = math.Inf(1), math.Inf(1)
	if s.canRise(j) {
		down = max(s.reduced[j], 0)
	}
	if s.canFall(j) {
		up = max(-s.reduced[j], 0)
	}
	return down, up
}

func (s *Solver) limitRoom(j int32) (down, up float64) {
	switch above, below := s.upper[j]-s.x[j], s.x[j]-s.lower[j]; {
	case !s.basic(j):
		s.solveColumn(j)
		down, up = shortest(s.valueBlockers(-1, smallPivot)), shortest(s.valueBlockers(1, smallPivot))
		// A limit cannot pass the row's other one. Those of an equality move together.
		if below > 0 {
			down = min(down, below)
		}
		if above > 0 {
			up = min(up, above)
		}
		return down, up
	case s.lower[j] == s.upper[j]:
		return 0, 0
	case above <= below:
		return 0, math.Inf(1)
	}
	return math.Inf(1), 0
}

func shortest(blockers []blocker) float64 {
	step := math.Inf(1)
	for _, b := range blockers {
		step = min(step, b.step())
	}
	return step
}
