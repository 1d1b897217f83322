package simplex

import (
	"math"

	"github.com/saddle/saddle/lp/internal/method"
	"github.com/saddle/saddle/lp/internal/program"
)

// FromBasis returns a solver that starts from the basis status of the columns and then the rows. It makes
// do with any number of basic ones. With nil it starts cold.
func FromBasis(p *program.Program, scaling []float64, tol float64, basis []program.BasisStatus) *Solver {
	s := newSolver(p, scaling, tol)
	s.cold = basis == nil
	if s.cold {
		basis = s.crash()
	}
	s.candidates = s.stand(basis)
	return s
}

// Reload makes the solver start on p from the basis in hand, and keeps its scaling, factors and edge weights. A variable
// whose bound has moved away stays where it is, as the point is then still feasible. Only the costs,
// bounds and limits may differ from those of the LP that it last solved.
func (s *Solver) Reload(p *program.Program, tol float64) {
	newCosts, newLimits := s.loadVectors(p, tol)
	s.keptValues, s.keptDuals = s.outcome == method.Exact && !newLimits, s.outcome == method.Exact && !newCosts
	copy(s.cost, s.given.cost)
	s.restoreBounds()
	s.phase, s.outcome = (*Solver).startRound, method.Paused
	s.perturbed, s.Feasible, s.reloaded = false, false, true
	s.rounds, s.pivots, s.credit, s.crossover = 0, 0, 0, false
}

// stand puts each variable where its status says, and lists the basic ones.
func (s *Solver) stand(basis []program.BasisStatus) (candidates []int32) {
	for j, status := range basis {
		s.x[j] = min(max(0, s.lower[j]), s.upper[j])
		switch {
		case status == program.Basic:
			candidates = append(candidates, int32(j))
		case !math.IsInf(s.upper[j], 0) && (status == program.AtUpper || math.IsInf(s.lower[j], 0)):
			s.x[j] = s.upper[j]
		case !math.IsInf(s.lower[j], 0):
			s.x[j] = s.lower[j]
		}
	}
	return candidates
}

func (s *Solver) firstBasis() phase {
	s.meter.Add(12*len(s.columns.Entries) + 60*len(s.x)) // the set-up
	least, next := singular, (*Solver).startRound
	if s.crossover {
		least, next = crossoverPivot, (*Solver).push
	}
	if !s.factor(s.candidates, least) {
		return (*Solver).firstBasis
	}
	s.candidates = nil
	return next
}
