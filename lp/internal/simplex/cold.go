package simplex

import (
	"math"
	"slices"

	"github.com/saddle/saddle/lp/internal/method"
	"github.com/saddle/saddle/lp/internal/program"
)

// crash returns a first basis, in which columns stand in for the logical variables of equalities, which would all have to leave.
// It takes only columns that are free or cost nothing, as others would spoil the reduced costs. No column has an entry in
// a row that an earlier one was chosen for, so the basis is triangular.
func (s *Solver) crash() []program.BasisStatus {
	basis, closed := make([]program.BasisStatus, s.variables()), make([]bool, s.m)
	counts := make([]int32, s.m) // of the columns that could still be chosen for each row
	var byHeight [longestCrashed + 1][]int32
	for j := range int32(s.n) {
		height, free := len(s.columns.At(j)), math.IsInf(s.lower[j], 0) && math.IsInf(s.upper[j], 0)
		if s.lower[j] == s.upper[j] || s.cost[j] != 0 && !free || height > longestCrashed {
			continue
		}
		for _, e := range s.columns.At(j) {
			counts[e.Index]++
		}
		if s.lower[j] < 0 && s.upper[j] > 0 { // it can move either way, and is the likeliest to stay
			height = 0
		}
		byHeight[height] = append(byHeight[height], j)
	}
	for _, columns := range byHeight {
		for _, j := range columns {
			if i := s.crashRow(j, closed, counts); i >= 0 {
				basis[j], closed[i] = program.Basic, true
			}
		}
	}
	for i, taken := range closed {
		if !taken {
			basis[s.n+i] = program.Basic
		}
	}
	return basis
}

// crashRow returns the equality that column j can stand in, and that the fewest others have an entry in, or −1.
func (s *Solver) crashRow(j int32, closed []bool, counts []int32) int32 {
	largest, blocked, chosen := 0.0, false, int32(-1)
	for _, e := range s.columns.At(j) {
		largest, blocked = max(largest, math.Abs(e.Value)), blocked || closed[e.Index]
		counts[e.Index]--
	}
	for _, e := range s.columns.At(j) {
		i, logical := e.Index, int32(s.n)+e.Index
		if !blocked && s.lower[logical] == s.upper[logical] && math.Abs(e.Value) >= crashPivot*largest && (chosen < 0 || counts[i] < counts[chosen]) {
			chosen = i
		}
	}
	return chosen
}

// startsAtOrigin puts each nonbasic variable as near to 0 as it can be. It reports whether few values and reduced costs are
// then wrong, as in a flux balance. The primal method has little to do from there, where the dual one would start from
// the far bounds and find most rows broken. Otherwise it puts the variables back.
func (s *Solver) startsAtOrigin() bool {
	few, wrong := s.m/nearlyOptimal, 0
	for j := range s.variables() {
		if math.Abs(s.reduced[j]) > s.dualTol[j] {
			wrong++
		}
	}
	if wrong == 0 || wrong > few {
		return false
	}
	onBounds := slices.Clone(s.x)
	for j := range s.x {
		s.x[j] = min(max(0, s.lower[j]), s.upper[j])
	}
	s.computeValues()
	if s.loadBasics(); wrong+len(s.infeasible) > few {
		s.x = onBounds
		return false
	}
	s.startDual()
	return true
}

// startCold perturbs the costs, and starts the dual phase 1 if no choice of bounds makes the basis optimal.
//
// That phase solves the LP with every finite bound at 0 and every infinite one at ±1. Any basis of that is optimal for some
// choice of bounds, and its objective is minus the sum of the wrong reduced costs of the given LP. A wide LP
// leaves those to the primal method instead, as the dual one would cross its many columns one at a time.
func (s *Solver) startCold() phase {
	s.cold = false
	if s.startsAtOrigin() {
		return (*Solver).dualPhase
	}
	s.spreadCosts()
	if missing := s.chooseBounds(); !missing || s.n >= wide*s.m {
		s.computeValues()
		s.startDual()
		return (*Solver).dualPhase
	}
	s.boxed = true
	for j := range s.variables() {
		lower, upper := math.IsInf(s.lower[j], 0), math.IsInf(s.upper[j], 0)
		s.lower[j], s.upper[j] = 0, 0
		switch {
		case lower && upper:
			s.lower[j], s.upper[j] = -freeBox, freeBox
		case lower:
			s.lower[j] = -1
		case upper:
			s.upper[j] = 1
		}
	}
	s.chooseBounds()
	s.computeValues()
	s.startDual()
	return (*Solver).dualPhaseOne
}

func (s *Solver) dualPhaseOne() phase {
	if s.dual() == method.Paused {
		return (*Solver).dualPhaseOne
	}
	s.restoreBounds()
	s.chooseBounds()
	s.computeValues()
	s.startDual() // which shifts any cost that is still wrong
	return (*Solver).dualPhase
}

// chooseBounds puts each nonbasic variable on the bound that its reduced cost leans on, and reports whether any has none there.
func (s *Solver) chooseBounds() (missing bool) {
	for j := range s.variables() {
		if s.basic(j) {
			continue
		}
		d := s.reduced[j]
		near, far := s.bound(j, -d), s.bound(j, d)
		if math.Abs(d) <= s.dualTol[j] && math.Abs(s.lower[j]) <= math.Abs(s.upper[j]) || d == 0 {
			near, far = s.lower[j], s.upper[j]
		}
		switch {
		case !math.IsInf(near, 0):
			s.x[j] = near
			continue
		case !math.IsInf(far, 0):
			s.x[j] = far
		default:
			s.x[j] = 0
		}
		missing = missing || math.Abs(d) > s.dualTol[j]
	}
	s.meter.Add(4 * len(s.x))
	return missing
}

// spreadCosts makes each nonbasic variable a little more content on its bound, so that few ratio tests end in a tie.
// It does so once, in the first round.
func (s *Solver) spreadCosts() {
	if s.perturbed || s.rounds > 0 {
		return
	}
	s.perturbed = true
	for j := range s.variables() {
		if s.basic(j) || s.canRise(j) == s.canFall(j) {
			continue
		}
		size := float64(spread * (1 + math.Abs(s.cost[j])) * s.jitter())
		if s.canFall(j) || s.reduced[j] < 0 && !math.IsInf(s.upper[j], 0) {
			size = -size
		}
		s.setReduced(j, s.reduced[j]+size)
	}
}
