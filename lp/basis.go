package lp

import (
	"math"

	"github.com/saddle/saddle/lp/internal/program"
)

// Finish says what kind of exact answer a solution is. The zero Finish is a point that PDHG found.
type Finish int

const (
	// Vertex is a basic solution of an LP.
	Vertex Finish = iota + 1
	// ActiveSet is the solution of a QP's equations on the limits and bounds that hold it.
	ActiveSet
)

// String returns "vertex", "active_set" or "".
func (f Finish) String() string {
	return map[Finish]string{Vertex: "vertex", ActiveSet: "active_set"}[f]
}

// Place is where a variable, or a constraint's activity, stands at a vertex.
type Place uint8

const (
	// Basic is one whose value follows from the others. There are as many as there are constraints.
	Basic = Place(program.Basic)
	// AtLower is one on its lower bound or limit.
	AtLower = Place(program.AtLower)
	// AtUpper is one on its upper bound or limit.
	AtUpper = Place(program.AtUpper)
	// Free is one that has neither, and is 0.
	Free = Place(program.Free)
)

// String returns "basic", "lower", "upper", "free" or "".
func (p Place) String() string {
	if p > Free {
		return ""
	}
	return [...]string{Basic: "basic", AtLower: "lower", AtUpper: "upper", Free: "free"}[p]
}

// Range is the values that a cost or a limit may take, while all else stays as it is, without a
// change of basis. An end may be infinite.
type Range struct{ Lower, Upper float64 }

// keepFinish adds the basis and the ranges to the solution.
func (s *solving) keepFinish() {
	found, n := s.solution, len(s.model.Cost)
	if found.Finish = s.finished; s.vertex == nil {
		if s.settings.Ranging && s.model.Q != nil {
			s.Warnings = append(s.Warnings, "a QP has no ranges")
		}
		return
	}
	places := convert[Place](s.vertex.Places())
	found.VariableBasis, found.ConstraintBasis = places[:n:n], places[n:]
	for j, place := range found.VariableBasis {
		if place == Basic {
			found.ReducedCosts[j] = 0 // and not its rounding
		}
	}
	if !s.settings.Ranging {
		return
	}
	s.meter.Budget = math.MaxInt64
	ends := s.vertex.Ranges()
	if ends == nil {
		s.Warnings = append(s.Warnings, "a limit came before the ranges were found")
		return
	}
	ranges := make([]Range, len(ends))
	for k, e := range ends {
		if ranges[k] = (Range{e[0], e[1]}); k < n && s.model.Maximize {
			ranges[k] = Range{0 - e[1], 0 - e[0]}
		}
	}
	found.CostRanges, found.LimitRanges = ranges[:n:n], ranges[n:]
}

func convert[To, From ~uint8](places []From) []To {
	converted := make([]To, len(places))
	for k, place := range places {
		converted[k] = To(place)
	}
	return converted
}
